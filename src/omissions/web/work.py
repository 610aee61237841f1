"""Answer a form: say what was read from each file, and then give the report or a file to download."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any

from omissions._files.tables.column_batches import Column
from omissions._files.tables.writing import choose_writer
from omissions._matching.matched import Matched
from omissions._options import naming_options
from omissions._progress import announce
from omissions._reports import html
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._reports.tables import page
from omissions._reports.wording import command_line, counted, printable, series
from omissions._requests import answer, saved
from omissions._requests.memory import Memory, recalled
from omissions._requests.report import Report
from omissions._requests.request import Request
from omissions._requests.table import estimates_of
from omissions._results.note import Note
from omissions.web import sheets, views
from omissions.web.exports import read_exports
from omissions.web.form import OPEN, Form, naming
from omissions.web.kinds import KINDS
from omissions.web.streaming import Event
from omissions.web.studies import opened

_ESTIMATES = ("estimates.xlsx", "estimates.csv")
_ADVICE = "Judge each pair under “Near matches”."


def work(form: Form, memory: Memory) -> Iterator[Event]:
    if form.kind == OPEN:
        yield from opened(form.uploads[0].file)
        return
    with naming_options(naming(form.kind)), memory.in_use():
        notes: list[Note] = []
        if KINDS[form.kind].command in ("lists", "stop") and (events := list(sheets.new_sheets(form))):
            memory.keep_all()
            yield from events
            return
        if KINDS[form.kind].command != "lists":
            request = form.request(form.uploads)
        elif (ready := (yield from read_exports(form))) is None:
            return
        else:
            request, notes = ready
        # First, so that what is saved can be opened.
        settings = _settings(request)
        if form.download == views.STUDY:
            memory.keep_all()
            yield from views.download(views.STUDY, lambda out: saved.write_to(out, request), role="study")
        elif request.command == "table":
            yield from _table(request, settings, form.download)
        else:
            yield from _report(request, form, tuple(notes))


def _settings(request: Request) -> Settings:
    return answer.settings_of(request, command=command_line(request.arguments()), near_match_advice=_ADVICE)


def _report(request: Request, form: Form, notes: tuple[Note, ...]) -> Iterator[Event]:
    if request.command == "counts":
        _check_counts(*map(float, form.counts))
    study = answer.study_of(request)
    matched = answer.matched_of(study)
    places = {role: place for place, (_, role) in enumerate(form.uploads)}
    if request.command in ("histories", "stop"):
        yield {"read": {"upload": places.get("", places.get("search")), **_described(study)}}
    writers = {} if matched is None else _writers(matched)
    # The kind is part of the key, since it words the options.
    report = recalled(_analysed, request, notes, form.kind)
    if (name := form.download) in writers:
        role = "decisions" * (name == views.DECISIONS)
        yield from views.download(name, lambda stream: writers[name](stream, Path(name)), role=role)
    elif name == views.SHEET:
        yield from sheets.handed_out(request, answer.rest_of(study))
    elif name == views.REPORT:
        yield from views.download(name, lambda stream: stream.write(report.to_html().encode()))
    else:
        settings = report._views.settings
        if (sheet := settings.sheet) is not None:
            text = f"The recheck: {sheet.size:,} of {sheet.rest:,} judged, and {sheet.relevant:,} relevant."
            yield {"read": {"upload": places["recheck"], "text": text}}
        view = views.result(report._views.for_a_page(near_matches=False), settings.command, writers)
        near = () if matched is None else matched.near_matches
        pairs = [views.pair(each.first, each.second, each.reason) for each in near]
        yield {"result": view | {"pairs": pairs, "sheet": bool(answer.rest_of(study))}}


def _analysed(request: Request, notes: Sequence[Note], _kind: str) -> Report:
    study = answer.study_of(request)
    announce("Estimating", 0)
    settings = answer.with_checks(_settings(request), request, study)
    if isinstance(study, Study):
        study = replace(study, notes=(*notes, *study.notes))
    return Report(study, settings)


def _check_counts(*counts: float) -> None:
    if len(counts) == 3 and counts[2] > min(counts[:2]):
        raise ValueError(
            "The number found by both cannot be above the number that either search found. Each search's "
            "own number includes the items that they share."
        )


def _described(study: answer.Subject) -> dict[str, Any]:
    if not isinstance(study, Study):
        text = f"{len(study.labels):,} of {counted(study.records, 'record')} read ({study.format})"
        return {"text": printable(text)}
    assert study.data is not None
    provenance = study.data._provenance
    left_out = provenance.columns_left_out
    notes = [f"These columns were left out: {series(map(repr, left_out))}."] if left_out else []
    return {"text": printable(provenance.description), "notes": list(map(printable, notes))}


def _writers(matched: Matched) -> dict[str, Callable[[IO[bytes], Path], None]]:
    libraries = ("library.ris", "library.csv") if matched._cited else ("library.csv",)
    writers: dict[str, Callable[[IO[bytes], Path], None]] = dict.fromkeys(
        libraries, matched._write_library_to
    )
    writers["matches.xlsx"] = matched._write_matches_to
    if matched.near_matches or matched._verdicts:
        writers[views.DECISIONS] = matched._write_decisions_to
    return writers


def _table(request: Request, settings: Settings, download: str) -> Iterator[Event]:
    announce("Reading the table", 0)
    with estimates_of(request, settings) as (source, estimates):
        table = estimates.table

        def rows() -> Iterator[list[Column]]:
            for batch in estimates.batches():
                announce("Estimating each row", source.progress)
                yield estimates.add(batch)

        def write(stream: IO[bytes]) -> None:
            choose_writer(Path(download), as_json=False)(stream, estimates.names, batches)

        batches = chain(rows(), estimates.last_row())
        if download in _ESTIMATES:
            yield from views.download(download, write)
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
    if download == views.REPORT:
        yield from views.download(
            download, lambda out: out.write(html.page(sections, settings.title).encode())
        )
    else:
        yield {"result": views.result(sections, settings.command, _ESTIMATES)}
