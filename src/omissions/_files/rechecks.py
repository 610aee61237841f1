"""The sheet of records to recheck, in random order. It is a stored format, which every release must open.

Only two cells of a row are read back, `relevant` and `key`, because a spreadsheet changes the others::

    omissions-recheck-1-<seed>-<fingerprint of all the records>-<place, from 1>-<CRC-32 of all before it>

The records stand in order of the SHA-256 of the seed and their identity, so the seed gives the order again.
"""

import hashlib
import os
import re
import secrets
import unicodedata
import zlib
from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import IO, Any, NamedTuple

from omissions._data import keys
from omissions._data.inputs import Input, inputs_at
from omissions._data.records import Reference
from omissions._files.answers import ANSWERS, RELEVANCE
from omissions._files.atomic import atomic_output
from omissions._files.errors import quoted
from omissions._files.judging_sheets import check_name, write_columns
from omissions._files.sheets import find_sheet
from omissions._files.source import Held, Source, open_source
from omissions._results.note import Note
from omissions.checks import Limits, Recheck

VERSION = 1

_VERSIONED = re.compile(r"omissions-recheck-(\d{1,9})-")
_KEY = re.compile(r"(omissions-recheck-1-([0-9a-f]{16})-([0-9a-f]{16})-(\d{1,12}))-([0-9a-f]{8})")
_SHOWN = ("title", "abstract", "authors", "year", "journal", "doi", "identifier")
_COLUMNS = ("order", "relevant", *_SHOWN, "key")
# A spreadsheet's cell holds 32,767.
_FIELD_CHARACTERS = 30_000

_JUDGEMENTS = ANSWERS | RELEVANCE


class Rechecked(NamedTuple):
    """A sheet as it stands. Its first `size` rows, of `rest`, are judged, and `relevant` of those are items.

    `finds` are all the records that were judged relevant, with any below the first row that is unjudged.
    """

    name: str
    seed: str
    rest: int
    size: int = 0
    relevant: int = 0
    finds: tuple[Reference, ...] = ()
    notes: tuple[Note, ...] = ()
    inputs: tuple[Input, ...] = ()

    def checks(self, detection: float | None = None) -> tuple[Recheck | Limits, ...]:
        """What the sheet shows. A guarantee from it must be sequential."""
        chance = 1.0 if detection is None else detection
        drawn = Recheck(size=self.size, relevant=self.relevant, rest=self.rest, detection=chance)
        others = (Limits(least=len(self.finds)),) if len(self.finds) > self.relevant else ()
        return (drawn, *others) if self.size else others


def check_sheet_name(path: str | os.PathLike[str]) -> None:
    check_name(path, "the records to recheck")


def open_sheet(path: str | os.PathLike[str], rest: Sequence[Reference]) -> Rechecked:
    """Read the sheet if it exists, and otherwise draw and write it. No file is ever replaced."""
    if isinstance(path, Held) or os.path.lexists(path):
        return read_sheet(path, rest)
    check_sheet_name(path)
    with atomic_output(path) as stream:
        seed = write_sheet_to(stream, Path(path), rest)
    return Rechecked(os.fspath(path), seed, len(rest))


def write_sheet_to(stream: IO[bytes], name: Path, rest: Sequence[Reference], seed: str | None = None) -> str:
    """Write a sheet in the format that its `name` asks for, and return its seed."""
    if not rest:
        raise ValueError("there is nothing to recheck: no record is rejected by all, or still unread.")
    seed = seed or secrets.token_hex(8)
    records, stem = _drawn(rest, seed), f"omissions-recheck-{VERSION}-{seed}-{_fingerprint(rest)}"
    places = range(1, len(records) + 1)
    columns: list[list[Any]] = [
        list(places),
        [""] * len(records),
        *([_shown(record, field) for record in records] for field in _SHOWN),
        [f"{stem}-{place}-{_checksum(f'{stem}-{place}')}" for place in places],
    ]
    kept = [place for place, column in enumerate(columns) if _COLUMNS[place] not in _SHOWN[2:] or any(column)]
    write_columns(stream, name, [_COLUMNS[j] for j in kept], [[columns[j] for j in kept]])
    return seed


