"""A whole table in memory, by columns, and the look-ups that every shape needs."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, TypeVar

from omissions._files.cells import Cell, Uncalculated, cell_text
from omissions._files.errors import FileError, quoted, quoted_row
from omissions._files.histories import words
from omissions._files.histories.layout import NONE, Layout
from omissions._files.source import Source
from omissions._files.tables.numbers import parse_count
from omissions._options import option

Key = TypeVar("Key")

_WHOLE = re.compile(r"(?i)\d{1,15}(?:[.,]0{1,2})?|\d{1,3}(?:[,' \u202f]\d{3})+|\d(?:\.\d+)?e\+\d\d?")
# Full-width digits and no-break spaces look just like the ordinary ones.
_PLAIN = {0xFF10 + digit: str(digit) for digit in range(10)} | {0xA0: " "}


@dataclass(eq=False)
class Column:
    """A heading and the cells below it. An `unnamed` column was given its number as a heading."""

    name: str
    cells: list[Cell]
    unnamed: bool = False

    @cached_property
    def key(self) -> str:
        return words.key(self.name)

    @cached_property
    def texts(self) -> list[str]:
        texts = [(cell if type(cell) is str else cell_text(cell)).strip() for cell in self.cells]
        return texts if all(map(str.isascii, texts)) else [text.translate(_PLAIN) for text in texts]

    @cached_property
    def tally(self) -> Counter[str]:
        """How often each text occurs, in lower case."""
        return Counter(map(str.casefold, self.texts))

    @cached_property
    def holds_marks(self) -> bool:
        """Whether it says "found" or "not found", and nothing else."""
        return bool(filled := self.tally.keys() - {""}) and filled <= words.MARKS

    @cached_property
    def filled(self) -> Counter[str]:
        """The tally of what is not missing."""
        return Counter({text: times for text, times in self.tally.items() if text not in words.MISSING})

    def mostly(self, fits: Callable[[str], object]) -> bool:
        """Whether over half of the values fit. A column is known by that, so that a slip cannot hide it."""
        return 2 * sum(times for text, times in self.filled.items() if fits(text)) > self.filled.total()

    @cached_property
    def finds(self) -> list[bool]:
        """Whether each row may be a find. This is for judging a column, and takes a slip for one."""
        finds = {text: bool(text) and text.casefold() not in words.NOT_FOUND for text in set(self.texts)}
        return list(map(finds.__getitem__, self.texts))

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether it is mostly whole numbers."""
        return self.mostly(_WHOLE.fullmatch)

    @cached_property
    def numbers(self) -> list[int | None]:
        """The whole number in each cell, if there is one. This is for judging a column, not for counting."""
        values = {}
        for text in filter(_WHOLE.fullmatch, set(self.texts)):
            with suppress(ValueError):
                values[text] = int(parse_count(text))
        return list(map(values.get, self.texts))

    @property
    def is_serial(self) -> bool:
        """Whether it numbers the rows."""
        return any(all(n == row for row, n in enumerate(self.numbers, first)) for first in (0, 1))

    def rows(self, kept: Iterable[int]) -> "Column":
        return Column(self.name, [self.cells[row] for row in kept], self.unnamed)


