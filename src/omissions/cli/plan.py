"""`omissions plan`: how large the two searches must be."""

import argparse

from omissions._models.planning import plan, smallest_cell
from omissions._reports.strict_json import to_json
from omissions._reports.wording import amount, paragraph, stated_percent, whole
from omissions._requests.spellings import parse_count, parse_fraction
from omissions.cli.options import Subparsers, explained

# With fewer items expected in a cell, the plan's normal approximation can fail; see docs/calibration.md.
_SMALL_CELL = 5
_ROUGH = (
    f"the plan is rough, because fewer than {_SMALL_CELL} items are expected to be found by both searches, "
    "by just one of them or by neither; allow a margin"
)


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "plan",
        help="work out how large two searches must be",
        description="Work out how many items two searches must find to reach a given accuracy.",
        epilog="Example: omissions plan --total 1000 --accuracy 0.25",
    )
    count, fraction = explained(parse_count), explained(parse_fraction)
    parser.add_argument("--total", type=count, required=True, help="a guess at the total; err high")
    parser.add_argument(
        "--accuracy", type=fraction, required=True, help="relative error to stay within, such as 0.25"
    )
    parser.add_argument("--n-a", type=count, help="size of search A, if settled (default: the same as B)")
    parser.add_argument("--level", type=fraction, default=0.95, help="chance of doing so (default: 0.95)")
    parser.add_argument("--json", action="store_true", help="write JSON")
    return parser


def run(args: argparse.Namespace) -> None:
    n_a, n_b = plan(args.total, args.accuracy, level=args.level, n_a=args.n_a)
    overlap = n_a * n_b / args.total
    note = _ROUGH if smallest_cell(args.total, n_a, n_b) < _SMALL_CELL else ""
    if args.json:
        print(to_json({"n_a": n_a, "n_b": n_b, "expected_overlap": overlap, "note": note}))
        return
    print(f"Search A needs to find {whole(n_a)} and search B {whole(n_b)}.\n")
    print(
        paragraph(
            f"If the total is {whole(args.total)}, expect about {amount(overlap)} in common, and a",
            f"{stated_percent(args.level)} chance that the Lincoln-Petersen estimate is within",
            f"{stated_percent(args.accuracy)} of the total (Robson and Regier's method). This assumes",
            "independent searches and items that are equally easy to find; larger searches do not",
            "make up for items that are harder to find than others.",
            note and f"Note: {note}.",
        )
    )
