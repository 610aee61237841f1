"""`omissions histories`: estimate from a file that says which lists found each item."""

import argparse

from omissions.cli.options import Subparsers, add_request_options, request_of
from omissions.cli.output import perform


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "histories",
        help="estimate from capture histories, removals or frequencies",
        description="Estimate how many items were missed, from a file that says which lists found each.",
        epilog="Example: omissions histories cases.csv --compare --html report.html",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table with a column for each list, strings such as 0110, a MARK .inp file, a row for each "
        "capture, a Schnabel table, removals or frequencies; - is standard input",
    )
    add_request_options(parser, "histories")
    return parser


def run(args: argparse.Namespace) -> None:
    perform(request_of(args, "histories", args.file), args)