@dataclass
class Grid:
    """The columns of a table, and the line on which each row starts."""

    source: Source
    columns: list[Column]
    lines: Sequence[int]
    decimal_comma: bool = False

    @property
    def headings(self) -> str:
        return quoted_row([column.name for column in self.columns])

    def error(self, cause: str, row: int) -> FileError:
        return self.source.error(cause, self.lines[row])

    def rows(self, kept: Sequence[int]) -> "Grid":
        columns = [column.rows(kept) for column in self.columns]
        return Grid(self.source, columns, [self.lines[row] for row in kept], self.decimal_comma)

    def called(self, name: str) -> list[Column]:
        found = [column for column in self.columns if column.name == name.strip()]
        return found or [column for column in self.columns if column.key == words.key(name) != ""]

    def named(self, name: str, keyword: str) -> Column:
        """The column that the user means by `name`."""
        if not (found := self.called(name)):
            raise self.source.error(
                f"{option(keyword)} names {quoted(name)}, but no column is called so. The columns are "
                f"{self.headings}."
            )
        if len(found) > 1:
            raise self.source.error(f"{len(found)} columns are called {quoted(name)}. Rename all but one.")
        return found[0]

    def by(self, layout: Layout) -> list[Column]:
        """The columns of strata."""
        is_one = len(layout.by) > 1 and any("," in each.name for each in self.called(layout.by_as_typed))
        return [self.named(name, "by") for name in ([layout.by_as_typed] if is_one else layout.by)]

    def keys(self, columns: Sequence[Column]) -> list[tuple[str, ...]]:
        """Each row's texts in `columns`."""
        return list(zip(*(column.texts for column in columns), strict=True)) or [()] * len(self.lines)

    def strata(self, columns: Sequence[Column]) -> dict[str, list[int]]:
        """The rows of each stratum, under its name."""
        for column in columns:
            self.check_calculated(column)
            if "" in column.tally:
                cause = f"{quoted(column.name)} is empty, so the row has no stratum."
                advice = "Fill it in, if need be with a word such as unknown."
                raise self.error(f"{cause} {advice}", column.texts.index(""))
            if len(column.tally) < len(set(column.texts)):
                self.source.notice(
                    f"some strata in {quoted(column.name)} differ only in their capital letters."
                )
        groups = rows_by(self.keys(columns))
        named = {", ".join(key): rows for key, rows in groups.items()}
        return named if len(named) == len(groups) else {quoted_row(key): rows for key, rows in groups.items()}

    def unclaimed(self, layout: Layout) -> list[Column]:
        """The columns to which the user gave no part, unless it is that of a list."""
        given = [(keyword, getattr(layout, keyword)) for keyword in ("count", "id_column", "occasion")]
        given += [("covariates", name) for name in layout.covariates or ()]
        claimed = {self.named(name, keyword) for keyword, name in given if name not in (None, NONE)}
        claimed.update(self.by(layout))
        return [column for column in self.columns if column not in claimed]

    def others(self, layout: Layout, used: Iterable[Column | None]) -> list[Column]:
        """What a reading must account for: the columns that neither it nor the user gave a part."""
        taken = set(used)
        return [column for column in self.unclaimed(layout) if column not in taken]

    def left_out(self, layout: Layout, used: Iterable[Column | None]) -> tuple[str, ...]:
        """Their headings, but for the row numbers that R and pandas write."""
        return tuple(c.name for c in self.others(layout, used) if not (c.unnamed and c.is_serial))

    def identifiers(self, layout: Layout) -> list[Column]:
        """The columns that could tell one item from another."""
        if layout.id_column is not None:
            return [] if layout.id_column == NONE else [self.named(layout.id_column, "id_column")]
        return [c for c in self.unclaimed(layout) if words.is_identifier(c.name) and not c.holds_marks]

    def check_calculated(self, column: Column) -> None:
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Uncalculated):
                cause = f"{quoted(column.name)} holds a formula that was never calculated, {quoted(cell)}."
                raise self.error(f"{cause} Recalculate the workbook, and save it.", row)

    def counts(self, column: Column, may_be_empty: Callable[[int], bool] = lambda row: False) -> list[int]:
        """The whole numbers in `column`, with 0 for a missing one in a row that `may_be_empty`."""
        counts = []
        for row, cell in enumerate(column.cells):
            try:
                missing = column.texts[row].casefold() in words.MISSING or column.texts[row] == "-"
                count = math.nan if missing else parse_count(cell, self.decimal_comma)
                if math.isnan(count) and not may_be_empty(row):
                    raise ValueError("is missing; write 0 if there were none")
            except ValueError as error:
                raise self.error(
                    f"the count in {quoted(column.name)}, {quoted(cell)}, {error}.", row
                ) from None
            counts.append(0 if math.isnan(count) else int(count))
        return counts


def rows_by(keys: Iterable[Key]) -> dict[Key, list[int]]:
    """The rows that have each key, in the order in which the keys first appear."""
    groups: dict[Key, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    return groups


class Support(IntEnum):
    """How well a shape accounts for a table."""

    # Only a heading or a coincidence speaks for it.
    SLIGHT = 0
    # It has its columns, but leaves something unexplained, such as rows that no list found.
    PARTIAL = 1
    FULL = 2
    # A heading says so outright, and the cells agree.
    DECLARED = 3


class Claim(NamedTuple):
    """A shape's case for a table. `meaning` follows "if". `patterns` lets two claims be seen to agree."""

    support: Support
    meaning: str
    patterns: Callable[[], list[str]] | None = None


@dataclass
class Finds:
    """What every shape of histories comes to: rows of items, with the spare columns beside them."""

    patterns: list[str]
    counts: list[int]
    names: Sequence[str] | None
    description: str
    spare: Grid
    left_out: tuple[str, ...]
    # Spare columns whose value changed between one item's rows.
    varying: set[str] = field(default_factory=set)
