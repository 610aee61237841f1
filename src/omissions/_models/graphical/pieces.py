"""Stands in for a smooth function that is costly, by Chebyshev series on pieces of its range."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.graphs.mixture import Series

NODES = chebyshev.chebpts1(16)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1)).T
# Halving stops here, where the pieces are a few roundings wide.
_MOST_HALVINGS = 44
# A series rounds in proportion to its range, so near the function's top the range is kept below this.
_STEEP = 500


class Pieces(NamedTuple):
    """A function less its greatest value. Beyond the last edge it is constant."""

    edges: Floats
    coefficients: Floats

    @classmethod
    def fitted(cls, function: Callable[[Floats], Floats], edges: Floats, noise: float) -> Self:
        """The pieces between `edges` are halved until their error is only the `noise` of rounding."""
        starts, widths, top = edges[:-1], np.diff(edges), -np.inf
        kept = []
        for halvings in range(_MOST_HALVINGS + 1):
            values = function(starts[:, None] + widths[:, None] * (NODES + 1) / 2)
            highest = values.max(axis=1)
            top = max(top, highest.max())
            series = (values - highest[:, None]) @ TO_SERIES
            # Terms that are only noise go, so that a function which levels off does so exactly.
            series[:, 1:] *= np.abs(series[:, 1:]) > noise
            steep = (highest > top - _STEEP) & (np.ptp(values, axis=1) > _STEEP)
            halved = (series[:, -3:].any(axis=1) | steep) & (halvings < _MOST_HALVINGS)
            kept.append((starts[~halved], highest[~halved], series[~halved]))
            if not halved.any():
                break
            starts, widths = starts[halved], widths[halved] / 2
            starts, widths = np.concatenate([starts, starts + widths]), np.tile(widths, 2)
        starts, highest, series = map(np.concatenate, zip(*kept, strict=True))
        series[:, 0] += highest - top
        order = np.argsort(starts)
        return cls(np.append(starts[order], edges[-1]), series[order])

    def joined(self, noise: float) -> Self:
        """With one series for each run of pieces that it follows to within the `noise`.

        At each seam the function steps by its noise, and a summation must close in on every step.
        """
        places, kept = self.nodes(), np.array([0, len(self.coefficients)])
        exact = self(places)
        while True:
            values = self(_nodes(self.edges[kept]))
            highest, is_run = values.max(axis=1), np.diff(kept) > 1
            series = (values - highest[:, None]) @ TO_SERIES
            series[:, 0] += highest
            series = np.where(is_run[:, None], series, self.coefficients[kept[:-1]])
            fewer = type(self)(self.edges[kept], series)
            misfit = np.maximum.reduceat(np.abs(fewer(places) - exact), kept[:-1] * len(NODES))
            steep = (highest > -_STEEP) & (np.ptp(values, axis=1) > _STEEP)
            if not (halved := is_run & (steep | (misfit > noise))).any():
                return fewer
            kept = np.union1d(kept, (kept[:-1] + kept[1:])[halved] // 2)

    def nodes(self) -> Floats:
        """Places in order, which lie closest where the function changes most."""
        return _nodes(self.edges).ravel()

    def __call__(self, places: Floats) -> Floats:
        return threads.run(Series, [places], 1, *self, workers=1, grain=1 << 16)[0][0]


def _nodes(edges: Floats) -> Floats:
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * (NODES + 1) / 2)
