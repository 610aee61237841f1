"""The whole posterior, whichever engine computes it."""

import importlib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._arrays.coercion import Floats, Values, as_level, as_result, common_shape
from omissions._arrays.dispatch import Deferring, adapted, in_memory
from omissions._arrays.display import as_html, describe
from omissions._arrays.frames import as_frame
from omissions._arrays.labels import row_name
from omissions._arrays.threads import Tally
from omissions._data.counts import Invalid
from omissions._errors import ConvergenceWarning, warn
from omissions._public import public
from omissions._results.check_errors import as_checks, impossible_rows, refuse_first
from omissions._results.distributions import Distribution
from omissions._results.engine import Engine
from omissions._results.note import Note
from omissions._results.recall import Recall
from omissions._results.row_notes import cause_codes, most_allowed, row_notes
from omissions._results.tolerance import TOLERANCE, WEIGHTED_TOLERANCE
from omissions._results.warning import warn_about
from omissions._results.weight import Check, Weight

_SUMMARY = ("found", "missed", "sd", "total", "total_low", "total_high", "recall", "error", "most_allowed")


class _Checked(NamedTuple):
    """How a posterior came from the one `before` any check."""

    before: "Posterior"
    weight: Weight
    impossible: NDArray[np.bool_]


@public
class Posterior(Deferring):
    """What the counts and the prior say about the total. `posterior` and `multi_posterior` make one.

    It holds its own copy of the counts.
    """

    def __init__(self, engine: Engine, design: Any = None, prior: Any = None, dependence: Any = None) -> None:
        self._engine, self._design, self._prior, self._dependence = engine, design, prior, dependence
        self._invalid: Invalid = "raise"
        self._counted: Floats | None = None
        self._checked: _Checked | None = None

    def _heeding(self, invalid: Invalid) -> Self:
        """Keep what the user wants of impossible rows, for `given`."""
        self._invalid = invalid
        return self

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
    def checks(self) -> tuple[Check, ...]:
        """All that it has been `given`."""
        return tuple(self._as_given("checks", self._checked.weight.checks if self._checked else ()))

    @property
    def _before(self) -> "Posterior":
        """The posterior without any check. This one must be in memory."""
        return self._checked.before if self._checked else self

    def given(self, *checks: Check, invalid: Invalid | None = None) -> "Posterior":
        """This posterior times the likelihood of the checks, in whatever order they come.

        Checks that cannot be true raise `InvalidCountsError`, or give NaN if `invalid` is "nan". By default
        `invalid` is as it was for the counts. `notes` says whether the model found a check very surprising.

        Examples
        --------
        >>> import omissions as om
        >>> p = om.posterior(177, 265, 171, dependence="calibrated")
        >>> p.given(om.checks.Sample(size=20, found=19)).missed.interval(0.95)
        (4.0, 70.0)
        """
        if invalid not in (None, "raise", "nan"):
            raise ValueError(f'invalid must be "raise" or "nan", not {invalid!r}')
        if not checks:
            return self
        result = self._given(as_checks(checks), invalid or self._invalid)
        if result._origin is not None:
            settings = (self._origin.settings if self._origin else {}) | {"checks": self.checks + checks}
            result._origin = replace(result._origin, settings=settings)
        return result

    @adapted()
    def _given(self, checks: Sequence[Check], invalid: Invalid) -> "Posterior":
        before = self._before
        weight = Weight((*self.checks, *checks))
        common_shape([np.broadcast_to(0.0, before._shape), *weight.columns])
        engine = before._engine.weighted(weight)
        impossible = impossible_rows(before._engine, engine, weight, self._prior)
        if invalid == "raise":
            refuse_first(impossible, weight, before._found)
        result = Posterior(engine, self._design, self._prior, self._dependence)._heeding(invalid)
        result._checked = _Checked(before, weight, impossible)
        if engine.method == "simulated":
            starved = _check_notes().too_few_draws(before._engine, engine) & ~impossible
            if starved.any():
                warn(_check_notes().sentence("few_draws", starved), ConvergenceWarning)
        return result

    def _causes(self) -> dict[str, NDArray[np.bool_]]:
        if self._checked is None:
            return {}
        before, weight, impossible = self._checked
        return dict(_check_notes().causes(before._engine, self._engine, weight, impossible))

    @property
    def notes(self) -> tuple[Note, ...]:
        """What should make you doubt the use of any checks. A lazy posterior is computed."""
        causes = in_memory(self)[0]._causes() if self.checks else {}
        return tuple(_check_notes().sentence(cause, where) for cause, where in causes.items() if where.any())

    @adapted()
    def log_marginal(self) -> Values:
        """The log of the chance of the counts and of any checks: the denominator of the paper's equation 6.

        It needs independent searches and a proper prior. The counts favour the prior that makes it larger.
        """
        return as_result(self._engine.log_marginal())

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

    @property
    @adapted()
    def _excess_error(self) -> Values:
        """`error` where it is more than is promised, and 0 elsewhere."""
        error = self._engine.error()
        is_papers = self._checked is None and (
            self._dependence is None or np.array_equal(self._dependence, 1)
        )
        promised = np.inf if self.method == "simulated" else TOLERANCE if is_papers else WEIGHTED_TOLERANCE
        return as_result(np.where(error > promised, error, 0))

    def summary(self, level: ArrayLike = 0.95) -> Any:
        """A pandas DataFrame with a row for each posterior, and the columns that the command reports.

        `missed`, `total` and `recall` are means, `total_low` and `total_high` are the equal-tailed interval
        at `level`, and `note` says why a value is missing or doubtful. A lazy posterior is computed.
        """
        columns = dict(zip((*_SUMMARY, "of_checks"), self._summary(level), strict=True))
        frame = as_frame(columns, "Posterior.summary")
        codes = cause_codes(frame, frame.pop("error"), frame.pop("most_allowed"))
        notes, of_checks = (
            np.array([*map(str, row_notes())], object)[codes],
            frame.pop("of_checks").to_numpy(),
        )
        if of_checks.any():
            notes = np.where(of_checks, _check_notes().row_texts()[of_checks.astype(np.intp)], notes)
        return frame.assign(note=notes)

    @adapted("level")
    def _summary(self, level: ArrayLike) -> tuple[Values, ...]:
        low, high = self.total.interval(as_level(level))
        missed, total, sd = self._engine.estimate()
        recall, tally = self._engine.summary("recall")
        diverged = Tally(sd.size, no_mean=int(np.isinf(missed).sum()), diverged=int(np.isinf(sd).sum()))
        warn_about(replace(diverged, unconverged=tally.unconverged, worst_error=tally.worst_error))
        most = np.asarray(most_allowed(self._prior), np.float64)
        of_checks = _check_notes().first_cause(self._causes()) if self._checked else 0.0
        columns = self._found, missed, sd, total, low, high, recall, self._excess_error, most, of_checks
        return tuple(np.broadcast_arrays(*columns))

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
        settings: dict[str, object] = {"prior": prior, "method": self.method}
        if self._checked:
            settings["checks"] = len(self.checks) if self._is_lazy else list(self._checked.weight.checks)
        return {"found": self.found, "mean_missed": missed, "sd": sd}, settings

    def __repr__(self) -> str:
        columns, settings = self._view()
        return describe("Posterior", columns | settings)

    def _repr_html_(self) -> str:
        columns, settings = self._view()
        return as_html(describe("Posterior", settings), columns)


def _check_notes() -> Any:
    """Loaded on use, since it needs `scipy.special`, which would slow `import omissions`."""
    return importlib.import_module("omissions._results.check_notes")
