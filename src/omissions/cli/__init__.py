"""The `omissions` command.

Each subcommand is a module with `add_parser(subparsers)`, which returns its parser, and `run(args)`,
which raises `ValueError` or `OSError` on bad input.
"""

import argparse
import errno
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from omissions._errors import ConvergenceWarning, UndefinedWarning
from omissions._extras import MissingExtraError
from omissions._reports.wording import command_line, printable
from omissions._version import __version__
from omissions.cli import counts, histories, lists, plan, serve, stop, table
from omissions.cli import open as open_
from omissions.cli.console import say

_SUBCOMMANDS = (counts, table, lists, histories, stop, open_, plan, serve)

_BAD_INPUT = 2
# The statuses that a shell gives for SIGINT and SIGPIPE.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv` (by default the process's arguments) and return its exit status."""
    try:
        args = _parser().parse_args(argv)
    except SystemExit as stop:
        return _BAD_INPUT if stop.code else 0
    args.command_line = command_line(sys.argv[1:] if argv is None else argv)
    try:
        _run(args)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (ValueError, OSError, MissingExtraError) as error:
        if _is_closed_pipe(error):
            # Python flushes standard output at exit, and would complain of the closed pipe again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _PIPE_CLOSED
        say("error", _describe(error))
        return _BAD_INPUT
    return 0


def _is_closed_pipe(error: Exception) -> bool:
    # Windows calls it an invalid argument.
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (invalid and os.name == "nt" and not sys.stdout.isatty())


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # argparse repeats the arguments that it refuses, and a file's name may hold escape codes.
        super().error(printable(message))


def _parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="omissions",
        description="Estimate how many items were missed, from the overlap between searches.",
        epilog="Example: omissions counts 177 265 171",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"omissions {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _SUBCOMMANDS:
        subparser = module.add_parser(subparsers)
        # An abbreviation that works today would break when a flag is added.
        subparser.allow_abbrev = False
        subparser.set_defaults(run=module.run)
    return parser


def _run(args: argparse.Namespace) -> None:
    with warnings.catch_warnings():
        # The `note` of each row says what these two would.
        warnings.simplefilter("ignore", UndefinedWarning)
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.showwarning = _show_warning
        args.run(args)
    sys.stdout.flush()


def _show_warning(message: Warning | str, *_location: object, **_stream: object) -> None:
    say("warning", message)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)
