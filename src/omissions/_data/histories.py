"""Who found what: the number of items with each pattern of finds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Values, as_result
from omissions._arrays.declarations import Parts
from omissions._arrays.dispatch import adapted
from omissions._arrays.display import short
from omissions._arrays.unwrapping import is_labelled, is_lazy, read
from omissions._data import patterns as checks
from omissions._data.counts import Invalid
from omissions._data.data import Data, whole
from omissions._data.grouping import strata_of, take_named
from omissions._data.tables import Items, Tables
from omissions._public import public

_PATTERNS_SHOWN = 16


@public
class Histories(Data):
    """How many items each combination of 2 to 64 lists found.

    Parameters
    ----------
    counts : mapping
        From a pattern such as `"101"` (found by the first and third lists, and not by the second) to its
        number of items. An absent pattern counts 0. The counts may be arrays that broadcast, and then each
        position is a table of its own. A single table is checked at once, and arrays when they are used.
    names : sequence of str, optional
        One for each list. By default they are A, B, C and so on.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"10": 6, "01": 94, "11": 171}, names=["Ann", "Ben"])
    >>> h.found, h.sizes, h.frequencies
    (271, (177, 265), (100, 171))
    """

    _kind = Tables
    _has_patterns = True

    def __init__(self, counts: Mapping[Any, ArrayLike], names: Sequence[str] | None = None) -> None:
        given = checks.by_pattern(counts)
        self._names = checks.list_names(names, len(next(iter(given))) if given else None)
        self._counts = {pattern: _held(value, self._title(pattern)) for pattern, value in given.items()}
        self._items: Items | None = None
        nobody = "0" * len(self._names)
        if nobody in self._counts:
            checks.refuse_unseen(self._counts.pop(nobody))
        if self._is_single:
            self._checked("raise")

    @classmethod
    def from_rows(
        cls,
        rows: ArrayLike,
        counts: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        covariates: Any = None,
        *,
        by: Any = None,
    ) -> "Histories":
        """Count the patterns in a table of 0 and 1, or of False and True, that has a column for each list.

        Parameters
        ----------
        rows : array_like or data frame
            A data frame's column names become the names of the lists.
        counts : array_like, optional
            How many items each row stands for. By default, one.
        names : sequence of str, optional
        covariates : data frame or mapping, optional
            Columns of numbers or categories that describe each row's item, for the models that take them.
        by : optional
            What divides the rows into strata: the name of a column of `rows` or `covariates`, several such
            names, a label for each row, or a data frame of labels. Each count is then an array with a place
            for each of the `strata`, in the order in which they first appear.

        Examples
        --------
        >>> import omissions as om
        >>> om.Histories.from_rows([[1, 0], [1, 1], [1, 0]])
        Histories({'10': 2, '11': 1}, names=['A', 'B'])
        """
        if by is not None:
            by, rows, covariates = take_named(by, rows, covariates)
        items, headings = checks.read_items(rows, counts, covariates)
        names = checks.list_names(headings if names is None else names, items.finds.shape[1])
        if by is None:
            return cls._of_items(items, names, None)
        places, strata = strata_of(by, rows, len(items.finds))
        return cls._of_items(replace(items, strata=places), names, strata)

    @classmethod
    def _of_items(cls, items: Items, names: Sequence[str], strata: tuple[str, ...] | None) -> "Histories":
        items = items.rows(items.counts > 0)
        distinct, which = np.unique(items.finds, axis=0, return_inverse=True)
        sums = np.zeros((len(distinct), 1 if strata is None else len(strata)))
        places = which.ravel() * sums.shape[1] + (0 if items.strata is None else items.strata)
        np.add.at(sums.reshape(-1), places, items.counts)
        tally = dict(zip(map(checks.spell, distinct), sums[:, 0] if strata is None else sums, strict=True))
        if strata is not None and not tally:
            tally = {"1" * len(names): np.zeros(len(strata))}
        histories = cls(tally, names)
        histories._items = items if items.covariates else None
        return histories._described(strata=strata)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the lists, in the order of a pattern's digits."""
        return self._names

    @property
    def counts(self) -> dict[str, Values]:
        """The number of items with each pattern that was given."""
        return {pattern: whole(value) for pattern, value in self._counts.items()}

    @property
    def found(self) -> Values:
        """The number of different items found."""
        return whole(_margins(self, "found")[0])

    @property
    def sizes(self) -> tuple[Values, ...]:
        """For each list, the number of items that it found."""
        return tuple(map(whole, _margins(self, "sizes")))

    @property
    def frequencies(self) -> tuple[Values, ...]:
        """The numbers of items found by exactly one list, by exactly two, and so on up to all."""
        return tuple(map(whole, _margins(self, "frequencies")))

    def select(self, lists: Sequence[str | int]) -> "Histories":
        """The histories of some lists alone, by name or numbered from 0. Items that none of them found go."""
        return self._select(lists)._described(**self._provenance._asdict())

    def _select(self, lists: Sequence[str | int]) -> "Histories":
        chosen = checks.positions(self._names, lists)
        names = [self._names[j] for j in chosen]
        if self._items is not None:
            items = self._items.rows(np.asarray(self._items.finds[:, chosen].any(axis=1)))
            return self._of_items(replace(items, finds=items.finds[:, chosen]), names, self.strata)
        # Checked first, or a negative count could hide in a sum.
        checked = dict(zip(self._counts, _margins(self, "counts"), strict=True))
        merged: dict[str, Any] = {}
        for pattern, count in checked.items():
            if "1" in (kept := "".join(pattern[j] for j in chosen)):
                merged[kept] = merged[kept] + count if kept in merged else count
        return Histories(merged or {"1" * len(chosen): 0 * self.found}, names)

    @property
    def _is_single(self) -> bool:
        return all(isinstance(value, float) for value in self._counts.values())

    def _checked(self, invalid: Invalid) -> Tables:
        return Tables.checked(self._counts, self._names, self._items, invalid)

    def _flattened(self) -> "Histories":
        if self._is_single:
            return self
        # Adding to the number found aligns labelled counts, as every model would.
        nothing = 0 * self.found
        counts = {key: np.asarray(nothing + count, np.float64).ravel() for key, count in self._counts.items()}
        return _rebuilt(self._names, self._items, **counts)._described(**self._provenance._asdict())

    def _stratum(self, place: int) -> "Histories":
        items = self._items
        if items is not None:
            items = replace(items.rows(np.asarray(items.strata == place)), strata=None)
        return _rebuilt(self._names, items, **{key: float(each[place]) for key, each in self._counts.items()})

    def _parts(self) -> Parts:
        build = partial(_rebuilt, self._names, self._items)
        return Parts(build, self._counts, {pattern: pattern for pattern in self._counts})

    def _title(self, part: str) -> str:
        return f"the count of {part!r}"

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Histories) and other._has_patterns):
            return NotImplemented
        if self._names != other._names:
            return False
        pairs = (
            (self._counts.get(key, 0), other._counts.get(key, 0)) for key in self._counts | other._counts
        )
        return all(bool(np.all(np.asarray(ours == theirs))) for ours, theirs in pairs)

    def __hash__(self) -> int:
        return hash(self._names)

    def __repr__(self) -> str:
        entries = [f"{key!r}: {short(value)}" for key, value in list(self._counts.items())[:_PATTERNS_SHOWN]]
        entries += ["..."] * (len(self._counts) > _PATTERNS_SHOWN)
        return f"Histories({{{', '.join(entries)}}}, names={list(self._names)})"


def _held(value: Any, title: str) -> Any:
    """Arrays are not copied, since they may be very large; `fit` keeps what it needs of them."""
    data = read(title, value).data
    return value if is_labelled(value) else data if data.ndim or is_lazy(data) else float(data)


def _rebuilt(names: tuple[str, ...], items: Items | None, **counts: Any) -> Histories:
    """Histories of counts that have already been read."""
    histories = Histories.__new__(Histories)
    histories._names, histories._counts, histories._items = names, counts, items
    return histories


@adapted()
def _margins(histories: Histories, kind: str) -> tuple[Values, ...]:
    tables = histories._checked("raise")
    values = tables.found()[..., None] if kind == "found" else getattr(tables, kind)()
    return tuple(map(as_result, np.moveaxis(values, -1, 0)))
