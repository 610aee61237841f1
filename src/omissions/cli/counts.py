"""`omissions counts`: estimate from three numbers."""

import argparse

from omissions._requests.spellings import parse_count
from omissions.cli.options import Subparsers, add_request_options, explained, request_of
from omissions.cli.output import perform

_COUNTS = {
    "n_a": "items found by search A, shared ones too",
    "n_b": "items found by search B, shared ones too",
    "n_ab": "items found by both",
}


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "counts",
        help="estimate from three counts",
        description="Estimate how many items two searches both missed. With a check, such as "
        "--random-sample, or with --rest to plan one, the number that one search found is enough.",
        epilog="Example: omissions counts 177 265 171",
    )
    for name, meaning in _COUNTS.items():
        count = parser.add_argument(name, metavar=name.upper(), type=explained(_checked), help=meaning)
        # With nargs="?", argparse would not let a flag stand between the counts.
        count.required = name == "n_a"
    add_request_options(parser, "counts")
    return parser


def _checked(text: str) -> str:
    parse_count(text)
    return text


def run(args: argparse.Namespace) -> None:
    request = request_of(args, "counts", *filter(None, (getattr(args, name) for name in _COUNTS)))
    if args.n_ab is None and (args.n_b is not None or not request.values("checks")):
        raise ValueError(
            "give N_A, N_B and N_AB; or one count with a check, such as --random-sample 19/20, "
            "or with --rest to plan one"
        )
    perform(request, args)
