"""`omissions open`: go on with a study that was saved."""

import argparse
import os

from omissions._options import naming_options
from omissions._requests import saved
from omissions._requests.changes import with_export, with_options
from omissions._requests.naming import in_the_command
from omissions._requests.options import OPTIONS, options_of
from omissions.cli import lists, output, table
from omissions.cli.options import Subparsers, add_options, add_outputs, typed

# The first row of a keyword stands for all that have it.
_OPTIONS = {entry.keyword: entry for entry in reversed(OPTIONS)}
_OWN_OUTPUTS = {"matches": "lists", "export": "lists", "output": "table"}


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "open",
        help="go on with a study that was saved",
        description="Give the report of a saved study. A flag replaces what the study says, but --decisions "
        "adds to it. The file changes only if you --save it again.",
        epilog="Example: omissions open review.omissions --html report.html",
    )
    parser.add_argument("study", metavar="FILE", help="a study from --save, or from the web page")
    parser.add_argument(
        "--add",
        action="append",
        default=[],
        metavar="[LIST=]FILE",
        help="add an export as a new search, or to the LIST in the study, where it replaces any earlier file "
        "whose records it repeats; may be repeated. A study from histories, table or stop takes the file in "
        "place of its own",
    )
    add_options(parser, reversed(_OPTIONS.values()), "lists")
    group = add_outputs(parser)
    lists.add_outputs(group)
    table.add_outputs(group)
    return parser


def run(args: argparse.Namespace) -> None:
    request = saved.load(args.study)
    command, changes = request.command, typed(args, _OPTIONS)
    stray = [_OPTIONS[keyword].flag for keyword in changes if keyword not in options_of(command)]
    stray += [f"--{name}" for name, own in _OWN_OUTPUTS.items() if getattr(args, name) and own != command]
    if stray:
        raise ValueError(f"{stray[0]} does not apply to {args.study}, which is from omissions {command}")
    with naming_options(in_the_command(command)):
        for text in args.add:
            of, _, file = ("", "", text) if os.path.exists(text) or "=" not in text else text.partition("=")
            request = with_export(request, file, of or None)
        request = with_options(request, changes)
    {"lists": lists.perform, "table": table.perform}.get(command, output.perform)(request, args)
