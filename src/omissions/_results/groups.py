"""Which strata go into which total."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._arrays.coercion import Floats
from omissions._arrays.labels import Shape


@dataclass(frozen=True, eq=False)
class Groups:
    """`places` broadcasts to the shape `strata`, and gives each one's place among the flattened totals."""

    strata: Shape
    shape: Shape
    places: NDArray[np.intp]

    @staticmethod
    def over(strata: Shape, axes: Shape, which: NDArray[np.intp] | None = None, count: int = 1) -> "Groups":
        """Totals over `axes`. If `which` numbers `count` groups along those, they become the last axis."""
        kept = tuple(length for axis, length in enumerate(strata) if axis not in axes)
        places = np.expand_dims(np.arange(math.prod(kept)).reshape(kept), axes)
        if which is None:
            return Groups(strata, kept, places)
        others = tuple(axis for axis in range(len(strata)) if axis not in axes)
        return Groups(strata, (*kept, count), places * count + np.expand_dims(which, others))

    def then(self, later: "Groups") -> "Groups":
        """The totals of these totals."""
        places = np.broadcast_to(later.places, self.shape).ravel()[self.places]
        return Groups(self.strata, later.shape, np.asarray(places))

    def within(self, block: tuple[slice, ...]) -> "Groups":
        """What one block of the strata adds to the same totals."""
        places = np.broadcast_to(self.places, self.strata)[block]
        return Groups(places.shape, self.shape, np.asarray(places))

    def for_each(self, shape: Shape, axes: Shape) -> "Groups":
        """These totals at each position along `axes` of a larger `shape`, which become one first axis."""
        lengths = [length if axis in axes else 1 for axis, length in enumerate(shape)]
        starts = np.arange(math.prod(lengths)).reshape(lengths) * math.prod(self.shape)
        places = np.expand_dims(np.broadcast_to(self.places, self.strata), axes)
        return Groups(shape, (starts.size, *self.shape), starts + places)

    @cached_property
    def sizes(self) -> Floats:
        """The number of strata in each total."""
        return self.add(1.0)

    def add(self, values: ArrayLike) -> Floats:
        """Any axes before those of the strata remain."""
        spread = np.asarray(values, np.float64)
        front = spread.shape[: max(spread.ndim - len(self.strata), 0)]
        rows = np.broadcast_to(spread, front + self.strata).reshape(math.prod(front), math.prod(self.strata))
        totals = math.prod(self.shape)
        if totals == 1:
            return np.reshape(rows.sum(axis=1), front + self.shape)
        places = np.arange(len(rows))[:, None] * totals + self.flat()
        sums = np.bincount(places.ravel(), rows.ravel(), len(rows) * totals)
        return sums.astype(np.float64, copy=False).reshape(front + self.shape)

    def any(self, rows: ArrayLike) -> NDArray[np.bool_]:
        return np.asarray(self.add(rows) > 0)

    def spread(self, totals: ArrayLike) -> NDArray[Any]:
        """Each stratum's own total, in a form that broadcasts with the strata."""
        values = np.asarray(totals)
        front = values.shape[: max(values.ndim - len(self.shape), 0)]
        flat = np.broadcast_to(values, front + self.shape).reshape(*front, math.prod(self.shape))
        return np.asarray(flat[..., self.places])

    def median(self, values: Floats) -> Floats:
        """There must be a stratum in every total, and no NaN."""
        if math.prod(self.shape) == 1:
            return np.full(self.shape, np.median(values))
        ordered = values.ravel()[np.lexsort((values.ravel(), self.flat()))]
        sizes = self.sizes.astype(np.intp)
        starts = sizes.cumsum().reshape(self.shape) - sizes
        return np.asarray((ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2)

    def flat(self) -> NDArray[np.intp]:
        return np.broadcast_to(self.places, self.strata).ravel()
