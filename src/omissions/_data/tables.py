"""Checked histories, as the models read them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Column, Floats, as_column, at_index, common_shape
from omissions._core.common.counts import LARGEST_COUNT
from omissions._data.counts import Counts, Invalid, count_fault, not_counts, raises
from omissions._errors import InvalidCountsError

# The counts in one block of tables: few enough to stay in the processor's cache.
_BLOCK_COUNTS = 1 << 17
# Up to this many counts, 8 MB, are gathered once and kept.
_KEPT_COUNTS = 1 << 20


@dataclass(frozen=True, eq=False)
class Items:
    """Rows of items: which lists found them, how many each row stands for, and what describes them.

    A covariate is float64 with NaN for what is missing, or else categories: objects, each a str or None.
    If there are several tables, `strata` says to which each row belongs.
    """

    finds: NDArray[np.bool_]
    counts: Floats
    covariates: dict[str, NDArray[Any]]
    strata: NDArray[np.intp] | None = None

    def rows(self, kept: NDArray[np.bool_ | np.intp]) -> "Items":
        covariates = {name: column[kept] for name, column in self.covariates.items()}
        strata = None if self.strata is None else self.strata[kept]
        return Items(self.finds[kept], self.counts[kept], covariates, strata)

    def by_table(self, tables: int) -> list["Items"]:
        """The rows of each table, in order."""
        if self.strata is None:
            return [self]
        order = np.argsort(self.strata, kind="stable")
        starts = np.searchsorted(self.strata[order], np.arange(1, tables))
        return [replace(self.rows(places), strata=None) for places in np.split(order, starts)]


@dataclass(frozen=True, eq=False)
class Tables:
    """Tables of the same patterns, one at each position of `shape`. All that they give is NaN for a table
    that is not `usable`.

    `finds` has a row for each pattern and a column for each list. No pattern is repeated or empty, and some
    may count 0. `columns` are the user's own arrays, so a result must never keep them. `items` is set if
    there are covariates.
    """

    noun: ClassVar[str] = "histories, which say which lists found each item"

    names: tuple[str, ...]
    finds: NDArray[np.bool_]
    columns: tuple[Column, ...]
    usable: NDArray[np.bool_]
    items: Items | None = None
    _kept: Floats | None = None

    @staticmethod
    def checked(
        counts: Mapping[str, Any],
        names: tuple[str, ...],
        items: Items | None,
        invalid: Invalid,
    ) -> "Tables":
        refuse = raises(invalid)
        finds = np.frombuffer("".join(counts).encode(), np.uint8).reshape(-1, len(names)) == ord("1")
        columns = tuple(as_column(value, f"the count of {key!r}") for key, value in counts.items())
        tables = Tables(names, finds, columns, np.ones(common_shape(columns), bool), items)
        usable = tables.usable.copy()
        is_kept = 0 < usable.size * len(columns) <= _KEPT_COUNTS
        for rows, block in tables.blocks(usable.size if is_kept else None):
            with np.errstate(invalid="ignore"):
                found = block.sum(axis=1)
            bad = not_counts(block).any(axis=1) | (found > LARGEST_COUNT)
            if refuse and bad.any():
                row = int(bad.argmax())
                raise _refusal(dict(zip(counts, block[row], strict=True)), rows.start + row, usable.shape)
            usable.reshape(-1)[rows] = ~(bad | np.isnan(found))
        if not is_kept:
            return replace(tables, usable=usable)
        if not usable.all():
            block[~usable.reshape(-1)] = np.nan
        return replace(tables, usable=usable, _kept=block)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.usable.shape

    @property
    def lists(self) -> int:
        return len(self.names)

    def blocks(self, rows: int | None = None) -> Iterator[tuple[slice, Floats]]:
        """The flattened tables, `rows` at a time: their places, and a row of counts for each."""
        rows = rows or max(_BLOCK_COUNTS // max(len(self.columns), 1), 1)
        if not self.shape:
            yield slice(0, 1), np.where(self.usable, np.array([self.columns], np.float64), np.nan)
            return
        if self._kept is not None:
            for start in range(0, len(self._kept), rows):
                places = slice(start, min(start + rows, len(self._kept)))
                yield places, self._kept[places]
            return
        spread = [c if c.shape == self.shape else np.broadcast_to(c, self.shape) for c in self.columns]
        for start in range(0, self.usable.size, rows):
            places = slice(start, min(start + rows, self.usable.size))
            block = np.empty((len(spread), places.stop - start))
            for row, column in zip(block, spread, strict=True):
                # Adding 0 turns -0.0 into 0.0.
                np.add(column[places] if column.ndim == 1 else column.flat[places], 0.0, out=row)
            if not (usable := self.usable.reshape(-1)[places]).all():
                block[:, ~usable] = np.nan
            yield places, block.T

    def totals(self, weights: NDArray[Any]) -> Floats:
        """The counts times `weights`, which has a row for each pattern. Its columns become the last axis."""
        sums = np.empty((weights.shape[1], math.prod(self.shape)))
        for places, block in self.blocks():
            sums[:, places] = weights.T.astype(np.float64) @ block.T
        sums[:, ~self.usable.reshape(-1)] = np.nan
        return np.moveaxis(sums.reshape(len(sums), *self.shape), 0, -1)

    def counts(self) -> Floats:
        """A copy of the counts, with the patterns along the last axis."""
        table = np.empty((math.prod(self.shape), len(self.columns)))
        for places, block in self.blocks():
            table[places] = block
        return table.reshape(*self.shape, len(self.columns))

    def rows(self) -> Floats:
        """The counts with a row for each table, in any layout. They are not the user's, but may be shared."""
        return (
            self.counts().reshape(self.usable.size, len(self.columns)) if self._kept is None else self._kept
        )

    def found(self) -> Floats:
        return self.totals(np.ones((len(self.finds), 1)))[..., 0]

    def sizes(self) -> Floats:
        """What each list found, along the last axis."""
        return self.totals(self.finds)

    def overlap(self) -> Floats:
        """The finds beyond each item's first."""
        return self.totals(self.finds.sum(axis=1, keepdims=True) - 1)[..., 0]

    def marked_before(self) -> Floats:
        """For each list, along the last axis, the items that the lists before it found."""
        return self.totals(np.cumsum(self.finds, axis=1) > self.finds)

    def frequencies(self) -> Floats:
        """The items found once, twice and so on, along the last axis."""
        return self.totals(self.finds.sum(axis=1)[:, None] == np.arange(1, self.lists + 1))

    def margins(self) -> Counts:
        return margins_of(self.sizes(), self.found())


def margins_of(sizes: Floats, found: Floats) -> Counts:
    """The counts that the paper's model needs, and that every `Posterior` tells."""
    each = tuple(np.asarray(size) for size in np.moveaxis(sizes, -1, 0))
    if len(each) == 2:
        return Counts((*each, np.asarray(each[0] + each[1] - found)), paired=True)
    return Counts((*each, found), paired=False)


def _refusal(counts: dict[str, np.float64], row: int, shape: tuple[int, ...]) -> InvalidCountsError:
    index = tuple(map(int, np.unravel_index(row, shape)))
    shown, rule = "their sum", "the number found cannot exceed 1e15"
    for pattern, count in counts.items():
        if fault := count_fault(count):
            shown, rule = f"{pattern!r}: {repr(float(count)).removesuffix('.0')}", f"each count {fault}"
            break
    return InvalidCountsError(f"invalid counts{at_index(index)} ({shown}): {rule}", index, rule)
