"""The values that a table holds, and their text."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

# Text files hold only strings; workbooks and Parquet also hold numbers, dates and so on.
Cell = object

# Below this a float holds every whole number, so none of its digits is noise.
EXACT_FLOAT_LIMIT = 2**53


class Uncalculated(str):
    """The text of a workbook's formula that has no saved result."""

    __slots__ = ()


class Label(str):
    """A category, or the text that a statistics program shows in place of a `code`."""

    code: Cell = None

    @classmethod
    def of(cls, text: str, code: Cell) -> "Label":
        label = cls(text)
        label.code = code
        return label


class RawRow(NamedTuple):
    """A row as the file has it, with the line (or sheet row) where it starts, counting from 1."""

    line: int
    cells: Sequence[Cell]


def cell_text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it: 12 and not 12.0, and nothing for a null."""
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < EXACT_FLOAT_LIMIT:
        return str(int(cell))
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ")
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    return str(cell)


def is_blank(cells: Sequence[Cell]) -> bool:
    """Whether the cells hold nothing but white space."""
    return not any(cell_text(cell).strip() for cell in cells)
