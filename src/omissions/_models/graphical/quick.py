"""The posterior under the default prior, from one fixed grid. It answers only where its error cannot matter.

Small numbers missed are summed one by one. Beyond them the sum up to k is, by the Euler-Maclaurin formula,
the integral up to k + 1/2 less a 24th of the slope there. That is held as Chebyshev series in log(k + 1/2).
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.graphs.mixture import Crossing
from omissions._models.graphical.likelihood import Parts, even_edges
from omissions._models.graphical.pieces import NODES, TO_SERIES

_ONE_BY_ONE = 64
# The grid ends here. Under the default delta, the tail beyond is below rounding.
_REACH = 2.0**64
# Over this many SDs, sixteen nodes follow a peak to about 1e-10.
_SDS_PER_PIECE = 3
# The grid grows as the root of the number found. With more terms than this, the general sum is quicker.
_MOST_NODES, _MOST_TERMS = 1 << 15, 1 << 24
# A greater error would leave few quantiles certain, and would show in the graphs' weights.
_MOST_ERROR = 1e-5

# From the values at a piece's nodes to its integral up to each node and to its end, and to its slope.
_INTEGRALS = chebyshev.chebval(np.append(NODES, 1), chebyshev.chebint(TO_SERIES.T, lbnd=-1))
_SLOPES = chebyshev.chebval(np.append(NODES, -1), chebyshev.chebder(TO_SERIES.T))
_AT_START = chebyshev.chebval(-1, TO_SERIES.T)


class Grid(NamedTuple):
    """`head` is the cdf of the small numbers, and `series` continue it between the `edges`, within `error`.

    For averaging over, the posterior is like the `masses` at the numbers `missed`.
    """

    head: Floats
    edges: Floats
    series: Floats
    error: float
    missed: Floats
    masses: Floats

    @classmethod
    def of(cls, parts: Parts, workers: int | None) -> Self | None:
        """None if the table is too large, or the grid cannot follow its posterior."""
        edges = even_edges(parts.found, _ONE_BY_ONE - 0.5, _REACH, _SDS_PER_PIECE)
        if len(edges) * len(NODES) > min(_MOST_NODES, _MOST_TERMS / len(parts.parents)):
            return None
        halves = np.diff(edges)[:, None] / 2
        far = np.exp(edges[:-1, None] + halves * (NODES + 1))
        missed = np.append(np.arange(_ONE_BY_ONE, dtype=np.float64), far)
        logs = parts.log_likelihood(missed, workers) - np.log(parts.found + missed)
        weights = np.exp(logs - logs.max())
        head, heights = np.cumsum(weights[:_ONE_BY_ONE]), weights[_ONE_BY_ONE:].reshape(far.shape) * far

        integrals, slopes = halves * (heights @ _INTEGRALS), heights @ _SLOPES / halves
        first_slope = (slopes[0, -1] - heights[0] @ _AT_START) / (_ONE_BY_ONE - 0.5) ** 2
        ends = np.cumsum(np.append(head[-1] + first_slope / 24, integrals[:, -1]))
        within = integrals[:, :-1] - (slopes[:, :-1] - heights) / (24 * far**2)
        series = within @ TO_SERIES
        series[:, 0] += ends[:-1]

        # The series' last terms; the tail; and the formula's next term, with no peak narrower than root X.
        error = 4 * (halves * np.abs(heights @ TO_SERIES[:, -2:])).sum() + heights[-1, -1] / parts.least_decay
        error += np.max(weights[_ONE_BY_ONE // 2 :] / missed[_ONE_BY_ONE // 2 :] ** 1.5) / 200
        error = float(error / ends[-1] + 4 * parts.noise)
        if not error < _MOST_ERROR:
            return None
        masses = np.append(weights[:_ONE_BY_ONE], halves * heights * _INTEGRALS[:, -1])
        masses[_ONE_BY_ONE] += first_slope / 24
        return cls(head / ends[-1], edges, series / ends[-1], error, missed, masses / ends[-1])

    def quantiles(self, q: Floats) -> Floats:
        """The least numbers whose cdf reaches `q`, or NaN where the error leaves that in doubt."""
        settings = self.edges, self.series, self.head, self.error
        return threads.run(Crossing, [q], 1, *settings, workers=1, grain=math.prod(q.shape) + 1)[0][0]
