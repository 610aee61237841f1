"""Turns the table of options into flags, and the flags that were typed into a request."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeAlias, TypeVar

from omissions._requests.options import ON, Option, options_of
from omissions._requests.request import Request

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
_T = TypeVar("_T")

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_HEADINGS = {
    "files": "further files",
    "reading": "how to read the data, where it could mean two things",
    "checks": "checks, which narrow the answer",
    "assumptions": "assumptions",
    "models": "further estimates",
    "report": "the report",
}
_FILES = {
    "random_sample": "A FILE lists the items of the sample",
    "recheck": "A FILE is a sheet of those records for you to judge from the top (.xlsx, .csv): written if "
    "it does not exist, and read if it does",
}


def add_options(parser: argparse.ArgumentParser, entries: Iterable[Option], command: str) -> None:
    groups = {name: parser.add_argument_group(heading) for name, heading in _HEADINGS.items()}
    for entry in entries:
        takes, meaning = entry.takes, entry.help + "; may be repeated" * (entry.repeated == "all")
        if command in entry.files and entry.keyword in _FILES:
            takes, meaning = f"{takes}|FILE", f"{meaning}. {_FILES[entry.keyword]}"
        add = groups[entry.group].add_argument
        if takes:
            add(entry.flag, dest=entry.keyword, action="append", metavar=takes, help=meaning)
        else:
            add(entry.flag, dest=entry.keyword, action="store_const", const=[ON], help=meaning)


def add_request_options(parser: argparse.ArgumentParser, command: str) -> "argparse._ArgumentGroup":
    """Add a command's options and its outputs. Returns the group of outputs."""
    add_options(parser, options_of(command).values(), command)
    return add_outputs(parser)


def add_outputs(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("what to write")
    group.add_argument("--json", action="store_true", help="write JSON")
    group.add_argument(
        "--plot", type=_plot_path, metavar="FILE", help="draw the result in a PNG, SVG or PDF file"
    )
    group.add_argument("--html", type=Path, metavar="FILE", help="write the report as one page, to hand in")
    group.add_argument(
        "--save",
        type=Path,
        metavar="FILE",
        help="keep the study in one file, such as review.omissions, with its inputs and all that you said",
    )
    return group


def typed(args: argparse.Namespace, keywords: Iterable[str]) -> dict[str, tuple[str, ...]]:
    return {keyword: tuple(words) for keyword in keywords if (words := getattr(args, keyword, None))}


def request_of(args: argparse.Namespace, command: str, *inputs: str) -> Request:
    return Request(command, inputs, typed(args, options_of(command)))


def _plot_path(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in _PLOT_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in one of {', '.join(_PLOT_SUFFIXES)}")
    return path


def explained(parse: Callable[[str], _T]) -> Callable[[str], _T]:
    """Keep a parser's own message, which argparse would replace with "invalid value"."""

    def convert(text: str) -> _T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert
