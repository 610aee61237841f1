"""Put decisions in the order in which they were made."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

from omissions._data import dates
from omissions._data.records import Reference
from omissions._files.errors import FileError, quoted

# A person decides no more than this many records in the second or minute to which a time is given.
_MOST_AT_ONCE = 30
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+")
_CLOCK = re.compile(r"(.*?\d)(?:,? +(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? *([ap]m)?)?", re.I)


class Decision(NamedTuple):
    """`when` is a time or a place in the order, as the file writes it in this `line`."""

    is_relevant: bool
    when: str
    line: int


class Reading(NamedTuple):
    """What a reader found. `has_all` says that the file lists every record, even if none is unread."""

    format: str
    labels: list[bool]
    unread: list[Reference]
    notes: list[str]
    has_all: bool = False


def in_order(name: str, column: str, decisions: Sequence[Decision]) -> tuple[list[bool], list[str]]:
    """The labels from first to last, and any notes.

    Of those made at the same time the relevant ones are put last, which errs towards reading on.
    """
    moments = moments_of(name, column, decisions)
    ties = Counter(moments)
    if ties and ties[max(ties)] > max(len(moments) / 2, _MOST_AT_ONCE):
        cause = f"most of the decisions have the same {column!r}, so their order cannot be known."
        raise FileError(
            name, f"{cause} Export them with the full time of each, or numbered in the order read."
        )
    notes = []
    if batched := sum(size for size in ties.values() if size > _MOST_AT_ONCE):
        notes.append(
            f"{name}: {batched:,} decisions share their {column!r} with dozens of others, and in each such "
            "batch the relevant records were taken to come last. If a batch was excluded in bulk and never "
            "read, the answer is too hopeful: take those records out."
        )
    pairs = sorted(zip(moments, (each.is_relevant for each in decisions), strict=True))
    return [is_relevant for _, is_relevant in pairs], notes


def moments_of(name: str, column: str, decisions: Sequence[Decision]) -> list[float]:
    """A number for each decision that sorts as its time does. One spelling must fit the whole column."""
    spellings: list[Callable[[str], float | None]] = [as_number, partial(_time, "dmy"), partial(_time, "mdy")]
    readings = [[read(each.when) for each in decisions] for read in spellings]
    whole = [[value or 0.0 for value in reading] for reading in readings if None not in reading]
    if not whole:
        each = decisions[min(readings, key=lambda reading: reading.count(None)).index(None)]
        cell = f"{quoted(each.when)} is not a time or number like the others" if each.when else "it is empty"
        raise FileError(name, f"this record was decided, but under {column!r} {cell}.", each.line)
    if len({tuple(sorted(range(len(reading)), key=reading.__getitem__)) for reading in whole}) > 1:
        raise FileError(
            name,
            f"the dates under {column!r} may put the day or the month first, and the order differs. A "
            "spreadsheet rewrites dates, so give the file as it was exported, or write them as 2026-03-01.",
        )
    return whole[0]


def as_number(text: str) -> float | None:
    with suppress(ValueError):
        if math.isfinite(value := float(text.replace(",", "" if _GROUPED.fullmatch(text) else "."))):
            return value
    return None


def _time(order: str, text: str) -> float | None:
    """`order` is that of the day, month and year, where the text leaves it in doubt."""
    text = text.removesuffix("UTC").strip()
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if (parts := _CLOCK.fullmatch(text)) is None:
        return None
    days = dates.readings(parts[1])
    if (day := days.get("ymd" if parts[1][:4].isdigit() else order)) is None:
        return None
    hour, minute, seconds = (float(part or 0) for part in parts.groups()[1:4])
    if parts[5]:
        hour = hour % 12 + (12 if parts[5].lower() == "pm" else 0)
    month = datetime(day.year + (2000 if day.year < 100 else 0), day.month, 1, tzinfo=UTC)
    return month.timestamp() + 3600 * (24 * (day.day - 1) + hour) + 60 * minute + seconds
