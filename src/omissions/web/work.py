"""Answer a form: say what was read from each file, and then give the report or a file to download."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import IO, Any

from omissions._files.histories.read import read_file
from omissions._files.source import Held, open_source
from omissions._files.tables.column_batches import Column
from omissions._files.tables.headers import parse_columns
from omissions._files.tables.reading import CountTable
from omissions._files.tables.writing import choose_writer
from omissions._progress import announce
from omissions._reports import html, layout, study
from omissions._reports.settings import Settings
from omissions._reports.tables import page
from omissions._reports.tables.estimates import Estimates
from omissions._reports.wording import counted, printable, series
from omissions._requests.report import Report
from omissions.web import views
from omissions.web.exports import Exports
from omissions.web.form import Form, argument
from omissions.web.streaming import Event

_REPORT = "report.html"
_ESTIMATES = ("estimates.xlsx", "estimates.csv")


def work(form: Form) -> Iterator[Event]:
    return {"counts": _counts, "lists": _lists, "histories": _histories, "table": _table}[form.kind](form)


def _counts(form: Form) -> Iterator[Event]:
    n_a, n_b, n_ab = map(int, form.counts)
    if n_ab > min(n_a, n_b):
        raise ValueError(
            "The number found by both cannot be above the number that either search found. Each search's "
            "own number includes the items that they share."
        )
    yield from _report(form, study.of_counts(*map(float, form.counts)), form.settings(form.counts))


def _histories(form: Form) -> Iterator[Event]:
    file = _only_file(form)
    announce(f"Reading {file.name}", 0)
    with open_source(file, form.get("encoding")) as source:
        read = study.of_source(source, found := read_file(source, form.layout))
    yield {"read": {"upload": 0, "text": printable(found.description)}}
    yield from _report(form, read, form.settings([argument(file)]))


def _lists(form: Form) -> Iterator[Event]:
    exports = Exports(form)
    yield from exports.read()
    if exports.is_ready:
        read = exports.matched_study()
        if form.download in exports.downloads:
            yield from views.download(form.download, exports.write)
        else:
            settings = form.settings(exports.arguments())
            yield from _report(form, read, settings, exports.downloads, pairs=exports.pairs())


def _report(
    form: Form, read: study.Study, settings: Settings, downloads: Sequence[str] = (), **more: Any
) -> Iterator[Event]:
    announce("Estimating", 0)
    report = Report(read, settings)
    if form.download == _REPORT:
        yield from views.download(_REPORT, lambda stream: stream.write(report.to_html().encode()))
    else:
        sections = layout.for_a_page(report._analysis, report._doubts, near_matches=False)
        yield views.result(sections, settings.command, [_REPORT, *downloads], **more)


def _table(form: Form) -> Iterator[Event]:
    file = _only_file(form)
    settings = form.settings([argument(file)])
    scheme = None if (columns := form.get("columns")) is None else parse_columns(columns)
    announce(f"Reading {file.name}", 0)
    with open_source(file, form.get("encoding")) as source:
        table = CountTable(source, scheme)
        switches = {"keep_going": bool(form.get("keep-going")), "summed": bool(form.get("sum"))}
        estimates = Estimates(table, settings, **switches)

        def rows() -> Iterator[list[Column]]:
            for batch in table:
                announce("Estimating each row", source.progress)
                yield estimates.add(batch)

        def write(stream: IO[bytes]) -> None:
            choose_writer(Path(form.download), as_json=False)(stream, estimates.names, batches)

        batches = chain(rows(), estimates.last_row())
        if form.download in _ESTIMATES:
            yield from views.download(form.download, write)
            return
        for _ in batches:  # A bad row anywhere is an error, as it is for the command.
            pass
        sections = page.sections(estimates)
    names = series(repr(table.names[position]) for position in table.count_positions)
    meaning = (
        "the first search alone, the second alone" if table.exclusive else "the first search, the second"
    )
    text = (
        f"{counted(estimates.rows, 'row')}. The columns {names} count what was found by {meaning} and both."
    )
    yield {"read": {"upload": 0, "text": printable(text)}}
    if form.download == _REPORT:
        yield from views.download(_REPORT, lambda stream: stream.write(html.page(sections).encode()))
    else:
        yield views.result(sections, settings.command, [_REPORT, *_ESTIMATES])


def _only_file(form: Form) -> Held:
    if len(form.uploads) != 1:
        raise ValueError("Choose one file.")
    return form.uploads[0].file
