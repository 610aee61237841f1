"""How a reader stops when a file could mean two things: it names each reading, and what chooses it."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from omissions._files.errors import FileError, quoted, quoted_row
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import NONE
from omissions._options import option

# The data contradict a reading if under it they would arise less often than this.
UNLIKELY = 1e-3


class Reading(NamedTuple):
    """`meaning` follows "if", and `remedy` is what the user must then do."""

    meaning: str
    remedy: str


def say(keyword: str, value: object) -> str:
    return f"say {option(keyword, value)}"


def ask(grid: Grid, why: str, *readings: Reading, row: int | None = None) -> FileError:
    cause = " ".join([why, *(f"If {meaning}, {remedy}." for meaning, remedy in readings)])
    return grid.source.error(cause) if row is None else grid.error(cause, row)


def which_count(grid: Grid, columns: Sequence[Column]) -> FileError:
    return ask(
        grid,
        "it is not clear whether a column counts the items in each row.",
        *(Reading(f"{quoted(column.name)} does", say("count", column.name)) for column in columns[:3]),
        Reading("each row is one item", say("count", NONE)),
    )


def joined(names: Iterable[Column | str]) -> str:
    """As an option takes several names."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(
        each if isinstance(each, str) else each.name for each in names
    )
    return text.getvalue()


def listed(columns: Iterable[Column]) -> str:
    return quoted_row([column.name for column in columns])
