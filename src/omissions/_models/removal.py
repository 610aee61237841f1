"""Removal sampling: each of k passes takes every item that is left with one chance, p.

With T caught in all, X missed and N = T + X, the items escape M = k X + sum((i - 1) c_i) times, where pass i
caught c_i. Carle and Strub (1978) give p a flat prior, which leaves the posterior

    prior(N) N! / X! * M! / (M + T + 1)!.

Before the prior this falls only as 1 / N, since a vast total and a tiny p can never be ruled out. Their
estimate is its mode. Zippin's (1956) is the least N with (N + 1/2) M^k < (X + 1/2) (M + T)^k. For both, with
p = T / (M + T) and q = 1 - p, the variance is N (1 - q^k) q^k / ((1 - q^k)^2 - (k p)^2 q^(k - 1)).
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from scipy.special import chdtri

from omissions import priors
from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.common.counts import MOST_SEARCHERS
from omissions._core.summed.removals import Deviances, RemovalEstimates
from omissions._data.counts import Counts
from omissions._data.removals import Passes
from omissions._errors import UndefinedWarning, warn
from omissions._models.model import Model, Offers
from omissions._models.notes import note_where, precision_notes
from omissions._models.paper.design import Prior, resolve
from omissions._models.paper.summed_engine import Summed, least_found
from omissions._models.removal_total import total_of_sites
from omissions._results.groups import Groups
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, PointEstimate, Solution
from omissions._results.strata import log_interval, summed_counts
from omissions._results.warning import warn_about

_METHODS = ("bayes", "carle-strub", "zippin")
# The fewest sites that are worth a thread.
_GRAIN = 1 << 9
# A fall of fewer standard errors than this could well be chance.
_CLEAR_FALL = 2
# The share of sites with a steady chance of capture that are called uneven all the same.
_FALSE_ALARMS = 0.01

_NO_POSTERIOR = (
    "The prior falls too slowly for removals, which can never rule out a vast total with a tiny chance of "
    "capture. Use one that falls at least as fast as 1/N, or that has an upper limit."
)


@dataclass(frozen=True)
class Removal(Model):
    """The model for `Removals`, in which every pass takes each item that is left with the same chance.

    Parameters
    ----------
    method : {"bayes", "carle-strub", "zippin"}
        "bayes" gives the exact posterior. The others are the classical estimates of those names.
    prior : optional
        As in `estimate`, for "bayes" only. The default is 1 / N, `PowerLaw(1)`. Under it the posterior has a
        median and an interval, but its mean and SD are infinite.

    Examples
    --------
    >>> import omissions as om
    >>> om.fit(om.Removals([77, 50, 37]), om.models.Removal("carle-strub")).total
    233.0
    """

    method: Literal["bayes", "carle-strub", "zippin"] = "bayes"
    prior: Prior = None

    _takes = (Passes,)

    def __post_init__(self) -> None:
        if not (isinstance(self.method, str) and self.method in _METHODS):
            raise ValueError(f'method must be "bayes", "carle-strub" or "zippin", not {self.method!r}')
        if self.prior is not None and self.method != "bayes":
            raise ValueError(f'the method {self.method!r} takes no prior; only "bayes" does')

    @property
    def _offers(self) -> Offers:
        return Offers.POSTERIOR | Offers.PRIOR if self.method == "bayes" else Offers.NOTHING

    def _unsuited(self, passes: Passes) -> str | None:
        if passes.lists > MOST_SEARCHERS:
            return f"it takes at most {MOST_SEARCHERS} passes; add them up in runs of equal length"
        return None

    def _solve(self, passes: Passes, workers: int | None) -> Solution:
        found = passes.found()
        counts = Counts((*(passes.catches[..., j] for j in range(passes.lists)), found), paired=False)
        notes = partial(_notes, passes, counts, workers)
        if self.method == "bayes":
            posterior, missing = self._posterior(counts, workers)
            summed = partial(self._summed, posterior, workers) if self.prior is None else None
            return Bayesian(posterior, partial(notes, missing), summed=summed)
        (missed, sd, chance), _ = threads.run(
            RemovalEstimates, counts.columns, 3, self.method == "zippin", workers=workers, grain=_GRAIN
        )
        interval, details = partial(log_interval, found, missed, sd), {"capture_chance": chance[()]}
        own = _estimate_notes(found, missed, sd)
        return PointEstimate(found, missed, sd, interval, partial(notes, own), details)

    def _posterior(self, counts: Counts, workers: int | None) -> tuple[Posterior, tuple[Note, ...]]:
        prior = priors.PowerLaw(1) if self.prior is None else self.prior
        design = replace(resolve("exhaustive", prior, "numeric", counts.searchers), removes=True)
        engine = Summed(counts, design, least_found(counts), workers)
        posterior = Posterior(engine, None, design.prior)
        if self.prior is None:
            return posterior, ()  # every site has one
        (missed, *_), tally = engine.summed
        if tally.improper:
            warn(_NO_POSTERIOR, UndefinedWarning)
        warn_about(replace(tally, improper=0, no_mean=0, diverged=0))
        text = _NO_POSTERIOR if tally.improper else "The prior rules out every total as large as the catch."
        return posterior, note_where(np.isnan(missed) & ~np.isnan(counts.found()), "no_posterior", text)

    def _summed(self, sites: Posterior, workers: int | None, groups: Groups) -> Posterior:
        as_one, _ = self._posterior(summed_counts(sites, groups), workers)
        return total_of_sites(sites._engine.counts, as_one, workers, groups)


def _estimate_notes(found: Floats, missed: Floats, sd: Floats) -> tuple[Note, ...]:
    return (
        *note_where(
            np.isinf(missed),
            "no_estimate",
            "Zippin's estimate does not exist: the larger the total, the better the model fits.",
        ),
        *note_where(
            sd == 0,
            "none_missed",
            "Only the first pass caught anything, so the standard error is 0. That does not show that "
            "nothing is left. The default method gives an interval.",
        ),
        *precision_notes(missed, sd, found),
    )


def _notes(passes: Passes, counts: Counts, workers: int | None, own: tuple[Note, ...]) -> tuple[Note, ...]:
    k, found = passes.lists, counts.found()
    # If the catches were level, each item would be as likely to be caught on any pass.
    fall, by_chance = found * (k - 1) / 2 - passes.escapes(), np.sqrt(found * (k * k - 1) / 12)
    (deviance,), _ = threads.run(Deviances, counts.columns, 1, workers=workers, grain=_GRAIN)
    return (
        *note_where(
            found == 0,
            "nothing_found",
            "Nothing was caught, so the catches say little of the total. The default prior takes it to be at "
            "least 1.",
        ),
        *note_where(
            (found > 0) & (fall <= 0),
            "no_depletion",
            "The catches do not fall from pass to pass, so they set no upper limit on the total. Any "
            "estimate comes from the model's assumptions alone. Make more passes, with equal effort.",
        ),
        *note_where(
            (fall > 0) & (fall < _CLEAR_FALL * by_chance),
            "weak_depletion",
            "The catches fall by no more than chance could explain, so the total may be far larger than the "
            "estimate. Make more passes, with equal effort.",
        ),
        *note_where(
            deviance > (chdtri(k - 2, _FALSE_ALARMS) if k > 2 else np.inf),
            "uneven_depletion",
            "The catches fall too unevenly for every pass to have had the same chance of taking each item. "
            "If the easy items went first, the estimate is too low.",
        ),
        *own,
    )
