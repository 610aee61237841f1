"""With a row for each capture, which columns name the item and the occasion.

A heading proposes a column, and the rows must bear it out: an item comes back on other occasions, and seldom
has two rows for one. If a column that would be left out does that better, the user is asked.
"""

import math
from itertools import permutations

from omissions._core.common.counts import MOST_SEARCHERS
from omissions._data.covariates import NUMBER
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import Layout
from omissions._files.histories.marks import like_marks
from omissions._files.histories.occasions import TIME_OF_DAY
from omissions._files.histories.questions import Reading, ask, listed, say
from omissions._options import option

# A few rows may repeat by chance or by a slip. This share of them, and this many, is a pattern.
_MANY, _FEWEST = 0.1, 3
# Pairs of columns are tried among only so many.
_MOST_TRIED = 12


def occasion_columns(grid: Grid, layout: Layout) -> list[Column]:
    """The columns that could name the occasion. Of those that part the rows alike, only the first."""
    if layout.occasion is not None:
        return [grid.named(layout.occasion, "occasion")]
    return _unlike([c for c in grid.unclaimed(layout) if words.is_occasion(c.name) and len(c.tally) > 1])


def item_columns(grid: Grid, layout: Layout) -> list[Column]:
    """The columns that could name the item. Beside one that repeats, one that never does numbers the rows."""
    found = [c for c in grid.identifiers(layout) if layout.id_column or not words.is_occasion(c.name)]
    free = [column for column in grid.unclaimed(layout) if not words.is_occasion(column.name)]
    found = found or [c for c in free if c.key in ("name", "code", "label") or c.name.endswith("Id")]
    return _unlike([column for column in found if len(column.tally) < len(column.cells)] or found)


def item_and_occasion(grid: Grid, layout: Layout) -> tuple[Column, Column]:
    item = the_only(grid, item_columns(grid, layout), "item", "id_column")
    occasion = the_only(grid, occasion_columns(grid, layout), "occasion or list", "occasion")
    if item is occasion:
        raise grid.source.error(f"{quoted(item.name)} cannot name both the item and the occasion.")
    rows = _Rows(grid, layout)
    others = [column for column in grid.others(layout, [item, occasion]) if _may_name(column)]
    if layout.occasion is None and (
        rivals := [c for c in others if rows.is_better_occasion(c, item, occasion)]
    ):
        the_only(grid, [occasion, *rivals], "occasion or list", "occasion")
    if layout.id_column is None and (rivals := [c for c in others if rows.is_rival_item(c, item, occasion)]):
        the_only(grid, [item, *rivals], "item", "id_column")
    return item, occasion


def likely_pair(grid: Grid, layout: Layout) -> tuple[Column, Column] | None:
    """An item and an occasion that only their cells suggest."""
    rows = _Rows(grid, layout)
    columns = [column for column in grid.unclaimed(layout) if _may_name(column)][:_MOST_TRIED]
    for item, occasion in permutations(columns, 2):
        is_smaller = len(occasion.tally) <= min(MOST_SEARCHERS, len(item.tally) / 2)
        if is_smaller and rows.fit(item, occasion) and rows.avoid_each_other(item, occasion):
            return item, occasion
    return None


def the_only(grid: Grid, columns: list[Column], what: str, keyword: str) -> Column:
    if len(columns) == 1:
        return columns[0]
    why = f"it is not clear which column names the {what}."
    if not columns:
        raise grid.source.error(f"{why} With {option(keyword)}, choose from {listed(grid.columns)}.")
    raise ask(
        grid, why, *(Reading(f"{quoted(c.name)} does", say(keyword, c.name)) for c in columns[:_MOST_TRIED])
    )


def _unlike(columns: list[Column]) -> list[Column]:
    kept: list[Column] = []
    for column in columns:
        pairs = (len(set(zip(column.texts, other.texts, strict=True))) for other in kept)
        if not any(
            n == len(set(column.texts)) == len(set(o.texts)) for n, o in zip(pairs, kept, strict=True)
        ):
            kept.append(column)
    return kept


def _may_name(column: Column) -> bool:
    """Whether it is filled with labels, and not with marks, times or measurements."""
    return (
        1 < len(column.tally) < len(column.cells)
        and column.key not in words.TRAIT - {"species"}
        and 2 * column.filled.total() > len(column.cells)
        and not like_marks(column)
        and not column.mostly(TIME_OF_DAY.match)
        and (column.holds_numbers or not column.mostly(NUMBER.fullmatch))
    )


class _Rows:
    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid, self._strata = grid, grid.by(layout)
        self._many = max(_MANY * len(grid.lines), _FEWEST)

    def repeats(self, *columns: Column) -> int:
        """The rows that are like an earlier one of their stratum in these columns."""
        return len(self._grid.lines) - len(set(self._grid.keys([*self._strata, *columns])))

    def recaptures(self, item: Column, occasion: Column) -> int:
        return self.repeats(item) - self.repeats(item, occasion)

    def fit(self, item: Column, occasion: Column) -> bool:
        again = self.recaptures(item, occasion)
        return again >= self._many and self.repeats(item, occasion) <= _MANY * again

    def avoid_each_other(self, item: Column, occasion: Column) -> bool:
        """Whether an item's rows share an occasion clearly less often than chance would have them do."""
        pairs = sum(math.comb(times, 2) for times in item.tally.values())
        return pairs / len(occasion.tally) >= _FEWEST * (1 + self.repeats(item, occasion))

    def is_better_occasion(self, other: Column, item: Column, occasion: Column) -> bool:
        if len(other.tally) > min(MOST_SEARCHERS, len(item.tally)) or not self.fit(item, other):
            return False
        # Traps also tell an item's rows apart, but there are more of them than of occasions.
        few = len(other.tally) ** 2 <= len(other.cells)
        return not self.recaptures(item, occasion) or (few and self.repeats(item, occasion) >= self._many)

    def is_rival_item(self, other: Column, item: Column, occasion: Column) -> bool:
        is_contradicted = self.repeats(item, occasion) >= self._many
        if is_contradicted and not words.names_an_item(item.name):
            return not self.repeats(other, occasion) or self.fit(other, occasion)
        if not self.fit(other, occasion):
            return False
        if not self.repeats(item):  # It may only number the rows.
            return True
        if self.repeats(item, other) == self.repeats(item):  # It is a fact about the item.
            return False
        return not words.names_an_item(item.name) or (is_contradicted and len(other.tally) > len(item.tally))
