"""The calibrated model, which docs/calibrated-model.md writes out in full.

The number missed is Poisson. The log of its mean is what the table's readings say, moved and spread by as
much as such readings erred in real studies whose total is known. The check is that of Binette and Steorts
(2022).
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._data.counts import Counts
from omissions._data.occasions import Occasions
from omissions._data.tables import Tables
from omissions._errors import UndefinedWarning, warn
from omissions._models.calibrated.formula import Forecast, forecast
from omissions._models.calibrated.notes import Signs, notes_on
from omissions._models.calibrated.parameters import FITTED
from omissions._models.calibrated.readings import read_in_blocks, read_two
from omissions._models.dependence.mixture import mixture_posterior
from omissions._models.dependence.two_searches import two_searches
from omissions._models.model import Model, Offers
from omissions._models.paper.design import Prior, Search, resolve
from omissions._results.groups import Groups
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, Solution
from omissions._results.strata import own_where_alone, summed_counts
from omissions._results.warning import rows, warn_about
from omissions._results.withheld import Withheld


@dataclass(frozen=True)
class Calibrated(Model):
    """Allows for the dependence between lists that has been found in studies whose total is known.

    It takes any number of lists. With two it is `posterior(..., dependence="calibrated")`. If fewer than two
    lists found anything, the result is NaN, with an `UndefinedWarning`.

    Parameters
    ----------
    prior : optional
        What is known of the total from elsewhere, such as `priors.Uniform(0, limit)`.
    search : optional
        As in `estimate`. With three or more lists the model reads only the histories, and a note says that
        the design was not used.

    Examples
    --------
    >>> import omissions as om
    >>> cases = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    >>> om.fit(cases, om.models.Calibrated()).interval(0.95)
    (309.0, 2359.0)
    """

    prior: Prior = None
    search: Search = "exhaustive"

    _takes = (Tables, Occasions)
    _offers = Offers.POSTERIOR | Offers.PRIOR | Offers.SEARCH | Offers.CALIBRATION

    def _unsuited(self, tables: Tables | Occasions) -> str | None:
        # Two occasions tell who found what, if every animal was released.
        if isinstance(tables, Occasions) and not (tables.lists == 2 and tables.all_released):
            return "it needs to know which lists found each item, and a Schnabel table does not say"
        return None

    def _solve(self, tables: Tables | Occasions, workers: int | None) -> Solution:
        counts, search = tables.margins(), resolve(self.search, None, "auto", tables.lists).search
        is_exhaustive = all(each == "exhaustive" for each in search)
        # A prior or a design reshapes each stratum's posterior, which only draws can carry into their total.
        is_reshaped = self.prior is not None
        if isinstance(tables, Occasions) or tables.lists == 2:
            result = _of_two(counts, search, self.prior, workers)
            is_reshaped |= not is_exhaustive
            counts, unanswered = result._engine.counts, (counts.columns[0] == 0) | (counts.columns[1] == 0)
            notes = partial(_notes_on_two, counts, tables.names)
            summed = partial(_summed_two, result, workers)
        else:
            expected, signs = _forecast(tables, counts.found(), workers)
            result = _posterior(counts, expected, self.prior, workers)
            unanswered = tables.usable & ~signs.answered
            notes = partial(_notes_on_more, signs, counts, tables.names, is_exhaustive)
            summed = partial(_summed, result, expected, workers)
        if count := int(np.count_nonzero(unanswered)):
            warn(
                f"In {rows(count, unanswered.size)} fewer than two lists found anything, and one list cannot "
                "tell what it missed (NaN).",
                UndefinedWarning,
            )
        return Bayesian(
            _without(result, unanswered),
            notes,
            summed=None if is_reshaped else summed,
            shared_doubt=True,
        )


def _forecast(tables: Tables, found: Floats, workers: int | None) -> tuple[Forecast, Signs]:
    """Works a block at a time, so that only what the result keeps grows with the number of tables."""
    numbers = [np.empty(tables.shape) for _ in range(5)]
    signs = Signs.empty(tables.shape)
    for places, readings in read_in_blocks(tables, workers):
        part = forecast(readings, found.reshape(-1)[places], FITTED)
        parts = (*part.centres, *part.variances, part.scatter, *Signs.of(readings))
        for whole, values in zip((*numbers, *signs), parts, strict=True):
            whole.reshape(-1)[places] = values
    return Forecast(tuple(numbers[:2]), tuple(numbers[2:4]), numbers[4]), signs


def _of_two(counts: Counts, search: Search, prior: Prior, workers: int | None) -> Posterior:
    engine, design = two_searches(counts, search, prior, "calibrated", "auto", workers, "nan")
    warn_about(engine.without_posterior())
    return Posterior(engine, design.search, design.prior, "calibrated")


def _posterior(counts: Counts, expected: Forecast, prior: Prior, workers: int | None) -> Posterior:
    return mixture_posterior(counts, expected.normals(), prior, workers, dependence="calibrated")


def _without(result: Posterior, unanswered: NDArray[np.bool_]) -> Posterior:
    if not unanswered.any():
        return result
    return Posterior(Withheld(result._engine, unanswered), result._design, result._prior, result._dependence)


def _notes_on_two(counts: Counts, names: tuple[str, ...]) -> tuple[Note, ...]:
    return notes_on(Signs.of(read_two(counts)), counts, names)


def _notes_on_more(
    signs: Signs, counts: Counts, names: tuple[str, ...], is_exhaustive: bool
) -> tuple[Note, ...]:
    unused = Note(
        "search_unused",
        "With three or more lists the calibrated model reads only which lists found each item, so it makes "
        "no use of how the searches were designed.",
    )
    return notes_on(signs, counts, names) + (() if is_exhaustive else (unused,))


def _summed(strata: Posterior, expected: Forecast, workers: int | None, groups: Groups) -> Posterior:
    return _posterior(summed_counts(strata, groups), expected.summed(groups), None, workers)


def _summed_two(strata: Posterior, workers: int | None, groups: Groups) -> Posterior:
    counts, totals = strata._engine.counts, summed_counts(strata, groups)
    return own_where_alone(
        groups,
        lambda: _of_two(totals, "exhaustive", None, workers),
        lambda: _summed(strata, forecast(read_two(counts), counts.found(), FITTED), workers, groups),
    )
