"""The sheet on which a user judges near matches. It is a stored format, which every release must open.

A row has two records side by side, a `same` cell for the verdict, and a `key` cell. Only those two cells
are read back, because a spreadsheet changes the others: it takes pages for dates, drops leading zeros and
loses accents. So the key holds both records in letters and digits alone::

    omissions-1-<base 32 of zlib of UTF-8 JSON: [{field: text, ...}, {field: text, ...}]>

The fields are stored as they were read, so a release that compares them differently can still use them.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple

from omissions._data import keys
from omissions._data.records import Reference
from omissions._files.answers import ANSWERS
from omissions._files.atomic import atomic_output
from omissions._files.judging_sheets import check_name, write_columns
from omissions._files.sheets import find_sheet
from omissions._files.source import Source, open_source

VERSION = 1

_KEY = re.compile(r"omissions-(\d{1,9})-(.*)", re.I | re.S)
_STORED = (
    "identifier",
    "doi",
    "pmid",
    "trial",
    "title",
    "year",
    "journal",
    "volume",
    "issue",
    "pages",
    "file",
)
_SHOWN = (
    "title",
    "authors",
    "year",
    "journal",
    "volume",
    "issue",
    "pages",
    "doi",
    "pmid",
    "identifier",
    "record",
)
_COLUMNS = ("same", "reason", *(f"{name}_{side}" for name in _SHOWN for side in (1, 2)), "key")
# Enough to tell any two records apart, and few enough for the key to fit in a spreadsheet's cell.
_FIELD_CHARACTERS = 600
_AUTHORS_KEPT = 6
_MOST_KEY_BYTES = 200_000

_VERDICTS = {**ANSWERS, "same": True, "different": False}


class Verdict(NamedTuple):
    """A user's word on whether two records are one item, and the place in the sheet where it stands."""

    first: Reference
    second: Reference
    same: bool
    place: str


def check_sheet_name(path: str | PathLike[str]) -> None:
    check_name(path, "a sheet of decisions")


def write_sheet(
    path: str | PathLike[str],
    pairs: Iterable[tuple[Reference, Reference, str]],
    verdicts: Iterable[Verdict] = (),
) -> None:
    """Write a new sheet, of the open `pairs`, each with the reason for doubt, and then of earlier `verdicts`.

    An existing file is never replaced.
    """
    check_sheet_name(path)
    if Path(path).exists():
        raise FileExistsError(
            f"{path} exists, and may hold verdicts. Write the new sheet under another name."
        )
    with atomic_output(path) as stream:
        write_sheet_to(stream, Path(path), pairs, verdicts)


def write_sheet_to(
    stream: IO[bytes],
    name: Path,
    pairs: Iterable[tuple[Reference, Reference, str]],
    verdicts: Iterable[Verdict],
) -> None:
    """Write a sheet in the format that its `name` asks for."""
    entries = [("", reason, pair) for *pair, reason in pairs]
    entries += [("yes" if same else "no", "decided earlier", pair) for *pair, same, _ in verdicts]
    rows = [
        [same, reason, *chain(*side_by_side(pair).values()), key_of(pair)] for same, reason, pair in entries
    ]
    # A verdict that was carried into a second sheet is read from both.
    rows = list({(row[0], row[-1]): row for row in rows}.values())
    columns = [[row[position] for row in rows] for position in range(len(_COLUMNS))]
    write_columns(stream, name, _COLUMNS, [columns])


def is_sheet(path: str | PathLike[str]) -> bool:
    """Whether the file has the columns of a sheet of decisions."""
    with suppress(ValueError), open_source(path) as source:
        return find_sheet(source, lambda names: {"same", "key"} <= set(map(keys.heading, names))) is not None
    return False


