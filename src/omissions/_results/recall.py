"""The posterior distribution of recall, found / N."""

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_floats, as_result
from omissions._arrays.dispatch import Deferring, adapted
from omissions._errors import UndefinedWarning, warn
from omissions._public import public
from omissions._results.distributions import equal_tails
from omissions._results.engine import Engine
from omissions._results.warning import rows, warn_about


@public
class Recall(Deferring):
    """The posterior of the share of all items that was found. It is NaN where nothing was found.

    Examples
    --------
    >>> import omissions as om
    >>> round(om.posterior(177, 265, 171).recall.sf(0.97), 3)
    0.949
    """

    def __init__(self, engine: Engine, found: Floats) -> None:
        self._engine, self._counted = engine, found

    @property
    def _own_shape(self) -> tuple[int, ...]:
        return self._engine.shape

    def __repr__(self) -> str:
        return f"<posterior of recall{f', shape {self._shape}' if self._shape else ''}>"

    def _found(self) -> Floats:
        empty = self._counted == 0
        if count := int(empty.sum()):
            warn(
                f"In {rows(count, empty.size)} nothing was found, so there may be nothing to find, and "
                "recall is undefined (NaN) under any prior. Use the distribution of missed.",
                UndefinedWarning,
            )
        return np.where(empty, np.nan, self._counted) if count else self._counted

    def _most_missed(self, recall: ArrayLike) -> Floats:
        """The largest number missed that leaves found / N, as a float, above `recall`."""
        found, share = self._found(), as_floats(recall, "x")
        with np.errstate(all="ignore"):
            total = np.floor(found / np.maximum(share, 0) + 1)
            for _ in range(2):
                total = total - (found / total <= share) * np.isfinite(total)
        return np.asarray(total - found)

    def _quantiles(self, *q: Floats) -> list[Values]:
        # Recall falls as N rises, so its cdf reaches q at the first N whose sf is below q.
        found = self._found()
        below = [
            np.where((part > 0) & (part < 1), np.maximum(np.nextafter(part, 0), 5e-324), part) for part in q
        ]
        ends = self._engine.quantiles(True, *below)
        # At q = 1, isf is one below the least possible.
        return [as_result(found / (found + (end + (part == 1)))) for end, part in zip(ends, q, strict=True)]

    @adapted()
    def mean(self) -> Values:
        """The mean, which exists even where that of the total does not."""
        self._found()
        values, tally = self._engine.summary("recall")
        warn_about(tally)
        return as_result(values)

    def median(self) -> Values:
        """`ppf(0.5)`."""
        return self.ppf(0.5)

    @adapted("x")
    def cdf(self, x: ArrayLike) -> Values:
        """The chance that at most the share `x` was found."""
        return as_result(self._engine.probability("sf", self._most_missed(x)))

    @adapted("x")
    def sf(self, x: ArrayLike) -> Values:
        """The chance that more than the share `x` was found."""
        return as_result(self._engine.probability("cdf", self._most_missed(x)))

    @adapted("q")
    def ppf(self, q: ArrayLike) -> Values:
        """The smallest possible recall whose `cdf` reaches `q`."""
        return self._quantiles(as_floats(q, "q"))[0]

    @adapted("confidence")
    def interval(self, confidence: ArrayLike = 0.95) -> tuple[Values, Values]:
        """The equal-tailed credible interval, ends included."""
        low, high = self._quantiles(*equal_tails(confidence))
        return low, high
