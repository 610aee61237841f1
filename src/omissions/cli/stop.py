"""`omissions stop`: whether a screening that is ranked by a model can stop."""

import argparse

from omissions.cli.options import Subparsers, add_request_options, request_of
from omissions.cli.output import perform


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "stop",
        help="say whether a screening in progress can stop",
        description="Estimate how many relevant records are still unread, in a screening that reads the "
        "likeliest first, and say whether it can stop.",
        epilog="Example: omissions stop review.asreview --recall 0.95",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="ASReview's project or export, Rayyan's export with its log of votes, or a table with each "
        "record's decision and its place in the order; - is standard input",
    )
    add_request_options(parser, "stop")
    return parser


def run(args: argparse.Namespace) -> None:
    perform(request_of(args, "stop", args.file), args)
