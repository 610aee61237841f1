"""The whole posterior, for two searchers or many."""

import importlib
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._advice import warn_about
from omissions._columns import Floats, Values, as_result
from omissions._counts import Counts, Invalid, many_lists, two_lists
from omissions._design import Design, Method, Prior, Search, resolve
from omissions._display import describe
from omissions._distributions import Distribution
from omissions._engines import Closed, Engine, Summed
from omissions._recall import Recall


class Posterior:
    """What the counts and the prior say about the total. `posterior` and `multi_posterior` make one.

    It holds its own copy of the counts.
    """

    def __init__(self, engine: Engine, prior: Prior) -> None:
        self._engine, self._prior = engine, prior

    @cached_property
    def _found(self) -> Floats:
        return np.broadcast_to(self._engine.counts.found(), self._engine.shape)

    @property
    def _counts(self) -> tuple[Floats, ...] | None:
        counts = self._engine.counts
        columns = (np.broadcast_to(column, self._engine.shape) for column in counts.columns)
        return tuple(column.astype(np.float64, copy=False) for column in columns) if counts.paired else None

    @property
    def found(self) -> Values:
        """The number of different items found."""
        return as_result(self._found.copy())

    @property
    def missed(self) -> Distribution:
        """The distribution of the number that no searcher found."""
        return Distribution(self._engine, "missed", 0.0)

    @property
    def total(self) -> Distribution:
        """The distribution of found + missed."""
        return Distribution(self._engine, "total", self._found)

    @property
    def recall(self) -> Recall:
        """The distribution of found / total."""
        return Recall(self._engine, self._found)

    @property
    def method(self) -> str:
        """How it is computed: "closed" or "numeric"."""
        return "closed" if isinstance(self._engine, Closed) else "numeric"

    @property
    def error(self) -> Values:
        """For each row, the estimated relative error of the summed mass, mean and variance; 0 if closed."""
        if isinstance(self._engine, Closed):
            return as_result(np.zeros(self._engine.shape))
        return as_result(self._engine.summed[0][3].copy())

    def plot(self, ax: Any = None, *, level: float = 0.95) -> Any:
        """Draw the posterior with its interval, or one interval for each row, and return the Axes."""
        # The one call up the layers, made only on use: `plots` needs matplotlib.
        return importlib.import_module("omissions.plots").plot_posterior(self, ax, level=level)

    def __repr__(self) -> str:
        missed, _, sd = map(as_result, self._engine.estimate())
        values = {
            "found": self.found,
            "mean_missed": missed,
            "sd": sd,
            "prior": self._prior,
            "method": self.method,
        }
        return describe("Posterior", values)


def posterior(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    search: Search = "exhaustive",
    prior: Prior = None,
    method: Method = "auto",
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Posterior:
    """The posterior distributions of the number missed, the total and recall.

    The arguments are as in `estimate`. A row whose posterior does not exist earns one
    `UndefinedWarning` here, and is NaN in everything computed from it.

    Examples
    --------
    >>> import omissions as om
    >>> om.posterior(177, 265, 171).missed.interval(0.95)
    (0.0, 10.0)
    """
    return _posterior(two_lists(n_a, n_b, n_ab), resolve(search, prior, method), workers, invalid)


def multi_posterior(
    sizes: ArrayLike,
    found: ArrayLike | None,
    *,
    search: Search = "exhaustive",
    prior: Prior = None,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Posterior:
    """The posterior from 2 to 64 searchers.

    Parameters
    ----------
    sizes : array_like
        How many items each searcher found, along the last axis.
    found : int or array_like
        How many different items they found between them.

    The other arguments are as in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> om.multi_posterior([16, 28, 20, 26, 23, 32], found=68).total.interval(0.95)
    (70.0, 82.0)
    """
    counts = many_lists(sizes, found)
    design = resolve(search, prior, "auto", counts.searchers)
    if counts.searchers == 2:
        n_a, n_b, union = counts.checked(invalid, workers)[0].columns
        counts = two_lists(n_a, n_b, n_a + n_b - union)
    return _posterior(counts, design, workers, invalid)


def _posterior(counts: Counts, design: Design, workers: int | None, invalid: Invalid) -> Posterior:
    engine: Engine
    if design.shift is not None:
        counts, tally = counts.checked(invalid, workers, design.shift)
        engine = Closed(counts, design.shift, workers)
    else:
        counts, tally = counts.checked(invalid, workers)
        engine = Summed(counts, design, tally.least_found, workers)
        # Moments warn when they are asked for.
        tally = replace(engine.summed[1], no_mean=0, diverged=0)
    warn_about(tally)
    return Posterior(engine, design.prior)
