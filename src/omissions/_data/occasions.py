"""A Schnabel table, which tells what each occasion caught and recaught, but not who found what."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_result
from omissions._arrays.declarations import Parts
from omissions._data.counts import Counts, Invalid
from omissions._data.data import Data, whole
from omissions._data.histories import Histories
from omissions._data.patterns import list_names
from omissions._data.tables import margins_of


@dataclass(frozen=True, eq=False)
class Occasions:
    """On each occasion, along the last axis, some were `caught`, and of those some were `recaptured`.

    `marked` is the number at large with marks just before. It falls short of the number found so far if
    some were not released. A stratum `made` only so many occasions, and any later ones are empty fillers.
    """

    noun: ClassVar[str] = "the rows of a Schnabel table"

    names: tuple[str, ...]
    caught: Floats
    recaptured: Floats
    marked: Floats
    made: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.caught.shape[:-1]

    @property
    def lists(self) -> int:
        return len(self.names)

    @property
    def all_released(self) -> bool:
        new = self.caught - self.recaptured
        return bool(np.array_equal(self.marked, np.cumsum(new, axis=-1) - new))

    def found(self) -> Floats:
        return np.asarray((self.caught - self.recaptured).sum(axis=-1))

    def sizes(self) -> Floats:
        return self.caught.copy()

    def overlap(self) -> Floats:
        return np.asarray(self.recaptured.sum(axis=-1))

    def marked_before(self) -> Floats:
        return self.marked.copy()

    def margins(self) -> Counts:
        return margins_of(self.sizes(), self.found())


# `read_histories` is documented to return `Histories`, so `isinstance` must say so of this too. Within the
# package, ask `_has_patterns`.
@Histories.register
class SchnabelTable(Data):
    """The counts must already have been checked. With strata, they have a row for each."""

    _kind = Occasions

    def __init__(
        self,
        caught: ArrayLike,
        recaptured: ArrayLike,
        marked: ArrayLike,
        names: Sequence[str] | None = None,
        made: ArrayLike | None = None,
    ) -> None:
        catches, again, at_large = (np.array(each, np.float64) for each in (caught, recaptured, marked))
        longest = catches.shape[-1]
        lengths = np.full(catches.shape[:-1], longest if made is None else made, np.float64)
        self._table = Occasions(list_names(names, longest), catches, again, at_large, lengths)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the occasions."""
        return self._table.names

    @property
    def found(self) -> Values:
        """The number of different items found."""
        return whole(as_result(self._table.found()))

    @property
    def sizes(self) -> tuple[Values, ...]:
        """For each occasion, the number caught."""
        return tuple(whole(as_result(np.asarray(size))) for size in self._table.sizes().T)

    @property
    def counts(self) -> NoReturn:
        raise _no_patterns("counts")

    @property
    def frequencies(self) -> NoReturn:
        raise _no_patterns("frequencies")

    def select(self, lists: Sequence[str | int]) -> NoReturn:
        raise _no_patterns("select")

    @property
    def _columns(self) -> tuple[Floats, Floats, Floats]:
        return self._table.caught, self._table.recaptured, self._table.marked

    @property
    def _is_single(self) -> bool:
        return not self._table.shape

    def _checked(self, invalid: Invalid) -> Occasions:
        return self._table

    def _flattened(self) -> "SchnabelTable":
        return self

    def _stratum(self, place: int) -> "SchnabelTable":
        made = int(self._table.made[place])
        caught, recaptured, marked = (column[place, :made] for column in self._columns)
        return SchnabelTable(caught, recaptured, marked, self.names[:made])

    def _parts(self) -> Parts:
        return Parts(partial(SchnabelTable, *self._columns, self.names, self._table.made), {}, {})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SchnabelTable):
            return NotImplemented
        is_alike = self.names == other.names and np.array_equal(self._table.made, other._table.made)
        return is_alike and np.array_equal(self._columns, other._columns)

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"<Histories of a Schnabel table, sizes={self.sizes}, found={self.found}>"


def _no_patterns(purpose: str) -> ValueError:
    return ValueError(
        f"{purpose} needs to know which lists found each item, and a Schnabel table does not say"
    )
