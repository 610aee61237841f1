"""Split a merged library by the database of each record, or a table of decisions by the reviewer."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.errors import FileError
from omissions._matching.screening import Search, Searches, no_column
from omissions._results.note import Note

_SEPARATOR = re.compile(r"[;|\n]")
# These also occur inside names, as in "Epub Ahead of Print, In-Process".
_WEAK_SEPARATOR = re.compile(r"[,/+&]| and ")
_NAMES_SHOWN = 8


def split_by_source(files: Sequence[References], column: str) -> Searches:
    """A search for each name in `column`. A file that lacks the column is a search of its own."""
    if not any(file.has_column(column) for file in files):
        raise no_column(files[0], [column], "source")
    whole, notes, start = list[Search](), list[str](), 0
    cells: dict[int, list[str]] = {}
    for file in files:
        if file.has_column(column):
            own = {n: _names(_SEPARATOR, record.cell(column)) for n, record in enumerate(file.records, start)}
            if blank := [file.records[n - start].line for n, names in own.items() if not names]:
                text = f"{file.name}: the record at line {blank[0]} has nothing in {column!r}"
                notes.append(
                    Note("no_source", f"{text} ({len(blank):,} in all). Such records are in no list.")
                )
            cells |= own
        else:
            whole.append(Search(file.name, range(start, start + len(file))))
            notes.append(Note("no_source", f"{file.name} has no column {column!r}, and is one list."))
        start += len(file)
    searches = _searches(cells)
    if len(searches) + len(whole) < 2:
        found = f"only {searches[0].name!r}" if searches else "nothing"
        raise FileError(files[0].name, f"its column {column!r} holds {found}; two sources are needed.")
    if joined := [search.name for search in searches if _WEAK_SEPARATOR.search(search.name)]:
        shown = ", ".join(map(repr, joined[:_NAMES_SHOWN]))
        text = f"Each of these was taken for one source: {shown}. Put a semicolon between several."
        notes.append(Note("joined_sources", text))
    return Searches(searches + whole, False, notes)


def split_by_reviewer(files: Sequence[References], column: str) -> list[References]:
    """A list for each name in `column`, of files that have a row for each decision."""
    rows: dict[str, list[Reference]] = defaultdict(list)
    spelled: dict[str, str] = {}
    for file in files:
        if not file.has_column(column):
            raise no_column(file, [column], "source")
        for record in file:
            name = record.cell(column)
            rows[spelled.setdefault(keys.heading(name), name)].append(record)
    notes = [note for file in files for note in file.notes]
    if nameless := [record for name in list(rows) if keys.is_placeholder(name) for record in rows.pop(name)]:
        text = f"{nameless[0].file}: the row at line {nameless[0].line} has nothing in {column!r}"
        notes.append(Note("no_source", f"{text} ({len(nameless):,} in all). Such rows are not used."))
    if not rows:
        raise FileError(files[0].name, f"its column {column!r} names no reviewer.")
    columns = list(dict.fromkeys(name for file in files for name in file.columns))
    inputs = tuple(each for file in files for each in file._inputs)
    whole = replace(files[0], columns=columns, notes=notes, _inputs=inputs)
    return [replace(whole, name=name, records=rows[name]) for name in sorted(rows)]


def _names(separator: re.Pattern[str], cell: str) -> list[str]:
    return [name for part in separator.split(cell) if not keys.is_placeholder(name := part.strip())]


def _searches(cells: dict[int, list[str]]) -> list[Search]:
    spellings = {name for names in cells.values() for name in names}
    known = set(map(keys.heading, spellings))
    meant = {}
    for name in spellings:
        parts = _names(_WEAK_SEPARATOR, name)
        meant[name] = parts if parts and known.issuperset(map(keys.heading, parts)) else [name]
    spelled = {keys.heading(part): part for part in sorted(set().union(*meant.values()), reverse=True)}
    found = defaultdict(list)
    for number, names in cells.items():
        for heading in {keys.heading(part) for name in names for part in meant[name]}:
            found[heading].append(number)
    return [Search(spelled[heading], found[heading]) for heading in sorted(found)]
