"""`omissions lists`: match the lists themselves, then estimate."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from omissions._files.decisions import check_sheet_name
from omissions._files.references.library import check_library_name
from omissions._files.tables.writing import choose_writer
from omissions._requests import answer
from omissions._requests.request import Request, Word, exists
from omissions.cli.console import say
from omissions.cli.options import Subparsers, add_request_options, request_of
from omissions.cli.output import deliver, prepared
from omissions.cli.progress import showing_progress


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "lists",
        help="estimate from lists of references or identifiers",
        description="Match the records of two or more lists, and estimate how many items they all missed.",
        epilog="Example: omissions lists pubmed.nbib embase/ scopus.bib --relevant included.ris",
    )
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="a database's export or one identifier to a line, as a file, folder or archive for each search; "
        "or one file with every reviewer's decisions, such as a Rayyan export",
    )
    add_outputs(add_request_options(parser, "lists"))
    return parser


def add_outputs(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--matches",
        type=Path,
        metavar="FILE",
        help="write every item, the lists that found it and the rule that matched it "
        "(.csv, .xlsx, .json, .parquet)",
    )
    group.add_argument(
        "--export", type=Path, metavar="FILE", help="write the library without its duplicates (.ris, .csv)"
    )


def run(args: argparse.Namespace) -> None:
    perform(request_of(args, "lists", *args.files), args)


def perform(request: Request, args: argparse.Namespace) -> None:
    sheets = list(filter(exists, request["decisions"]))
    absent = list(dict.fromkeys(sheet for sheet in request["decisions"] if sheet not in sheets))
    if len(absent) > 1:
        raise ValueError(f"--decisions can write one new sheet, and none of {', '.join(absent)} exists")
    new_sheet = next(iter(absent), None)
    with prepared(request, args, {"--matches": args.matches, "--export": args.export}) as (request, settings):
        # Bad names are refused before any work is done.
        choose_writer(args.matches, as_json=False)
        if args.export is not None:
            check_library_name(args.export)
        if new_sheet is not None:
            check_sheet_name(new_sheet)
        with showing_progress():
            study = answer.study_of(request)
        matched = answer.matched_of(study)
        assert matched is not None
        if args.matches is not None:
            matched.write_matches(args.matches)
        if args.export is not None:
            matched.write_library(args.export)
        if new_sheet is not None and matched.near_matches:
            matched.write_decisions(new_sheet)
        deliver(request, study, replace(settings, near_match_advice=_advice(new_sheet, sheets)), args)
    if new_sheet is not None and not matched.near_matches:
        say("warning", f"{new_sheet} does not exist, and was not written: there is no near match to judge.")


def _advice(new_sheet: str | None, sheets: list[Word]) -> str:
    if new_sheet is not None:
        return f"The pairs were written to {new_sheet}. Under 'same', write yes or no, and run this again."
    if sheets:
        last = os.fspath(sheets[-1])
        return f"Judge them in {last}. If it lacks any, add another --decisions with a new name."
    return "To judge the pairs side by side, add --decisions decisions.csv."
