"""Measure matching against labelled duplicates. docs/lists.md says where to get them.

python -m benchmarks.matching_accuracy FOLDER [--only NAME...] [--errors]

With neither option, it rewrites the table in docs/lists.md.

A set is a pair of files, NAME_records.csv and NAME_true_groups.csv, or a folder NAME that holds
records_pre_merged.csv and merged_record_ids.csv. A row of the second has the IDs of one item, joined by ";".
The pair with no NAME is bib-dedupe's set on stroke.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path

import omissions as om
from benchmarks.pages import fill, markdown
from omissions._matching.linkage import Linkage

Pair = tuple[str, str]


def labelled_sets(folder: Path) -> dict[str, tuple[Path, Path]]:
    """The file of records and the file of groups of each set, by its name."""
    sets = {}
    for path in sorted(folder.glob("*records.csv")):
        prefix = path.name.removesuffix("records.csv")
        sets[prefix.rstrip("_") or "stroke"] = path, path.with_name(f"{prefix}true_groups.csv")
    for path in sorted(folder.glob("*/records_pre_merged.csv")):
        sets[path.parent.name] = path, path.with_name("merged_record_ids.csv")
    if not sets:
        raise SystemExit(f"{folder} holds no labelled set")
    return sets


def pairs(groups: Iterable[Iterable[str]]) -> set[Pair]:
    return {pair for group in groups for pair in combinations(sorted(group), 2)}


def matched_pairs(ids: list[str], item: list[int]) -> set[Pair]:
    members = defaultdict(list)
    for name, each in zip(ids, item, strict=True):
        members[each].append(name)
    return pairs(members.values())


def score(records_path: Path, groups_path: Path, errors: bool) -> list[object]:
    records = om.read_references(records_path, columns=["ID"])
    ids = [record.cell("ID") for record in records]
    with groups_path.open(newline="", encoding="utf-8") as stream:
        true = pairs(row[0].split(";") for row in list(csv.reader(stream))[1:])
    linkage = Linkage([records])
    found, loose = matched_pairs(ids, linkage.item), matched_pairs(ids, linkage.if_merged())
    if errors:
        by_id = dict(zip(ids, records, strict=True))
        for label, wrong in {
            "false": found - true,
            "near": (true - found) & loose,
            "missed": true - loose,
        }.items():
            for pair in sorted(wrong):
                print(label, *(cited(by_id[each]) for each in pair if each in by_id), sep="\n  ")
    recall, with_near = (f"{len(each & true) / len(true):.3f}" for each in (found, loose))
    return [f"{len(records):,}", f"{len(true):,}", recall, len(found - true), len(linkage.doubts), with_near]


def cited(record: om.Reference) -> str:
    place = record.journal, record.volume, record.issue, record.pages, record.doi
    return " | ".join((record.title, record.year, "; ".join(record.authors[:3]), *place))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="score these sets alone")
    parser.add_argument("--errors", action="store_true", help="print each false and each missed pair")
    args = parser.parse_args()
    chosen = [
        item for item in labelled_sets(args.folder).items() if args.only is None or item[0] in args.only
    ]
    table = markdown(
        ["Set", "Records", "True pairs", "Recall", "False pairs", "Near matches", "Recall with them"],
        *([name, *score(*paths, args.errors)] for name, paths in sorted(chosen)),
    )
    if args.only or args.errors:
        print(table)
    else:
        fill("lists.md", "matching-accuracy", table)
