"""The whole posterior, for two searchers or many."""

import importlib
import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._adapters.dispatch import Deferring, adapted, in_memory
from omissions._adapters.labels import row_name
from omissions._adapters.tables import as_frame
from omissions._advice import warn_about
from omissions._columns import Floats, Values, as_level, as_result
from omissions._counts import Counts, Invalid, many_lists, two_lists
from omissions._design import Design, Method, Prior, Search, resolve
from omissions._display import as_html, describe
from omissions._distributions import Distribution
from omissions._engines import Closed, Engine, Summed
from omissions._parallel import Tally
from omissions._recall import Recall
from omissions._tolerance import missed_tolerance

_SUMMARY = ("found", "missed", "sd", "total", "total_low", "total_high", "recall", "error")


class Posterior(Deferring):
    """What the counts and the prior say about the total. `posterior` and `multi_posterior` make one.

    It holds its own copy of the counts.
    """

    _engine: Engine

    def __init__(self, engine: Engine, prior: Prior) -> None:
        self._engine, self._prior = engine, prior
        self._counted: Floats | None = None

    @property
    def _found(self) -> Floats:
        if self._counted is None:
            self._counted = np.broadcast_to(self._engine.counts.found(), self._engine.shape)
        return self._counted

    @property
    @adapted
    def _counts(self) -> tuple[Floats, ...] | None:
        counts = self._engine.counts
        columns = (np.broadcast_to(column, self._engine.shape) for column in counts.columns)
        return tuple(column.astype(np.float64, copy=False) for column in columns) if counts.paired else None

    @property
    @adapted
    def found(self) -> Values:
        """The number of different items found."""
        return as_result(self._found.copy())

    @property
    @adapted
    def missed(self) -> Distribution:
        """The distribution of the number that no searcher found."""
        return Distribution(self._engine, "missed", 0.0)

    @property
    @adapted
    def total(self) -> Distribution:
        """The distribution of found + missed."""
        return Distribution(self._engine, "total", self._found)

    @property
    @adapted
    def recall(self) -> Recall:
        """The distribution of found / total."""
        return Recall(self._engine, self._found)

    @property
    def method(self) -> str:
        """How it is computed: "closed" or "numeric"."""
        return "closed" if isinstance(self._engine, Closed) else "numeric"

    @property
    @adapted
    def error(self) -> Values:
        """For each row, the estimated relative error of the summed mass, mean and variance; 0 if closed."""
        if isinstance(self._engine, Closed):
            return as_result(np.zeros(self._engine.shape))
        return as_result(self._engine.summed[0][3].copy())

    def summary(self, level: ArrayLike = 0.95) -> Any:
        """A pandas DataFrame with a row for each posterior, and the columns that the command reports.

        `missed`, `total` and `recall` are means, `total_low` and `total_high` are the equal-tailed interval
        at `level`, and `note` says why a value is missing or doubtful. A lazy posterior is computed.
        """
        frame = as_frame(dict(zip(_SUMMARY, self._summary(level), strict=True)), "Posterior.summary")
        notes = {
            "a count is missing or invalid": frame.found.isna(),
            "there is no posterior under this prior": frame.missed.isna(),
            "the mean and SD are infinite": np.isinf(frame.missed),
            "the SD is infinite": np.isinf(frame.sd),
            "nothing was found, so recall is undefined": frame.recall.isna(),
            "the summation missed its tolerance": missed_tolerance(frame.pop("error")),
        }
        codes = np.select(list(notes.values()), range(len(notes)), len(notes))
        return frame.assign(note=np.array([*notes, ""], object)[codes])

    @adapted
    def _summary(self, level: ArrayLike) -> tuple[Values, ...]:
        low, high = self.total.interval(as_level(level))
        missed, total, sd = self._engine.estimate()
        recall, tally = self._engine.summary("recall")
        diverged = Tally(sd.size, no_mean=int(np.isinf(missed).sum()), diverged=int(np.isinf(sd).sum()))
        warn_about(replace(diverged, unconverged=tally.unconverged, worst_error=tally.worst_error))
        return tuple(np.broadcast_arrays(self._found, missed, sd, total, low, high, recall, self.error))

    def plot(self, ax: Any = None, *, level: float = 0.95) -> Any:
        """Draw the posterior with its interval, or one interval for each row, and return the Axes."""
        # The one call up the layers, made only on use: `plots` needs matplotlib.
        plots = importlib.import_module("omissions.plots")
        bare, labels = in_memory(self)
        named = labels and math.prod(self._shape) <= plots.MAX_ROWS
        names = [row_name(labels, index) for index in np.ndindex(self._shape)] if named else None
        return plots.plot_posterior(bare, ax, level=level, labels=names)

    @adapted
    def _moments(self) -> tuple[Values, Values]:
        """The mean and SD of the number missed, without the warning that would clutter a view."""
        missed, _, sd = map(as_result, self._engine.estimate())
        return missed, sd

    def _view(self) -> tuple[dict[str, Values], dict[str, object]]:
        missed, sd = self._moments()
        # A lazy posterior has only the form of its prior at hand, without the rows of any array in it.
        prior = type(self._prior).__name__ if self._is_lazy else self._prior
        return {"found": self.found, "mean_missed": missed, "sd": sd}, {"prior": prior, "method": self.method}

    def __repr__(self) -> str:
        columns, settings = self._view()
        return describe("Posterior", columns | settings)

    def _repr_html_(self) -> str:
        columns, settings = self._view()
        return as_html(describe("Posterior", settings), columns)


@adapted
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


@adapted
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
