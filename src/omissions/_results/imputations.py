"""One answer from the fits to several imputations of the same data."""

import math
from functools import partial

import numpy as np

from omissions._results.mixed import Mixed
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Axes, Bayesian, PointEstimate, Solution, notes_of
from omissions._results.strata import log_interval, standard_errors

_UNEQUAL = Note(
    "unequal_found",
    "The imputations found different numbers of items. The least of them is given as the number found, and "
    "the number missed is the total less that.",
)
_UNANSWERED = Note("no_mixture", "An imputation has no finite estimate, so their mixture has none.")


def mix(solution: Solution, axes: Axes) -> Solution:
    if isinstance(solution, PointEstimate):
        return _by_rubins_rules(solution, axes)
    parts = solution.posterior
    engine = Mixed(parts._engine, tuple(sorted(axis - len(parts._shape) for axis in axes)))
    mixed = Posterior(engine, parts._design, parts._prior, parts._dependence)
    notes = notes_of(solution) + parts.notes + ((_UNEQUAL,) if (engine.surplus > 0).any() else ())
    if np.isnan(engine.probability("cdf", np.zeros(()))).any():
        notes += (_UNANSWERED,)
    return Bayesian(mixed, notes, shared_doubt=True)


def _by_rubins_rules(parts: PointEstimate, axes: Axes) -> PointEstimate:
    """Rubin (1987), section 3.1: the variance between imputations is added to that within them."""
    count = math.prod(parts.missed.shape[axis] for axis in axes)
    found, missed = np.asarray(parts.found.mean(axes)), np.asarray(parts.missed.mean(axes))
    with np.errstate(all="ignore"):
        within = np.square(standard_errors(parts)).mean(axes)
        between = (1 + 1 / count) * (parts.found + parts.missed).var(axes, ddof=1)
        df = np.where(between > 0, (count - 1) * (1 + within / between) ** 2, np.inf)
    sd = np.where(np.isinf(missed), np.inf, np.sqrt(within + between))
    notes = notes_of(parts) + (() if np.isfinite(missed).all() else (_UNANSWERED,))
    # The doubt may lie in the numbers found, and would then swamp the log of a small number missed.
    least = np.asarray(parts.found.min(axes))
    interval = partial(log_interval, least, missed + (found - least), sd, df=df)
    return PointEstimate(found, missed, sd, interval, notes)
