"""The hierarchical log-linear model with the lowest information criterion,

    -2 log-likelihood + coefficients x (2 for AIC, or log(found) for BIC),

among those whose estimate exists and is identified (Chan, Silverman and Vincent, 2021).

The bootstrap repeats the choice (Buckland, Burnham and Augustin, 1997). Each resample draws every count from
a Poisson distribution, chooses a model, and draws the number missed from a Poisson distribution about that
model's estimate. The interval spans both the percentiles of those draws and the chosen model's own interval.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.tables import Tables
from omissions._models.model import Model
from omissions._models.notes import Status, note_where
from omissions._models.regression.choice import Choice, choose, search_design
from omissions._models.regression.fitting import fit_rows, profile_interval
from omissions._models.regression.summary import coefficient_details, fit_notes
from omissions._models.regression.terms import generators, masks_of
from omissions._models.settings import check_whole
from omissions._progress import announce
from omissions._results.note import Note
from omissions._results.solutions import PointEstimate, Solution

_RESAMPLES_AT_ONCE = 100
# If more of the resamples than this have no estimate, they reach into the 95% interval.
_MANY_LOST = 0.025
# NumPy cannot draw from a Poisson distribution beyond 9e18, where the draw would hardly differ from its mean.
_LARGEST_MEAN = 1e18
_RIVALS_LISTED = 10
# A stepwise search costs about the fourth power of the number of lists. This much takes ten seconds.
_SLOW_WORK = 1e9


@dataclass(frozen=True)
class BestLogLinear(Model):
    """The log-linear model that fits best, with an interval that allows for its having been chosen.

    Up to five lists, every hierarchical model is tried. With more, terms are added and removed stepwise.
    The fit's `details["interactions"]` tells the choice.

    Parameters
    ----------
    criterion : {"bic", "aic"}
    resamples : int
        The size of the bootstrap. With 0 the interval ignores the choice.
    seed : int
        The same seed gives the same result, whatever `workers` is.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    >>> om.fit(h, om.models.BestLogLinear()).details["interactions"]
    (('A', 'B'), ('A', 'C'), ('B', 'C'))
    """

    criterion: Literal["bic", "aic"] = "bic"
    resamples: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        if self.criterion not in ("aic", "bic"):
            raise ValueError(f"criterion must be 'aic' or 'bic', not {self.criterion!r}")
        check_whole("resamples", self.resamples, 0, 10**7)
        check_whole("seed", self.seed, 0)

    def _unsuited(self, tables: Tables) -> str | None:
        if tables.lists < 3:
            return "two lists allow only one log-linear model, which is LogLinear()"
        return None

    def _is_slow(self, tables: Tables) -> bool:
        return tables.usable.size * (self.resamples + 1) * tables.lists**4 > _SLOW_WORK

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        shape, size = tables.shape, tables.usable.size
        # In one order, so that the draws do not depend on how the patterns were listed.
        order = np.argsort(finds := masks_of(tables.finds))
        design = search_design(tables.lists, finds[order])
        counts = tables.counts().reshape(size, len(finds))[:, order]
        chosen = np.zeros((max(size, 1), design.interactions.shape[1]), np.uint64)
        draws, passed_over = np.full((size, self.resamples), np.nan), np.zeros(size, bool)
        rivals: Counter[bytes] = Counter()
        for row in np.flatnonzero(counts.sum(axis=1) > 0):
            announce("Choosing a log-linear model", row / size)
            choice = choose(design, counts[row], self.criterion, workers)
            chosen[row], passed_over[row] = choice.chosen, choice.passed_over
            rivals = self._resample(choice, counts[row], draws[row], workers, (row / size, 1 / size))
        design = replace(design, interactions=chosen)
        fitted = fit_rows(design, counts, workers).shaped(shape)
        draws, exists = draws.reshape(*shape, self.resamples), fitted.status <= Status.SPARSE
        lost = (~np.isfinite(draws)).sum(axis=-1) > _MANY_LOST * self.resamples
        details: dict[str, Any] = {"interactions": np.empty(shape, object)}
        for place, terms in zip(np.ndindex(shape), chosen, strict=False):
            details["interactions"][place] = generators(terms, tables.names)
        if not shape:
            details = coefficient_details(design, counts, tables.names, shape, workers)
            details |= {
                "interactions": generators(chosen[0], tables.names),
                "choices": _shares(rivals, tables.names),
            }
        profile = partial(profile_interval, design, counts, fitted, workers)
        return PointEstimate(
            fitted.found,
            fitted.missed,
            np.where(exists & lost, np.inf, np.maximum(fitted.sd(), _spread(draws))),
            partial(_interval, profile, fitted.found, np.sort(draws)) if self.resamples else profile,
            fit_notes(fitted, tables.lists) + self._notes(passed_over, exists & lost),
            details,
            fitted.likelihood(tables.lists),
        )

    def _resample(
        self,
        choice: Choice,
        counts: Floats,
        draws: Floats,
        workers: int | None,
        progress: tuple[float, float],
    ) -> Counter[bytes]:
        """Fill `draws` with numbers missed, and count the models chosen. `progress` is a start and a span."""
        random, rivals = np.random.default_rng(self.seed), Counter[bytes]()
        for start in range(0, len(draws), _RESAMPLES_AT_ONCE):
            announce("Choosing a log-linear model", progress[0] + progress[1] * start / len(draws))
            part = draws[start : start + _RESAMPLES_AT_ONCE]
            resamples = random.poisson(counts, (len(part), len(counts))).astype(np.float64)
            part[:], chosen = choice.repeat(resamples, workers)
            drawable = part < _LARGEST_MEAN
            part[drawable] = random.poisson(part[drawable])
            rivals.update(terms.tobytes() for terms in np.sort(chosen))
        return rivals

    def _notes(self, passed_over: Any, lost: Any) -> tuple[Note, ...]:
        return (
            *note_where(
                passed_over,
                "passed_over",
                f"A model with a lower {self.criterion.upper()} was passed over, because on so sparse a "
                "table its estimate does not exist or is not identified. The total may be less certain than "
                "the interval shows.",
            ),
            *note_where(
                lost,
                "unstable",
                "In many resamples no model had an estimate, so the interval may have no upper end.",
            ),
            *note_where(
                np.array(not self.resamples),
                "choice_ignored",
                "With no resamples, the interval does not allow for the choice of model, and is too narrow.",
            ),
        )


def _shares(rivals: Counter[bytes], names: Sequence[str]) -> list[dict[str, Any]]:
    return [
        {
            "interactions": generators(np.frombuffer(terms, np.uint64).tolist(), names),
            "share": times / rivals.total(),
        }
        for terms, times in rivals.most_common(_RIVALS_LISTED)
    ]


def _spread(draws: Floats) -> Floats:
    """The SD of the finite draws, and 0 if there are none."""
    finite = np.isfinite(draws)
    number = np.maximum(finite.sum(axis=-1, keepdims=True), 1)
    deviations = draws - draws.sum(axis=-1, where=finite, keepdims=True) / number
    return np.asarray(np.sqrt((deviations**2 / number).sum(axis=-1, where=finite)))


def _interval(
    profile: Callable[[Floats], tuple[Floats, Floats]], found: Floats, draws: Floats, level: Floats
) -> tuple[Floats, Floats]:
    """`draws` are sorted. One that is NaN could be anything, so it counts against both ends."""
    low, high = profile(level)
    size, unknown = draws.shape[-1], np.isnan(draws).sum(axis=-1)
    outside = np.broadcast_to(np.nan_to_num((1 - level) / 2 * (size - 1)).astype(np.intp), np.shape(low))
    spread = np.broadcast_to(draws, (*outside.shape, size))
    least, most = (
        np.take_along_axis(spread, np.asarray(place)[..., None], axis=-1)[..., 0]
        for place in (np.maximum(outside - unknown, 0), size - 1 - outside)
    )
    least, most = np.where(outside < unknown, 0, least), np.where(np.isnan(most), np.inf, most)
    return np.minimum(low, found + least), np.maximum(high, found + most)
