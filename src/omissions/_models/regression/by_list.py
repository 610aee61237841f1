"""The log-linear model in which each list has its own slopes (Alho, 1990).

For an item with the covariates x, the log-odds of a history w against being missed is

    sum over lists j of (b_j + slopes_j . x) w_j + sum over interactions S of c_S prod(w_j, j in S) + h(k).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._core.huggins.conditional import Conditional, OwnSlopes
from omissions._data.tables import Items
from omissions._models.covariates import Columns, count_columns
from omissions._models.regression.conditional import Coefficients
from omissions._models.regression.terms import Masks, joined_groups, joined_widths, masks_of, members

# Each step of a fit sums, for each item, over the histories of every group of joined lists.
MOST_JOINED = 10
# With this many operations in each step, a fit takes about ten seconds.
_SLOW_WORK = 1e9


class Layout(NamedTuple):
    """As in the core's `by_list.h`."""

    group_cell_starts: NDArray[np.int64]
    group_feature_starts: NDArray[np.int64]
    cell_starts: NDArray[np.int64]
    cell_features: NDArray[np.int64]
    cell_values: Floats
    firsts: NDArray[np.int64]
    widths: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class ByList:
    """`curve` is h at each number of finds, if there is one. Equal lists share their slopes too."""

    names: tuple[str, ...]
    interactions: Sequence[int] = ()
    curve: Floats | None = None
    equal_lists: bool = False

    def coefficients(self, columns: Sequence[str]) -> Coefficients:
        lists, width = ["each list"] if self.equal_lists else self.names, 1 + len(columns)
        labels = [label for name in lists for label in (name, *(f"{name}:{column}" for column in columns))]
        starts = [(first, first + 1) for first in range(0, len(labels), width)]
        labels += [":".join(self.names[j] for j in members(term)) for term in self.interactions]
        return Coefficients(labels + ([] if self.curve is None else ["tau"]), starts)

    def is_slow(self, items: Items | None, covariates: Sequence[str]) -> bool:
        if items is None or not covariates:
            return False
        size = len(self.coefficients([""] * count_columns(items, covariates)).labels)
        joined = joined_widths(self.interactions) if self.curve is None else [len(self.names)]
        return len(items.counts) * (size**2 + sum(width**2 << width for width in joined)) > _SLOW_WORK

    def job(self, finds: NDArray[np.bool_], columns: Columns) -> tuple[type[Conditional], tuple[Any, ...]]:
        lists, width = len(self.names), 1 + len(columns.labels)
        # The curve is written as the term 0, which every history has.
        terms = [1 << j for j in range(lists)] + [*self.interactions] + ([] if self.curve is None else [0])
        firsts = [0 if self.equal_lists else j * width for j in range(lists)]
        firsts += range(firsts[-1] + width, firsts[-1] + width + len(terms) - lists)
        groups = joined_groups(terms) if self.curve is None else [(1 << lists) - 1]
        owned = [[place for place, term in enumerate(terms) if term & ~group == 0] for group in groups]
        order, feature_starts = np.concatenate(owned), _starts(list(map(len, owned)))
        cells = [
            self._features(_histories(group), [terms[place] for place in own])
            for group, own in zip(groups, owned, strict=True)
        ]
        layout = Layout(
            _starts(list(map(len, cells))),
            feature_starts,
            _starts(np.concatenate([np.count_nonzero(table, axis=1) for table in cells])),
            np.concatenate(
                [table.nonzero()[1] + start for table, start in zip(cells, feature_starts, strict=False)]
            ),
            np.concatenate([table[table != 0] for table in cells]),
            np.array(firsts, np.int64)[order],
            np.where(order < lists, width, 1).astype(np.int64),
        )
        observed = self._features(masks_of(finds), [terms[place] for place in order])
        return OwnSlopes, (lists, layout, observed)

    def _features(self, histories: Masks, terms: Sequence[int]) -> Floats:
        masks = np.array(terms, np.uint64)
        table = np.asarray((histories[:, None] & masks) == masks, np.float64)
        if self.curve is not None:
            table[:, masks == 0] = self.curve[np.bitwise_count(histories), None]
        return table


def _histories(group: int) -> Masks:
    """Those in which some list of the group finds the item, and no other does."""
    bits = np.array([1 << j for j in members(group)], np.uint64)
    chosen = np.arange(1, 1 << len(bits))[:, None] >> np.arange(len(bits)) & 1
    return np.asarray(chosen.astype(np.uint64) @ bits)


def _starts(lengths: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
