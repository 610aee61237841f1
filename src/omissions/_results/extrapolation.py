"""What another amount of effort would find."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from omissions._arrays.coercion import Floats, Values, as_level, as_result, common_shape
from omissions._arrays.dispatch import Deferring, adapted, in_memory
from omissions._arrays.display import as_html, describe
from omissions._public import public
from omissions._results.note import Note


class Forecast(NamedTuple):
    """At each `effort`, the items expected and the variance of the actual number, on `df` degrees of freedom.

    The study itself `spent` an effort and `seen` some items. What is found lies from `least` to `most`.
    """

    effort: Floats
    found: Floats
    added: Floats
    variance: Floats
    df: Floats
    least: Floats
    most: Floats
    spent: Floats
    seen: Floats
    notes: tuple[Note, ...]

    def interval(self, level: Floats) -> tuple[Floats, Floats]:
        """One more than the items gained, or lost, is log-normal. The ends are rounded outwards."""
        size, sign = np.abs(self.added) + 1, np.where(self.effort < self.spent, -1, 1)
        factor = np.exp(-stdtrit(self.df, (1 - level) / 2) * np.sqrt(np.log1p(self.variance / size**2)))
        near = self.seen + sign * np.maximum(np.floor(size / factor - 1), 0)
        far = self.seen + sign * np.ceil(size * factor - 1)
        low, high = (np.clip(end(near, far), self.least, self.most) for end in (np.minimum, np.maximum))
        return low, high


@public
class Extrapolation(Deferring):
    """How many different items a study would have after another amount of effort. `extrapolate` makes one."""

    def __init__(self, curve: Callable[[Floats], Forecast], effort: Floats, unit: str) -> None:
        self._curve, self._forecast, self._unit = curve, curve(effort), unit

    @property
    def _own_shape(self) -> tuple[int, ...]:
        return self._forecast.found.shape

    def _copy(self, values: Floats) -> Values:
        return as_result(np.array(np.broadcast_to(values, self._own_shape)))

    @property
    @adapted()
    def effort(self) -> Values:
        """The total number of sightings, or of occasions or lists."""
        return self._copy(self._forecast.effort)

    @property
    @adapted()
    def found(self) -> Values:
        """The number of different items expected, with those that were already found."""
        return self._copy(self._forecast.found)

    @property
    @adapted()
    def added(self) -> Values:
        """How many more that is than were found. With less effort it is negative."""
        return self._copy(self._forecast.added)

    @adapted("level")
    def interval(self, level: ArrayLike = 0.95) -> tuple[Values, Values]:
        """The whole numbers `(low, high)` between which this study's `found` would lie."""
        common_shape([self._forecast.found, levels := as_level(level)])
        low, high = self._forecast.interval(levels)
        return as_result(np.asarray(low)), as_result(np.asarray(high))

    @property
    def notes(self) -> tuple[Note, ...]:
        """What should make you doubt the result. A lazy one is computed."""
        return tuple(in_memory(self)[0]._forecast.notes)

    def plot(self, ax: Any = None, *, level: float = 0.95) -> Any:
        """Draw the items found against the effort, for one table, and return the Axes."""
        # A call up the layers, made only on use: it needs matplotlib.
        plots = importlib.import_module("omissions._reports.discovery_curve")
        return plots.plot_curve(in_memory(self)[0], ax, level)

    def _view(self) -> dict[str, Values]:
        low, high = self.interval()
        return {"effort": self.effort, "found": self.found, "added": self.added, "low": low, "high": high}

    def __repr__(self) -> str:
        return describe("Extrapolation", self._view())

    def _repr_html_(self) -> str:
        return as_html("Extrapolation, with the 95% interval for the number found", self._view())
