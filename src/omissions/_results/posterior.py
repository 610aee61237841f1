"""The whole posterior, whichever engine computes it."""

import importlib
import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_level, as_result
from omissions._arrays.dispatch import Deferring, adapted, in_memory
from omissions._arrays.display import as_html, describe
from omissions._arrays.frames import as_frame
from omissions._arrays.labels import row_name
from omissions._arrays.threads import Tally
from omissions._public import public
from omissions._results.distributions import Distribution
from omissions._results.engine import Engine
from omissions._results.recall import Recall
from omissions._results.row_notes import cause_codes, most_allowed, row_notes
from omissions._results.warning import warn_about

_SUMMARY = ("found", "missed", "sd", "total", "total_low", "total_high", "recall", "error", "most_allowed")


@public
class Posterior(Deferring):
    """What the counts and the prior say about the total. `posterior` and `multi_posterior` make one.

    It holds its own copy of the counts.
    """

    def __init__(self, engine: Engine, design: Any = None, prior: Any = None, dependence: Any = None) -> None:
        self._engine, self._design, self._prior, self._dependence = engine, design, prior, dependence
        self._counted: Floats | None = None

    @property
    def _own_shape(self) -> tuple[int, ...]:
        return self._engine.shape

    @property
    @adapted()
    def counts(self) -> tuple[Values, ...]:
        """`(n_a, n_b, n_ab)` for two searchers. For more, each one's size and then the number found."""
        columns = (np.broadcast_to(column, self._engine.shape) for column in self._engine.counts.columns)
        return tuple(as_result(column.astype(np.float64)) for column in columns)

    @property
    def design(self) -> tuple[Any, ...] | None:
        """How each searcher searched, as `search` takes it. It is None if the model has no such choice."""
        design = self._as_given("search", self._design)
        return None if design is None else tuple(design)

    @property
    def prior(self) -> Any:
        """The prior on the total."""
        return self._as_given("prior", self._prior)

    @property
    def dependence(self) -> Any:
        """What was assumed of the dependence between the searches, or None if they are independent."""
        return self._as_given("dependence", self._dependence)

    @property
    def _found(self) -> Floats:
        if self._counted is None:
            self._counted = np.broadcast_to(self._engine.counts.found(), self._engine.shape)
        return self._counted

    @property
    @adapted()
    def found(self) -> Values:
        """The number of different items found."""
        return as_result(self._found.copy())

    @property
    @adapted()
    def missed(self) -> Distribution:
        """The distribution of the number that no searcher found."""
        return Distribution(self._engine, "missed", 0.0)

    @property
    @adapted()
    def total(self) -> Distribution:
        """The distribution of found + missed."""
        return Distribution(self._engine, "total", self._found)

    @property
    @adapted()
    def recall(self) -> Recall:
        """The distribution of found / total."""
        return Recall(self._engine, self._found)

    @property
    def method(self) -> str:
        """How it is computed: "closed" or "numeric"."""
        return self._engine.method

    @property
    @adapted()
    def error(self) -> Values:
        """For each row, the estimated relative error of the summed mass, mean and variance; 0 if closed."""
        return as_result(self._engine.error())

    def summary(self, level: ArrayLike = 0.95) -> Any:
        """A pandas DataFrame with a row for each posterior, and the columns that the command reports.

        `missed`, `total` and `recall` are means, `total_low` and `total_high` are the equal-tailed interval
        at `level`, and `note` says why a value is missing or doubtful. A lazy posterior is computed.
        """
        frame = as_frame(dict(zip(_SUMMARY, self._summary(level), strict=True)), "Posterior.summary")
        codes = cause_codes(frame, frame.pop("error"), frame.pop("most_allowed"))
        return frame.assign(note=np.array([*map(str, row_notes())], object)[codes])

    @adapted("level")
    def _summary(self, level: ArrayLike) -> tuple[Values, ...]:
        low, high = self.total.interval(as_level(level))
        missed, total, sd = self._engine.estimate()
        recall, tally = self._engine.summary("recall")
        diverged = Tally(sd.size, no_mean=int(np.isinf(missed).sum()), diverged=int(np.isinf(sd).sum()))
        warn_about(replace(diverged, unconverged=tally.unconverged, worst_error=tally.worst_error))
        most = np.asarray(most_allowed(self._prior), np.float64)
        return tuple(np.broadcast_arrays(self._found, missed, sd, total, low, high, recall, self.error, most))

    def plot(self, ax: Any = None, *, level: float = 0.95) -> Any:
        """Draw the posterior with its interval, or one interval for each row, and return the Axes."""
        # The one call up the layers, made only on use: `plots` needs matplotlib.
        plots = importlib.import_module("omissions._reports.plots")
        bare, labels = in_memory(self)
        named = labels and math.prod(self._shape) <= plots.MAX_ROWS
        names = [row_name(labels, index) for index in np.ndindex(self._shape)] if named else None
        return plots.plot_posterior(bare, ax, level=level, labels=names)

    @adapted()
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
