"""The likelihood of the number missed, X, under each graph and under them all.

The margin over a set S of lists depends on X only through the cell that none of S found, as
Gamma(X + offset of S) / Gamma(X + offset of the empty set). That ratio tends to a power of X. A graph's
powers are collected into one `decay` beforehand, so that nothing large cancels however far out X lies.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.graphs.mixture import Mixture, Shares
from omissions._models.graphical.graphs import decomposable
from omissions._models.graphical.pieces import Pieces
from omissions._models.regression.terms import Masks

# A thread is worth about this many likelihoods of one graph: some milliseconds.
_TERMS_PER_THREAD = 1 << 19
# From here on the likelihood is taken to fall as the complete graph's does, which in the end it must. The
# summation engine looks further out than this to learn which moments exist.
POWER_LAW_FROM = 2.0**170
# A piece this many SDs wide has a node within two SDs of any peak.
_SDS_PER_PIECE = 40
_STEPS = np.linspace(0, 1, 1024)


class Parts(NamedTuple):
    """What the core needs of one table. Far out, a graph's log likelihood is height - decay log X.

    `decays` are what each graph has beyond the `least_decay`, which is the complete graph's.
    """

    parents: NDArray[np.uint8]
    found: float
    offsets: Floats
    heights: Floats
    decays: Floats
    least_decay: float

    @classmethod
    def of(cls, lists: int, finds: Masks, counts: Floats, delta: float) -> Self:
        subsets, parents = np.arange(1 << lists), decomposable(lists)
        families = parents | (1 << np.arange(lists))
        # A row for each set of lists, with the counts of its margin's cells.
        margins = np.zeros((len(subsets), len(subsets)))
        np.add.at(margins, (subsets[:, None], subsets[:, None] & finds.astype(np.intp)), counts)
        unseen = margins[:, 0]
        weights = delta * 2.0 ** (lists - np.bitwise_count(subsets))
        seen = gammaln(margins[:, 1:] + weights[:, None]) - gammaln(weights)[:, None]

        def by_graph(values: Floats) -> Floats:
            return np.asarray((values[families] - values[parents]).sum(axis=1))

        heights = by_graph(seen.sum(axis=1) - gammaln(weights))
        least = delta * (len(subsets) - 1)
        decays = -(by_graph(unseen) + unseen[0]) - delta * (by_graph(weights / delta) + len(subsets) - 1)
        return cls(parents, unseen[0], unseen + weights, heights - heights[-1], decays, least)

    @property
    def noise(self) -> float:
        """The rounding in a log likelihood."""
        reference = float(self.offsets[0]) + 10
        return 8 * math.ulp(1) * (reference * math.log(reference) + float(np.abs(self.heights).max()))

    def mixture(self, missed: Floats, workers: int | None) -> Floats:
        """The log of the graphs' summed likelihood, apart from the `least_decay` that all share."""
        grain = max(_TERMS_PER_THREAD // (len(self.parents) + 8 * len(self.offsets)), 1)
        return threads.run(Mixture, [missed], 1, self, workers=workers, grain=grain)[0][0]

    def log_likelihood(self, missed: Floats, workers: int | None) -> Floats:
        return np.asarray(
            self.mixture(missed, workers) - self.least_decay * np.log1p(missed / self.offsets[0])
        )

    def shares(self, missed: Floats, masses: Floats) -> Floats:
        """Each graph's probability, if the numbers `missed` have these probabilities."""
        shares = np.zeros(len(self.parents))
        threads.run(Shares, [missed, masses], 0, self, shares, workers=1, grain=len(missed))
        return shares


@dataclass(frozen=True, eq=False)
class GraphLikelihood:
    """The log of the graphs' mean likelihood, up to a constant. Once fitted, it costs the same however many
    graphs there are.

    It is held as a function of log(X + `nudge`), in which it is smooth right down to X = 0.
    """

    pieces: Pieces
    nudge: float
    reference: float
    decay: float

    @classmethod
    def of(cls, parts: Parts, workers: int | None) -> Self:
        nudge, reference = min(float(parts.offsets.min()), 1), float(parts.offsets[0])
        edges = even_edges(parts.found, nudge, POWER_LAW_FROM, _SDS_PER_PIECE)
        pieces = Pieces.fitted(
            lambda places: parts.mixture(np.exp(places) - nudge, workers), edges, parts.noise
        )
        return cls(pieces.joined(parts.noise), nudge, reference, parts.least_decay)

    def nodes(self) -> Floats:
        """Numbers missed that lie closest where the likelihood changes most."""
        return np.exp(self.pieces.nodes()) - self.nudge

    def __call__(self, missed: Floats) -> Floats:
        return self.pieces(np.log(missed + self.nudge)) - self.decay * np.log1p(missed / self.reference)


def even_edges(found: float, first: float, last: float, sds_per_piece: float) -> Floats:
    """Logs of numbers missed, which lie at most so many SDs of any graph's peak apart.

    The curvature of a peak at X, as a function of log X, is at most the least of X, found and found^2 / X.
    """
    places = math.log(first) + math.log(last / first) * _STEPS
    sharpness = np.sqrt(found * np.exp(-np.abs(places - math.log(found)))) + 1 / 2
    sds = np.cumsum(sharpness) * (places[1] - places[0])
    pieces = math.ceil(sds[-1] / sds_per_piece)
    return np.asarray(np.interp(sds[0] + (sds[-1] - sds[0]) * (np.arange(pieces + 1) / pieces), sds, places))
