"""How many items were seen once, twice and so on, with no record of when or by whom."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_column, as_result, at_index, common_shape
from omissions._arrays.declarations import Parts
from omissions._arrays.dispatch import adapted
from omissions._arrays.display import short
from omissions._core.common.counts import LARGEST_COUNT
from omissions._data.counts import Invalid, count_fault, not_counts, raises
from omissions._data.data import Data, whole
from omissions._data.histories import _held
from omissions._data.tables import Tables
from omissions._errors import InvalidCountsError
from omissions._public import public

_EXAMPLE = "{1: 59, 2: 9, 3: 3}"
_ENTRIES_SHOWN = 16


@dataclass(frozen=True, eq=False)
class Sightings:
    """`counts` has, along its last axis, the items that were seen each number of `times`.

    It is NaN throughout a table that is unusable. `lists` is the number of occasions, or 0 if an item could
    be seen any number of times.
    """

    noun: ClassVar[str] = "frequencies, which say only how often each item was seen"

    times: Floats
    counts: Floats
    lists: int

    @staticmethod
    def of(data: "Sightings | Tables") -> "Sightings":
        if isinstance(data, Sightings):
            return data
        return Sightings(np.arange(1.0, data.lists + 1), data.frequencies(), data.lists)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.counts.shape[:-1]

    def total(self, weights: ArrayLike) -> Floats:
        """The sum over items of a weight, which is given for each of the `times`."""
        return np.asarray(self.counts @ np.asarray(weights, np.float64))

    def seen(self, times: int) -> Floats:
        return self.total(self.times == times)

    def found(self) -> Floats:
        return self.total(np.ones_like(self.times))

    def overlap(self) -> Floats:
        return self.total(self.times - 1)

    def effort(self) -> Floats:
        """The occasions if they are known, and otherwise all the sightings."""
        return np.asarray(0 * self.found() + self.lists) if self.lists else self.total(self.times)


@public
class Frequencies(Data):
    """How many items were seen once, twice and so on, as in one register or one campaign of tests.

    Parameters
    ----------
    counts : mapping or array_like
        From a number of times to the number of items that were seen that often, as `collections.Counter`
        or `value_counts` gives it. The counts may be arrays that broadcast, and then each position is a
        table of its own. An array lists the items seen once, twice and so on along its last axis.
    occasions : int, optional
        The number of occasions, if an item counts at most once on each. By default every sighting counts.

    Examples
    --------
    >>> import omissions as om
    >>> arrests = om.Frequencies({1: 1645, 2: 183, 3: 37, 4: 13, 5: 1, 6: 1})
    >>> arrests.found, arrests.effort, round(om.fit(arrests).total)
    (1880, 2185, 9270)
    """

    _kind = Sightings

    def __init__(self, counts: Mapping[int, ArrayLike] | ArrayLike, occasions: int | None = None) -> None:
        self._counts = {key: _held(value, self._title(key)) for key, value in _by_times(counts).items()}
        if "0" in self._counts and np.any(np.abs(np.asarray(self._counts.pop("0"))) > 0):
            raise ValueError(
                "items that were seen 0 times cannot be counted, since their number is what is estimated; "
                f"number the counts by the times seen, from 1, as in {_EXAMPLE}"
            )
        self._counts = self._counts or {"1": 0.0}
        if not (occasions is None or (_is_whole(occasions) and occasions >= 2)):
            raise ValueError(f"occasions must be None or one whole number from 2 up, not {occasions!r}")
        self._occasions = None if occasions is None else int(occasions)
        if self._is_single:
            self._checked("raise")

    @property
    def counts(self) -> dict[int, Values]:
        """The number of items for each number of times that was given."""
        return {int(times): whole(value) for times, value in self._counts.items()}

    @property
    def occasions(self) -> int | None:
        """The number of occasions, or None if every sighting counts."""
        return self._occasions

    @property
    def found(self) -> Values:
        """The number of different items seen."""
        return whole(_found_and_effort(self)[0])

    @property
    def effort(self) -> Values:
        """The number of occasions if that was given, and otherwise of sightings. `extrapolate` extends it."""
        return whole(_found_and_effort(self)[1])

    @property
    def _is_single(self) -> bool:
        return all(isinstance(value, float) for value in self._counts.values())

    def _checked(self, invalid: Invalid) -> Sightings:
        columns = [as_column(value, self._title(times)) for times, value in self._counts.items()]
        times, counts = (
            np.array([*map(float, self._counts)]),
            np.empty((len(columns), *common_shape(columns))),
        )
        for place, column in enumerate(columns):
            # Adding 0 turns -0.0 into 0.0.
            counts[place] = column + 0.0
        counts = np.moveaxis(counts, 0, -1)
        too_often = (counts > 0) & (times > (self._occasions or np.inf))
        with np.errstate(invalid="ignore"):
            sightings = counts @ times
        bad = (not_counts(counts) | too_often).any(axis=-1) | (sightings > LARGEST_COUNT)
        if raises(invalid) and bad.any():
            index = tuple(map(int, np.unravel_index(bad.argmax(), bad.shape)))
            raise self._refusal(counts[index].tolist(), index)
        counts[bad | np.isnan(sightings)] = np.nan
        return Sightings(times, counts, self._occasions or 0)

    def _refusal(self, counts: list[float], index: tuple[int, ...]) -> InvalidCountsError:
        shown, rule = "their sum", "the sightings cannot exceed 1e15"
        for times, count in zip(self._counts, counts, strict=True):
            fault, too_often = count_fault(count), count > 0 and int(times) > (self._occasions or np.inf)
            if fault or too_often:
                shown = f"{times}: {repr(count).removesuffix('.0')}"
                limit = f"no item can be seen {times} times on {self._occasions} occasions"
                rule = f"each count {fault}" if fault else limit
                break
        return InvalidCountsError(f"invalid counts{at_index(index)} ({shown}): {rule}", index, rule)

    def _flattened(self) -> "Frequencies":
        if self._is_single:
            return self
        # Adding to the number found aligns labelled counts, as every model would.
        nothing = 0 * self.found
        counts = {key: np.asarray(nothing + count, np.float64).ravel() for key, count in self._counts.items()}
        return _rebuilt(self._occasions, **counts)._described(**self._provenance._asdict())

    def _stratum(self, place: int) -> "Frequencies":
        return _rebuilt(self._occasions, **{key: float(each[place]) for key, each in self._counts.items()})

    def _parts(self) -> Parts:
        return Parts(partial(_rebuilt, self._occasions), self._counts, {key: key for key in self._counts})

    def _title(self, part: str) -> str:
        return f"the count of items seen {'once' if part == '1' else f'{part} times'}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frequencies):
            return NotImplemented
        ours, theirs = self._counts, other._counts
        same = (np.all(np.asarray(ours.get(key, 0) == theirs.get(key, 0))) for key in ours | theirs)
        return self._occasions == other._occasions and all(same)

    def __hash__(self) -> int:
        return hash(self._occasions)

    def __repr__(self) -> str:
        entries = [f"{key}: {short(value)}" for key, value in list(self._counts.items())[:_ENTRIES_SHOWN]]
        entries += ["..."] * (len(self._counts) > _ENTRIES_SHOWN)
        occasions = f", occasions={self._occasions}" if self._occasions else ""
        return f"Frequencies({{{', '.join(entries)}}}{occasions})"


def _is_whole(value: Any) -> bool:
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return number and 0 <= float(value) <= LARGEST_COUNT and float(value).is_integer()


def _by_times(counts: Any) -> dict[str, Any]:
    """In order, and keyed by text so that the counts can be passed as keywords."""
    if not hasattr(counts, "items"):
        # A sequence of arrays could run either way: `Histories.frequencies` has the times first.
        if isinstance(counts, tuple) and any(map(np.ndim, counts)):
            raise TypeError(f"say which array is for which number of times, with a mapping as in {_EXAMPLE}")
        table = counts if getattr(counts, "ndim", 0) > 1 else as_column(counts, "counts")
        if not table.ndim:
            raise TypeError(f"counts must map the times seen to numbers of items, as in {_EXAMPLE}")
        return {str(place + 1): table[..., place] for place in range(table.shape[-1])}
    given: dict[int, Any] = {}
    for label, value in counts.items():
        times = label[0] if isinstance(label, tuple) and len(label) == 1 else label
        times = int(times) if isinstance(times, str) and times.strip().isdecimal() else times
        if not _is_whole(times):
            raise ValueError(
                f"counts must map the times seen to numbers of items, as in {_EXAMPLE}, and {label!r} is no "
                "number of times. If you have each item's own count, pass collections.Counter of those"
            )
        if int(times) in given:
            raise ValueError(f"the items seen {int(times)} times are given twice; add up their counts")
        given[int(times)] = value
    return {str(times): given[times] for times in sorted(given)}


def _rebuilt(occasions: int | None, **counts: Any) -> Frequencies:
    """Frequencies of counts that have already been read."""
    frequencies = Frequencies.__new__(Frequencies)
    frequencies._occasions, frequencies._counts = occasions, counts
    return frequencies


@adapted()
def _found_and_effort(frequencies: Frequencies) -> tuple[Values, Values]:
    sightings = frequencies._checked("raise")
    return as_result(sightings.found()), as_result(sightings.effort())
