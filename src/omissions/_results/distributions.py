"""The posterior distributions of the number missed and of the total, with SciPy's frozen conventions."""

import numbers
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_floats, as_parameter, as_result, tails_outside
from omissions._arrays.dispatch import Deferring, adapted
from omissions._arrays.threads import Tally
from omissions._public import public
from omissions._results.engine import Engine, Probability, Summary
from omissions._results.warning import warn_about


def equal_tails(confidence: ArrayLike) -> tuple[Floats, Floats]:
    return tails_outside(np.asarray(as_parameter(confidence, "confidence", 0, 1)))


@public
class Distribution(Deferring):
    """The posterior of a whole number. Arguments broadcast with the counts.

    A moment that diverges is inf, with an `UndefinedWarning`. Probabilities and quantiles always exist.

    Examples
    --------
    >>> import omissions as om
    >>> missed = om.posterior(177, 265, 171).missed
    >>> missed.ppf(0.95), round(missed.pmf(0), 4)
    (9.0, 0.048)
    """

    def __init__(self, engine: Engine, name: Literal["missed", "total"], offset: Floats | float) -> None:
        self._engine, self._name, self._offset = engine, name, offset

    @property
    def _own_shape(self) -> tuple[int, ...]:
        return self._engine.shape

    def __repr__(self) -> str:
        return f"<posterior of {self._name}{f', shape {self._shape}' if self._shape else ''}>"

    def _moment(self, index: int, name: str) -> Floats:
        values = self._engine.estimate()[index]
        warn_about(Tally(values.size, diverged=int(np.isinf(values).sum())), name)
        return values

    def _summary(self, kind: Summary, order: float, name: str) -> Values:
        values, tally = self._engine.summary(kind, order)
        warn_about(tally, name)
        return as_result(values)

    def _probability(self, kind: Probability, value: ArrayLike, name: str) -> Floats:
        points = as_floats(value, name)
        # Whole numbers subtract exactly, but a fraction could round to a whole one.
        whole = np.floor(points)
        if kind == "logpmf":
            whole = np.where(whole < points, -np.inf, whole)
        return self._engine.probability(kind, np.asarray(whole - self._offset))

    def _quantiles(self, upper: bool, *q: Floats) -> list[Values]:
        ends = self._engine.quantiles(upper, *q)
        if self._name == "total":
            for end in ends:
                end += self._offset
        return [as_result(end) for end in ends]

    @adapted()
    def mean(self) -> Values:
        """The mean."""
        return as_result(self._moment(int(self._name == "total"), "mean"))

    @adapted()
    def std(self) -> Values:
        """The standard deviation."""
        return as_result(self._moment(2, "SD"))

    @adapted()
    def var(self) -> Values:
        """The variance."""
        return as_result(self._moment(2, "variance") ** 2)

    @adapted()
    def skew(self) -> Values:
        """The third central moment over the cube of the SD."""
        return self._summary("standardised", 3, "skewness")

    @adapted()
    def kurtosis(self) -> Values:
        """The excess kurtosis: the fourth central moment over the square of the variance, less 3."""
        return self._summary("standardised", 4, "kurtosis")

    @adapted()
    def moment(self, order: int) -> Values:
        """The raw moment of a whole `order`."""
        if not (isinstance(order, numbers.Real) and 0 <= order <= 1e15 and order % 1 == 0):
            raise ValueError(f"order must be a whole number from 0 up, not {order!r}")
        return self._summary(self._name, order, f"moment of order {int(order)}")

    @adapted()
    def mode(self) -> Values:
        """The most probable value; of two that tie, the larger."""
        return as_result(np.add(self._summary("mode", 0, "mode"), self._offset))

    def median(self) -> Values:
        """`ppf(0.5)`."""
        return self.ppf(0.5)

    @adapted("k")
    def logpmf(self, k: ArrayLike) -> Values:
        """The log of `pmf`, which stays finite where that underflows."""
        return as_result(self._probability("logpmf", k, "k"))

    @adapted("k")
    def pmf(self, k: ArrayLike) -> Values:
        """The chance of exactly `k`."""
        return as_result(np.minimum(np.exp(self._probability("logpmf", k, "k")), 1))

    @adapted("x")
    def cdf(self, x: ArrayLike) -> Values:
        """The chance of at most `x`."""
        return as_result(self._probability("cdf", x, "x"))

    @adapted("x")
    def sf(self, x: ArrayLike) -> Values:
        """The chance of more than `x`, accurate however small."""
        return as_result(self._probability("sf", x, "x"))

    @adapted("q")
    def ppf(self, q: ArrayLike) -> Values:
        """The smallest whole number whose `cdf` reaches `q`. At 0 it is one below the least possible."""
        return self._quantiles(False, as_floats(q, "q"))[0]

    @adapted("q")
    def isf(self, q: ArrayLike) -> Values:
        """The smallest whole number whose `sf` is at most `q`. Prefer it to `ppf` far into the upper tail."""
        return self._quantiles(True, as_floats(q, "q"))[0]

    @adapted("confidence")
    def interval(self, confidence: ArrayLike = 0.95) -> tuple[Values, Values]:
        """The equal-tailed credible interval, ends included."""
        low, high = self._quantiles(False, *equal_tails(confidence))
        return low, high

    @adapted(eager=True)
    def rvs(self, size: int | Sequence[int] | None = None, random_state: Any = None) -> Values:
        """Random draws. `random_state` is a seed, a `Generator` or a `RandomState`.

        They are int64, unless one is missing or too large, when they are float64.
        """
        own = self._engine.shape
        shape = own if size is None else tuple(np.atleast_1d(size).tolist())
        if len(shape) < len(own) or any(
            n not in (1, m) for n, m in zip(own[::-1], shape[::-1], strict=False)
        ):
            raise ValueError(f"size {shape} must end in the posterior's shape, {own}")
        legacy = isinstance(random_state, np.random.RandomState)
        uniform = (random_state if legacy else np.random.default_rng(random_state)).random(shape)
        draws = np.asarray(self._quantiles(False, np.asarray(np.maximum(uniform, 2.0**-54)))[0])
        if (draws < 2.0**63).all():
            draws = draws.astype(np.int64)
        return draws if draws.ndim else draws.item()
