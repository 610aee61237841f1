"""Removals: each pass takes away what it finds, as in electrofishing or rounds of proofreading."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_result, at_index
from omissions._arrays.declarations import Listed, Parts, by_name
from omissions._arrays.dispatch import adapted
from omissions._arrays.display import short
from omissions._arrays.unwrapping import is_labelled, is_lazy, read
from omissions._core.common.counts import LARGEST_COUNT
from omissions._data.counts import Invalid, count_fault, not_counts, raises
from omissions._data.data import Data, whole
from omissions._errors import InvalidCountsError
from omissions._public import public

_CATCHES = Listed("catches")


@dataclass(frozen=True, eq=False)
class Passes:
    """What each pass took, along the last axis. A site that cannot be used is NaN throughout."""

    noun: ClassVar[str] = "removals"

    catches: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.catches.shape[:-1]

    @property
    def lists(self) -> int:
        return int(self.catches.shape[-1])

    def found(self) -> Floats:
        return self._weighted(np.ones(self.lists))

    def escapes(self) -> Floats:
        """How many times in all the items that were caught had slipped through an earlier pass."""
        return self._weighted(np.arange(self.lists, dtype=np.float64))

    def overlap(self) -> Floats:
        """The fall from the first catch to the last. Chance alone moves it by the root of their sum.

        So its square over that sum tells as much as an overlap of that size does of two lists.
        """
        first, last = self.catches[..., 0], self.catches[..., -1]
        return np.asarray(np.maximum(first - last, 0) ** 2 / np.maximum(first + last, 1))

    def _weighted(self, weights: Floats) -> Floats:
        return np.asarray(np.einsum("...j,j", self.catches, weights))


@public
class Removals(Data):
    """What each of two or more passes found, when every pass takes away what it finds.

    Parameters
    ----------
    catches : array_like
        The number that each pass took, in order of time, along the last axis. Any other axes are sites. A
        data frame has a column for each pass. One site is checked at once, and arrays when they are used.

    Examples
    --------
    >>> import omissions as om
    >>> om.Removals([77, 50, 37]).found
    164
    """

    _kind = Passes

    def __init__(self, catches: ArrayLike) -> None:
        data = read(self._title("catches"), catches, _CATCHES).data
        if (passes := data.shape[-1] if data.ndim else 1) < 2:
            raise ValueError(
                f"the last axis of catches must list at least 2 passes, not {passes}: it is the fall from "
                "one pass to the next that tells how many are left"
            )
        # Arrays of sites are not copied, since they may be very large.
        self._catches: Any = catches if is_labelled(catches) else data
        if data.ndim == 1 and not is_lazy(data):
            self._catches = np.array(data)
            self._checked("raise")

    @property
    def catches(self) -> Any:
        """The number that each pass took: a tuple for one site, and otherwise the array."""
        return tuple(whole(float(each)) for each in self._catches) if self._is_single else self._catches

    @property
    def passes(self) -> int:
        """The number of passes."""
        return int(self._catches.shape[-1])

    @property
    def found(self) -> Values:
        """The number taken by all the passes."""
        return whole(_found(self))

    @property
    def _is_single(self) -> bool:
        return isinstance(self._catches, np.ndarray) and self._catches.ndim == 1

    def _checked(self, invalid: Invalid) -> Passes:
        # With the passes first in memory, each is one packed column.
        columns = np.array(np.moveaxis(self._catches, -1, 0), np.float64, order="C")
        with np.errstate(invalid="ignore", over="ignore"):
            found = columns.sum(axis=0)
        bad = not_counts(columns).any(axis=0) | (found > LARGEST_COUNT)
        if raises(invalid) and bad.any():
            index = tuple(np.argwhere(bad)[0].tolist()) if bad.ndim else ()
            raise _invalid(self._catches[index].tolist(), index)
        np.copyto(columns, np.nan, where=bad | np.isnan(found))
        return Passes(np.moveaxis(columns, 0, -1))

    def _flattened(self) -> "Removals":
        if self._is_single:
            return self
        catches = np.asarray(read(self._title("catches"), self._catches, _CATCHES).data)
        flat = catches.reshape(-1, self.passes) if catches.ndim > 1 else catches
        return _rebuilt(flat)._described(**self._provenance._asdict())

    def _stratum(self, place: int) -> "Removals":
        return _rebuilt(self._catches[place])

    def _parts(self) -> Parts:
        return Parts(_rebuilt, {"catches": self._catches}, by_name([_CATCHES]))

    def _title(self, part: str) -> str:
        return part

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Removals):
            return NotImplemented
        return bool(np.array_equal(self._catches, other._catches))

    def __hash__(self) -> int:
        return hash(self.passes)

    def __repr__(self) -> str:
        return f"Removals({list(self.catches) if self._is_single else short(self._catches)})"


def _rebuilt(catches: Any) -> Removals:
    """Removals of catches that have already been read."""
    removals = Removals.__new__(Removals)
    removals._catches = catches
    return removals


def _invalid(catches: list[float], index: tuple[int, ...]) -> InvalidCountsError:
    faults = (f"the catch of pass {j} {fault}" for j, c in enumerate(catches, 1) if (fault := count_fault(c)))
    rule = next(faults, "the catches cannot add up to more than 1e15")
    shown = ", ".join(repr(catch).removesuffix(".0") for catch in catches)
    return InvalidCountsError(f"invalid counts{at_index(index)} (catches=[{shown}]): {rule}", index, rule)


@adapted()
def _found(removals: Removals) -> Values:
    return as_result(removals._checked("raise").found())
