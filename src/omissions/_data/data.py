"""What every kind of data offers: histories, a Schnabel table, removals and frequencies."""

import copy
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from omissions._arrays.coercion import Floats, Values
from omissions._arrays.declarations import HoldsArrays
from omissions._data.counts import Invalid
from omissions._data.inputs import Input


class Provenance(NamedTuple):
    """Where data came from. `description` says how a file was read, and `notices` what was assumed of it.

    `options` are the keywords with which it was read, and `items` is what its kind of file calls them.
    """

    strata: tuple[str, ...] | None = None
    inputs: tuple[Input, ...] = ()
    description: str = ""
    notices: tuple[str, ...] = ()
    columns_left_out: tuple[str, ...] = ()
    options: tuple[tuple[str, Any], ...] = ()
    items: str = ""


class Checked(Protocol):
    """Data as the models read them: a table at each position of `shape`. An unusable one gives NaN."""

    # As in "it takes removals, and these are frequencies".
    noun: ClassVar[str]

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def lists(self) -> int:
        """The number of lists, occasions or passes. It is 0 if that is not known."""

    def found(self) -> Floats:
        """The number of different items found."""

    def overlap(self) -> Floats:
        """What the estimate rests on: for lists, the finds beyond each item's first."""


class Data(HoldsArrays, ABC):
    """Counts that a model can be fitted to. If they are arrays, each position is a table of its own."""

    # What `_checked` returns, and so which models take it.
    _kind: ClassVar[type[Checked]]
    # Whether it is known which lists found each item.
    _has_patterns: ClassVar[bool] = False
    _provenance = Provenance()

    @property
    @abstractmethod
    def found(self) -> Values:
        """The number of different items found."""

    @property
    def strata(self) -> tuple[str, ...] | None:
        """The names of the strata, if the data were made or read with `by`. Otherwise None."""
        return self._provenance.strata

    @property
    @abstractmethod
    def _is_single(self) -> bool:
        """Whether there is one table, held in plain numbers."""

    @abstractmethod
    def _checked(self, invalid: Invalid) -> Checked:
        """The counts must be NumPy's, as they are inside an `adapted` function."""

    @abstractmethod
    def _flattened(self) -> Self:
        """The same data, with any strata along one axis of NumPy arrays."""

    @abstractmethod
    def _stratum(self, place: int) -> Self:
        """One table of data that are `_flattened`."""

    def _described(self, **provenance: Any) -> Self:
        """The same data, with these fields of their provenance replaced."""
        described = copy.copy(self)
        described._provenance = self._provenance._replace(**provenance)
        return described


def whole(value: Any) -> Values:
    """A single count as an int. Arrays stay as they are."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
