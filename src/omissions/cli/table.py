"""`omissions table`: estimate for every row of a file of counts."""

import argparse
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from contextvars import copy_context
from itertools import chain
from pathlib import Path

from omissions._files.atomic import atomic_output
from omissions._files.tables.column_batches import Column
from omissions._files.tables.writing import choose_writer
from omissions._reports import html
from omissions._reports.settings import Settings
from omissions._reports.tables.estimates import Estimates
from omissions._reports.tables.page import sections
from omissions._requests.request import Request
from omissions._requests.table import estimates_of
from omissions.cli.console import harmless, say
from omissions.cli.options import Subparsers, add_request_options, request_of
from omissions.cli.output import prepared
from omissions.cli.progress import showing_progress, with_progress
from omissions.cli.table_plot import batches_to_plot, plot_table


def add_parser(subparsers: Subparsers) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "table",
        help="estimate for every row of a table of counts",
        description="Add an estimate to every row of a table of counts. Other columns pass through.",
        epilog="Example: omissions table counts.csv -o estimates.xlsx",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="a CSV, TSV, xlsx, xls, ods or Parquet file, or - for standard input",
    )
    add_outputs(add_request_options(parser, "table"))
    return parser


def add_outputs(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the table's estimates to a .csv, .xlsx, .parquet or .json file (default: CSV on standard "
        "output)",
    )


def run(args: argparse.Namespace) -> None:
    if args.file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("name a FILE, or pipe one in.")
    perform(request_of(args, "table", "-" if args.file is None else args.file), args)


def perform(request: Request, args: argparse.Namespace) -> None:
    output = None if args.output in (None, "-") else Path(args.output)
    with prepared(request, args, {"-o": output or "-"}) as (request, settings):
        _write(request, settings, output, args)


def _write(request: Request, settings: Settings, output: Path | None, args: argparse.Namespace) -> None:
    write = choose_writer(output, args.json)
    with estimates_of(request, settings) as (source, estimates):
        with showing_progress():
            rows = estimates.batches()
        plotted = batches_to_plot(rows, settings) if args.plot else None
        results = _read_ahead(map(estimates.add, plotted or rows))
        with closing(results), atomic_output(output) if output else nullcontext(sys.stdout.buffer) as stream:
            # A bad row in a small table must leave standard output empty, so the header waits.
            first = next(results)
            # Rows that scroll past on the terminal would tear a bar.
            with closing(with_progress(chain([first], results), source, not stream.isatty())) as batches:
                write(
                    harmless(stream) if stream.isatty() else stream,
                    estimates.names,
                    chain(batches, _last_row(estimates)),
                )
            if plotted:
                plot_table(estimates, plotted, args.plot)
            if args.html is not None:
                with atomic_output(args.html) as page:
                    page.write(html.page(sections(estimates), settings.title).encode())
        sys.stdout.flush()
        for notice in source.notices:
            say("warning", notice)


def _last_row(estimates: Estimates) -> Iterator[list[Column]]:
    with showing_progress():
        rows = list(estimates.last_row())
    yield from rows


def _read_ahead(batches: Iterator[list[Column]]) -> Generator[list[Column], None, None]:
    """Read and estimate the next batch on a thread, while the caller writes this one."""
    # The thread's messages must name the options as this one's do.
    context = copy_context()

    def following() -> list[Column] | None:
        return context.run(lambda: next(batches, None))

    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(following)
        while (batch := coming.result()) is not None:
            coming = pool.submit(following)
            yield batch
