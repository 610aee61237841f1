"""The capture files of secr and DENSITY: session, animal, occasion and detector, known by their places."""

import copy
import csv
import re
from collections.abc import Iterator

from omissions._files.cells import RawRow
from omissions._files.delimited import head_lines, spaced_cells
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.counting import NOT_RELEASED
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.questions import Reading, ask, say
from omissions._files.source import Source
from omissions._files.text import text_lines

_HEADINGS = ["Session", "ID", "Occasion", "Detector"]
_KEYS = re.compile(r"sess\w* (?:animal|individual)?(?:id)? occ\w*")
_COMMENT = re.compile(r"(?:^|\s)#(?:\s.*)?$|^\s*#.*", re.S)
_OCCASION = re.compile(r"-?[1-9]\d{0,2}")
# It stands for the animal in the one row of a session that caught nothing.
_NOBODY = "NONE"


def header_of(source: Source) -> list[str] | None:
    """The headings, if this is a capture file that has them only in a comment, or has none."""
    head = [text.strip() for text in head_lines(source) if text.strip()]
    rows = [_fields(text) for text in head if not text.startswith("#")]
    if not rows or min(map(len, rows)) < len(_HEADINGS) - 1 or not _OCCASION.fullmatch(rows[0][2]):
        return None
    width = len(rows[0])
    for text in head:
        if text.startswith("#") and _is_header(names := _fields(text.lstrip("#"))):
            return (names + [""] * width)[:width]
    sessions, animals, occasions = (Column("", [row[place] for row in rows]) for place in range(3))
    if (
        width >= len(_HEADINGS)
        and all(len(row) == width for row in rows)
        and all(map(_OCCASION.fullmatch, occasions.texts))
        and 1 < len(occasions.tally) <= min(len(animals.tally), len(rows) / 2)
        and "1" in occasions.tally
        and 4 * len(sessions.tally) <= len(rows)
        and not animals.mostly(lambda text: not text.strip("01"))
    ):
        source.notice("the file has no header, and was read in secr's order: session, animal, occasion.")
        return _HEADINGS + [""] * (width - len(_HEADINGS))
    return None


def records(source: Source) -> Iterator[RawRow]:
    width = 0
    for line, text in enumerate(text_lines(source), 1):
        if cells := _fields(text):
            if len(cells) != (width := width or len(cells)):
                raise source.error(f"the row has {len(cells)} cells and those above have {width}.", line)
            yield RawRow(line, cells)


def _fields(text: str) -> list[str]:
    text = _COMMENT.sub("", text).strip(" \r\n")
    if delimiter := next((each for each in ",;" if each in text), None):
        return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
    # Tabs may part names that have spaces in them, or only line up the columns.
    by_tabs = [cell.strip(' "') for cell in text.split("\t") if cell.strip()]
    return by_tabs if len(by_tabs) >= len(_HEADINGS) else spaced_cells(text)


def _is_header(names: list[str]) -> bool:
    return _KEYS.fullmatch(" ".join(map(words.key, names[:3]))) is not None


def as_captures(grid: Grid, layout: Layout) -> tuple[Grid, Layout]:
    """If the columns are secr's, the rows that are captures and the options that say so."""
    headings = [column.name for column in grid.columns]
    if not _is_header(headings) or layout.shape not in (None, "captures"):
        return grid, layout
    grid = grid.rows([row for row, name in enumerate(grid.columns[1].texts) if name != _NOBODY])
    session, animal, occasion = grid.columns[:3]
    if any(text.startswith("-") for text in occasion.tally):
        grid.source.notice(NOT_RELEASED)
        grid.columns[2] = Column(occasion.name, [text.removeprefix("-") for text in occasion.texts])
    if layout.occasion is not None or len(occasion.tally) < 2:
        return grid, layout
    if len(session.tally) > 1 and session in grid.unclaimed(layout) and not layout.undivided:
        raise ask(
            grid,
            f"{quoted(session.name)} holds {len(session.tally):,} sessions, which secr keeps apart.",
            Reading("each is a population of its own", say("by", session.name)),
            Reading("they are one population, with the same occasions", say("by", NONE)),
            Reading("the sessions are the lists", say("occasion", session.name)),
        )
    layout = copy.copy(layout)
    layout.id_column, layout.occasion = layout.id_column or animal.name, occasion.name
    return grid, layout
