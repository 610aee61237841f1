"""What a posterior is multiplied by: checks, and perhaps a prior. Every engine takes this one form."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays import threads
from omissions._arrays.coercion import Floats, common_shape
from omissions._core.checks.likelihood import MOST_DRAWS, LogChecks
from omissions.checks import Limits, Recheck, Sample

Check: TypeAlias = Sample | Recheck | Limits

# The fewest points that are worth a thread.
_GRAIN = 1 << 13


class Draw(NamedTuple):
    """A check other than limits, as the core reads it. It turned up `hits` missed items."""

    size: Floats
    hits: Floats
    rest: Floats
    detection: Floats

    @classmethod
    def of(cls, check: Sample | Recheck) -> "Draw":
        if isinstance(check, Sample):
            return cls(*map(np.asarray, (check.size, check.size - check.found, np.inf, 1.0)))
        return cls(*map(np.asarray, (check.size, check.relevant, check.rest, check.detection)))


@dataclass(frozen=True, eq=False)
class Weight:
    """The likelihood of the `checks`, times the ratio of `prior` to the engine's default prior.

    `log_ratio` gives the log of that ratio at any totals. `prior_weights.prior_weight` makes both.
    """

    checks: tuple[Check, ...] = ()
    prior: object = None
    log_ratio: Callable[[Floats], Floats] | None = None

    def __post_init__(self) -> None:
        if self.count > MOST_DRAWS:
            raise ValueError(
                f"a posterior takes at most {MOST_DRAWS} samples and rechecks, not {self.count}; add up "
                "those that are parts of one random draw"
            )

    def __mul__(self, other: "Weight") -> "Weight":
        if self.prior is not None and other.prior is not None:
            raise ValueError("a posterior has only one prior")
        with_prior = self if other.prior is None else other
        return Weight(self.checks + other.checks, with_prior.prior, with_prior.log_ratio)

    @property
    def count(self) -> int:
        """The number of draws."""
        return sum(not isinstance(check, Limits) for check in self.checks)

    @property
    def draws(self) -> list[Draw]:
        # Sorted, so that not even the rounding depends on the order in which checks were given.
        draws = (Draw.of(check) for check in self.checks if not isinstance(check, Limits))
        return sorted(draws, key=lambda draw: [column.tobytes() for column in draw])

    @property
    def limits(self) -> list[Floats]:
        """The least and the most missed that all the `Limits` allow."""
        given = [check for check in self.checks if isinstance(check, Limits)]
        least = functools.reduce(np.maximum, (each.least for each in given), 0.0)
        most = functools.reduce(np.minimum, (each.most for each in given if each.most is not None), np.inf)
        return [np.asarray(least), np.asarray(most)]

    @property
    def all_columns(self) -> list[Floats]:
        """Those that `load_checks` reads, in `_core/checks/likelihood.pyx`."""
        return [*self.limits, *(column for draw in self.draws for column in draw)]

    @property
    def columns(self) -> list[Floats]:
        """The same, or none if there are no checks."""
        return self.all_columns if self.checks else []

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the checks."""
        return common_shape(self.columns)

    def at(self, index: tuple[int, ...], shape: tuple[int, ...]) -> "Weight":
        """With the checks of one row only."""

        def own(check: Check) -> Check:
            given = {name: value for name, value in check._fields().items() if value is not None}
            return replace(check, **{name: np.broadcast_to(given[name], shape)[index] for name in given})

        return replace(self, checks=tuple(map(own, self.checks)))

    def support(self, found: Floats) -> tuple[Floats, Floats]:
        """The least and the most missed that the checks allow. If they allow none, the least is larger."""
        low, high = self.limits
        for size, hits, rest, detection in self.draws:
            most = np.where(detection == 1, rest - (size - hits), rest)
            most = np.where(np.isinf(rest) & (size - hits > found), -1, most)
            low, high = np.maximum(low, hits), np.minimum(high, most)
        return np.asarray(low), np.asarray(high)

    def log_at(self, found: ArrayLike, missed: ArrayLike, workers: int | None = 1) -> Floats:
        """The log of the whole weight, which is -inf where it is 0. All the arrays broadcast."""
        found, missed = np.asarray(found, np.float64), np.asarray(missed, np.float64)
        inputs = [found, *self.all_columns, missed]
        (logs,), _ = threads.run(LogChecks, inputs, 1, workers=workers, grain=_GRAIN)
        return logs if self.log_ratio is None else np.asarray(logs + self.log_ratio(found + missed))