def read_sheet(path: str | os.PathLike[str], rest: Sequence[Reference]) -> Rechecked:
    """The judgements in a sheet, whose rows and columns may have been sorted, added to or removed."""
    with open_source(path) as source:
        seed, judged = _judgements(source, _fingerprint(rest))
        name = source.name
    size = next(place for place in count() if place + 1 not in judged)
    found = sorted(place for place, is_relevant in judged.items() if is_relevant)
    records = _drawn(rest, seed) if found else []
    finds, relevant = tuple(records[place - 1] for place in found), sum(place <= size for place in found)
    notes: tuple[Note, ...] = ()
    if later := len(judged) - size:
        text = (
            f"In {name}, the record with order {size + 1:,} is not judged, so {later:,} "
            f"{'judgement after it does' if later == 1 else 'judgements after it do'} not count yet. "
            "Sort the sheet by its column 'order', and judge each row from the top as yes or no."
        )
        notes = (Note("recheck_gap", text),)
    inputs = () if isinstance(path, Held) else inputs_at([path])
    return Rechecked(name, seed, len(rest), size, relevant, finds, notes, inputs)


def _judgements(source: Source, fingerprint: str) -> tuple[str, dict[int, bool]]:
    """The seed, and for each place that is judged, whether it is relevant."""
    sheet = find_sheet(source, lambda names: "key" in map(keys.heading, names))
    headings = [keys.heading(name) for name in sheet.header] if sheet else []
    rows = (
        [(line, row, row[headings.index("key")].strip().lower()) for line, row in sheet.rows()]
        if sheet
        else []
    )
    versions = [int(parts[1]) for *_, key in rows if (parts := _VERSIONED.match(key))]
    if sheet is None or not versions:
        raise source.error(
            "it exists, but is not a sheet of records to recheck, with its columns 'relevant' and 'key'. "
            "It was left as it is. To draw a sheet, give a name that is not in use."
        )
    if max(versions) > VERSION:
        raise source.error(
            f"it has format {max(versions)}, and this release reads up to {VERSION}. Upgrade omissions."
        )
    if headings.count("relevant") != 1 or headings.count("key") != 1:
        raise source.error(
            "a sheet of records to recheck needs one column 'relevant' and one 'key'.", sheet.line
        )
    seed, judged = "", dict[int, bool]()
    for line, row, key in rows:
        judgement, parts = _judgement(source, row[headings.index("relevant")], line), _KEY.fullmatch(key)
        if parts is None or _checksum(parts[1]) != parts[5]:
            if judgement is None:
                continue
            cause = "its 'key' cell is empty or was changed, so the judgement fits no record."
            raise source.error(f"{cause} Restore the cell from a copy of the sheet.", line)
        if parts[3] != fingerprint:
            raise source.error(
                "the sheet was drawn from other records than those that are now rejected or unread, so it "
                "was left as it is. Use it with the files and options that it came from, or give a new name."
            )
        if (seed := seed or parts[2]) != parts[2]:
            raise source.error("this row is from another sheet, and two draws cannot be mixed.", line)
        if judgement is not None and judged.setdefault(int(parts[4]), judgement) != judgement:
            raise source.error("this record is in the sheet twice, judged both yes and no.", line)
    if not seed:
        raise source.error("every cell under 'key' was changed. Restore them from a copy of the sheet.")
    return seed, judged


def _judgement(source: Source, cell: str, line: int) -> bool | None:
    word = keys.identifier(cell.strip()).casefold()
    if word not in _JUDGEMENTS:
        raise source.error(
            f"{quoted(cell)} is not a judgement. Under 'relevant', write yes, no or nothing.", line
        )
    return _JUDGEMENTS[word]


def _identity(record: Reference) -> str:
    """Part of the format, so it does not follow the rules of matching, which may change."""
    text = unicodedata.normalize("NFKC", record.title or record.identifier or record.doi or record.pmid)
    return "".join(filter(str.isalnum, text.casefold()))


def _fingerprint(rest: Sequence[Reference]) -> str:
    return hashlib.sha256("\n".join(sorted(map(_identity, rest))).encode()).hexdigest()[:16]


def _drawn(rest: Sequence[Reference], seed: str) -> list[Reference]:
    seen: Counter[str] = Counter()

    def lot(record: Reference) -> bytes:
        seen[identity := _identity(record)] += 1
        return hashlib.sha256(f"{seed}\n{identity}\n{seen[identity]}".encode()).digest()

    return sorted(rest, key=lot)


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


def _shown(record: Reference, field: str) -> str:
    text = "; ".join(record.authors) if field == "authors" else getattr(record, field)
    return " ".join(text[:_FIELD_CHARACTERS].encode(errors="replace").decode().split())