def read_sheet(path: str | PathLike[str]) -> list[Verdict]:
    """The verdicts in a sheet. Its rows and columns may have been sorted, added to or removed."""
    with open_source(path) as source:
        sheet = find_sheet(source, lambda names: "key" in map(keys.heading, names))
        if sheet is None:
            raise source.error("it is not a sheet of decisions, which has the columns 'same' and 'key'.")
        headings = [keys.heading(name) for name in sheet.header]
        rows = [(line, cells, cells[headings.index("key")].strip()) for line, cells in sheet.rows()]
        # First, since a later version may have other columns and other verdicts.
        for line, _, key in rows:
            if (parts := _KEY.fullmatch(key)) and int(parts[1]) > VERSION:
                cause = f"the sheet has format {int(parts[1])}, and this release reads up to {VERSION}."
                raise source.error(f"{cause} Upgrade omissions.", line)
        if headings.count("same") != 1 or headings.count("key") != 1:
            raise source.error("a sheet of decisions needs one column 'same' and one 'key'.", sheet.line)
        unit = "line" if source.kind == "text" else "row"
        return [
            Verdict(*_pair(source, key, line), same, f"{source.name}, {unit} {line}")
            for line, cells, key in rows
            if (same := _verdict(source, cells[headings.index("same")], line)) is not None
        ]


def writable(text: str) -> str:
    """Text that UTF-8 can hold. A file's name may have bytes that are no character."""
    return text.encode(errors="backslashreplace").decode()


def side_by_side(pair: Sequence[Reference]) -> dict[str, list[str]]:
    """Each field by which a user can judge a pair, with its text in both records."""
    return {name: [_shown(record, name) for record in pair] for name in _SHOWN}


def _shown(record: Reference, name: str) -> str:
    if name == "authors":
        text = "; ".join(record.authors[:_AUTHORS_KEPT])
    elif name == "record":
        text = f"{record.file}:{record.line}"
    else:
        text = getattr(record, name) or (record.trial if name == "identifier" else "")
    return writable(text[:_FIELD_CHARACTERS])


def key_of(pair: Sequence[Reference]) -> str:
    stored = [
        {name: writable(text[:_FIELD_CHARACTERS]) for name in _STORED if (text := getattr(record, name))}
        | {
            "authors": _shown(record._replace(authors=record.authors[:1]), "authors"),
            "line": str(record.line),
        }
        for record in pair
    ]
    packed = zlib.compress(json.dumps(stored, ensure_ascii=False, separators=(",", ":")).encode())
    return f"omissions-{VERSION}-{base64.b32encode(packed).decode().rstrip('=')}"


def _pair(source: Source, key: str, line: int) -> tuple[Reference, Reference]:
    if (pair := pair_of(key)) is None:
        cause = "its 'key' cell is empty or was changed, so the verdict fits no pair of records."
        raise source.error(f"{cause} Copy the cell from a new sheet, or delete the row.", line)
    return pair


def pair_of(key: str) -> tuple[Reference, Reference] | None:
    """The records that a key holds, or None if it is damaged."""
    try:
        text = parts[2] if (parts := _KEY.fullmatch(key)) else ""
        unpacker = zlib.decompressobj()
        unpacked = unpacker.decompress(
            base64.b32decode(text + "=" * (-len(text) % 8), casefold=True), _MOST_KEY_BYTES
        )
        # Only a stream that was read to its end has passed its checksum.
        first, second = map(_record, json.loads(unpacked) if unpacker.eof else ())
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, zlib.error):
        return None
    return first, second


def _record(stored: dict[str, str]) -> Reference:
    identifier, doi, pmid, trial, title, year, journal, volume, issue, pages, file = (
        stored.get(name, "").strip() for name in _STORED
    )
    return Reference(
        int(stored["line"]),
        identifier,
        doi,
        pmid,
        title,
        keys.year(year),
        authors=(author,) if (author := stored["authors"].strip()) else (),
        journal=journal,
        volume=volume,
        issue=issue,
        pages=pages,
        trial=trial,
        file=file,
    )


def _verdict(source: Source, cell: str, line: int) -> bool | None:
    word = keys.identifier(cell.strip()).casefold()
    if word not in _VERDICTS:
        raise source.error(f"{cell[:40]!r} is not a verdict. Under 'same', write yes, no or nothing.", line)
    return _VERDICTS[word]
