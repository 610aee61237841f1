"""Priors that the core cannot evaluate by name: `Table`, `Custom` and SciPy's distributions."""

import contextlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions import priors
from omissions._arrays.coercion import Floats
from omissions._core.summed.sampler import Sampler
from omissions._core.summed.summation import PRIOR_PARAMETERS
from omissions._models.paper import scipy_priors


@dataclass(frozen=True)
class CallablePrior:
    """A log prior by position, where position = N - `shift`, on the totals from `low` to `high`."""

    log_prior: Callable[[Floats], Floats]
    low: Floats
    high: Floats
    shift: Floats = field(default_factory=lambda: np.zeros(()))
    log_peak: float | None = None
    bound: float | None = None
    landmarks: Callable[[], Floats] | None = None
    is_smooth: bool = False
    # SciPy's own log density, which may be infinite where the support begins.
    log_density: Callable[[float], float] | None = None

    def without_pole(self) -> "CallablePrior":
        """Such a density gives its least total no probability, and the others theirs."""
        with np.errstate(all="ignore"):
            has_pole = self.log_density is not None and self.log_density(float(self.low)) == np.inf
        return replace(self, low=np.asarray(self.low + 1)) if has_pole else self

    def sampler(self, least_found: float) -> Sampler:
        """A callable is never asked about totals below all those found, where it may well be undefined."""
        low = np.min(np.ceil(np.maximum(self.low, least_found)) - self.shift, initial=np.inf)
        high = np.max(np.floor(self.high) - self.shift, initial=-np.inf)
        build = partial(
            Sampler, self.log_prior, float(low), float(high), log_peak=self.log_peak, bound=self.bound
        )
        if self.is_smooth and self.landmarks is not None:
            landmarks = self.landmarks()
            return build(landmarks, is_smooth=bool(landmarks.size and np.isfinite(landmarks).all()))
        sampler = build(np.empty(0))
        if self.landmarks is not None and (sampler.log_peak == -np.inf or high < np.inf):
            return build(self.landmarks())
        return sampler


def family_columns(family: priors._Family) -> list[Floats]:
    """The parameters as the core reads them, padded to their fixed number."""
    padding = [0.0] * (PRIOR_PARAMETERS - len(family.parameters))
    return [np.asarray(value) for value in (*family.parameters, *padding)]


def weight_of(prior: Any) -> priors._Family | CallablePrior:
    """What the core needs of any accepted prior. Anything else is refused."""
    if isinstance(prior, priors._Family | CallablePrior):
        return prior
    if isinstance(prior, priors._Named):
        weight = prior._weight()
        return weight if isinstance(weight, priors._Family) else weight_of(weight)
    if isinstance(prior, priors.Table):
        return _from_table(prior)
    if isinstance(prior, priors.Custom):
        scipy_priors.mend_pickling()  # the function may hold a distribution
        high = np.inf if prior.high is None else prior.high
        log_prior = partial(_checked, prior.log_weight, "Custom's log_weight")
        return CallablePrior(log_prior, np.asarray(prior.low), np.asarray(high))
    if scipy_priors.is_distribution(prior):
        return _from_scipy(scipy_priors.intact(prior))
    hint = "; call it, as in priors.Flat()" if isinstance(prior, type) else ""
    hint = "; wrap a function in priors.Custom" if callable(prior) and not hint else hint
    raise TypeError(
        f"prior must come from omissions.priors or be a frozen SciPy distribution, not {prior!r}{hint}"
    )


def _from_table(table: priors.Table) -> CallablePrior:
    """Several tables are laid end to end, and each row is shifted onto its own."""
    weights = table.weights
    length = weights.shape[-1]
    with np.errstate(divide="ignore"):
        logs = (np.log(weights) - np.log(weights.max(axis=-1, keepdims=True))).ravel()
    first, last = (weights > 0).argmax(axis=-1), length - 1 - (weights[..., ::-1] > 0).argmax(axis=-1)
    offsets = np.arange(0, weights.size, length).reshape(weights.shape[:-1])
    low, high, shift = (np.asarray(table.start + part, np.float64) for part in (first, last, -offsets))
    return CallablePrior(partial(_look_up, logs), low, high, shift, log_peak=0.0)


def _look_up(logs: Floats, positions: Floats) -> Floats:
    return logs[positions.astype(np.intp)]


def _from_scipy(prior: Any) -> CallablePrior:
    if scipy_priors.is_stock(prior):
        raise TypeError(
            f"a SciPy prior must be frozen: call stats.{prior.name} with its parameters, as in "
            "stats.norm(300, 50) or stats.poisson(300)"
        )
    try:
        low, high = (np.asarray(end, np.float64) for end in prior.support())
    except (AttributeError, TypeError):
        raise TypeError(
            f"a SciPy prior must be frozen and of one variable, as in stats.poisson(300), not {prior!r}"
        ) from None
    if low.ndim or high.ndim:
        raise ValueError("a SciPy prior must have scalar parameters; those of omissions.priors may be arrays")
    if np.isnan(low) or np.isnan(high):
        given = getattr(prior, "args", ()), getattr(prior, "kwds", {})
        raise ValueError("the SciPy prior's parameters are invalid: {} {}".format(*given))
    # SciPy's newer classes have both methods, whichever kind they are.
    kinds = {kind.__name__ for kind in type(prior).__mro__}
    discrete = "DiscreteDistribution" in kinds or not hasattr(prior, "logpdf")
    discrete |= hasattr(getattr(prior, "dist", None), "logpmf")
    density = prior.logpmf if discrete else prior.logpdf
    log_prior = partial(_checked, partial(_scipy_logs, density), "the SciPy prior")
    high = np.asarray(high if high <= 1e50 else np.inf)
    # No probability is above 1, whereas a density can be.
    bound, landmarks = 0.0 if discrete else None, partial(_scipy_landmarks, prior)
    low, is_smooth = np.asarray(np.maximum(low, 0)), scipy_priors.is_smooth(prior)
    return CallablePrior(
        log_prior, low, high, bound=bound, landmarks=landmarks, is_smooth=is_smooth, log_density=density
    )


def _scipy_logs(log_density: Callable[[Floats], Floats], totals: Floats) -> Floats:
    """The distribution is proper, so a NaN far out is only SciPy's formula overflowing."""
    logs = log_density(totals)
    return np.where(np.isnan(logs) & (totals > 2.0**53), -np.inf, logs)


def _scipy_landmarks(prior: Any) -> Floats:
    """Where the weight lies, for a distribution too narrow for the survey to see."""
    listed = getattr(getattr(prior, "dist", prior), "xk", None)
    if listed is not None:
        return np.asarray(listed - listed[0] + prior.support()[0], np.float64)
    with contextlib.suppress(RuntimeError, ValueError), warnings.catch_warnings(action="ignore"):
        median = float(prior.median())
        return np.array([np.floor(median), np.ceil(median)])
    return np.empty(0)


def _checked(log_weight: Callable[[Floats], ArrayLike], name: str, totals: Floats) -> Floats:
    """The function may change `totals`, so callers give it an array of its own."""
    # A scan's consecutive totals can be told again without a copy.
    is_run = totals.size > 1 and totals[-1] - totals[0] == totals.size - 1
    kept = totals[:1].copy() if is_run else totals.copy()
    with np.errstate(all="ignore"):
        logs = np.asarray(log_weight(totals))
    if logs.shape != totals.shape:
        raise ValueError(
            f"{name} must return one value for each total: given shape {totals.shape}, it returned "
            f"shape {logs.shape}"
        )
    if logs.dtype.kind not in "iuf":
        raise ValueError(f"{name} must return real log weights, not {logs.dtype}")
    if not logs.max(initial=0) < np.inf:
        index = (logs < np.inf).argmin()
        total = kept[0] + index if is_run else kept[index]
        raise ValueError(
            f"{name} returned {'NaN' if np.isnan(logs[index]) else '+inf'} at N = {total:.17g}; a "
            "log weight must be finite or -inf. If the prior ends before there, give Custom a low or a high"
        )
    return logs.astype(np.float64, copy=False)
