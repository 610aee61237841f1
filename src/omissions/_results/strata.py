"""Adds up strata, for any model. docs/strata.md explains the methods and measures them."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, pdtr, stdtrit

from omissions._arrays.coercion import Floats
from omissions._core.common.counts import LARGEST_COUNT
from omissions._data.counts import Counts
from omissions._errors import UndefinedWarning, warn
from omissions._options import option
from omissions._results.added_draws import added_draws
from omissions._results.drawn import Drawn
from omissions._results.either import Either
from omissions._results.engine import Engine
from omissions._results.groups import Groups
from omissions._results.mixed import Mixed
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, PointEstimate, Solution, notes_of
from omissions._results.weight import Weight
from omissions._results.withheld import Withheld
from omissions.checks import Limits

# Below this expected overlap in each stratum, no estimate of the total is free of bias.
LEAST_OVERLAP = 4
# A stratum is sparser than the others if chance alone would give so few in under this share of studies.
_UNLIKELY = 0.01
# A stratum's own interval may pass that of its standard error by this share of its width, in logs.
_SLACK = 0.15
# A total is not below the sum of its strata's quantiles of this level.
FLOOR = 0.001

_IN_STEP = Note(
    "wide_total",
    "The strata share part of their doubt, and their errors were added as if they all went one way. The "
    "total's interval is therefore wider than it need be.",
)


def overlap_of(counts: Counts) -> Floats:
    """The finds beyond each item's first. For two lists that is `n_ab`."""
    *sizes, last = counts.columns
    return np.asarray(last if counts.paired else sum(sizes) - last, np.float64)


def summed_counts(posterior: Posterior, groups: Groups) -> Counts:
    counts = posterior._engine.counts
    return Counts(tuple(map(groups.add, counts.columns)), counts.paired)


def own_where_alone(
    groups: Groups, own: Callable[[], Posterior], total: Callable[[], Posterior]
) -> Posterior:
    """A single stratum is its own total. `own` treats each total's counts as those of one stratum."""
    alone = np.asarray(groups.sizes == 1)
    if alone.all():
        return own()
    result = total()
    return _with_engine(result, Either(alone, own()._engine, result._engine)) if alone.any() else result


def add(solution: Solution, overlap: Floats | None, of_lists: bool, groups: Groups) -> Solution:
    """The totals. A posterior of lists need not be told its `overlap`."""
    if isinstance(solution, PointEstimate):
        assert overlap is not None
        return _add_estimates(solution, overlap, of_lists, groups)
    strata = solution.posterior
    overlap = np.broadcast_to(
        overlap_of(strata._engine.counts) if overlap is None else overlap, groups.strata
    )
    medians, floors = strata._engine.quantiles(False, np.asarray(0.5), np.asarray(FLOOR))
    if solution.summed:
        total = at_least(solution.summed(groups), groups.add(floors))
    else:
        draws = added_draws(strata._engine, groups, solution.shared_doubt)
        total = _with_engine(strata, Drawn(summed_counts(strata, groups), draws))
    # However it was computed, a total has no answer if one of its parts has none.
    if (unanswered := groups.any(np.isnan(medians))).any():
        total = _with_engine(total, Withheld(total._engine, unanswered))
    notes = _notes(overlap, medians, of_lists, groups)
    if not solution.summed and (groups.sizes > 1).any():
        low, high = total._engine.quantiles(False, np.asarray(0.16), np.asarray(0.84))
        notes += _bias_notes(medians, (high - low) / 2, overlap, groups)
        notes += (_IN_STEP,) if solution.shared_doubt else ()
    # The calibrated model's notes are about its one reading of all the strata, which a report words itself.
    notes += (() if solution.shared_doubt else notes_of(solution)) + strata.notes
    return Bayesian(total, notes, shared_doubt=solution.shared_doubt)


def add_pooled(solution: Bayesian, sums: Floats) -> Bayesian:
    """The totals of strata that were fitted together, from the `sums` of all their blocks."""
    assert solution.pooling is not None
    total, notes = solution.pooling.total(sums), notes_of(solution)
    if np.isnan(total._found).any():
        notes += (Note("no_total", "A stratum has a missing count, so the total has no estimate."),)
    return Bayesian(total, notes, solution.details, shared_doubt=True)


def at_least(total: Posterior, floor: Floats) -> Posterior:
    """One very doubtful stratum can spread a log-normal total below the `floor`.

    What lies below it is moved up to it, which leaves every higher quantile as it was.
    """
    (low,) = total._engine.quantiles(False, np.asarray(0.025))
    if not (too_low := np.asarray(low < np.floor(floor))).any():
        return total
    engine, least = total._engine, np.where(too_low, np.floor(np.minimum(floor, LARGEST_COUNT - 1)), 0)
    at_and_above = Limits(least=np.stack([least, least + 1]), most=np.stack([least, least + np.inf]))
    shares = np.stack([engine.probability("cdf", least), engine.probability("sf", least)])
    raised = Mixed(engine.weighted(Weight((at_and_above,))), (-shares.ndim,), shares)
    return _with_engine(total, Either(too_low, raised, engine))


def _with_engine(like: Posterior, engine: Engine) -> Posterior:
    return Posterior(engine, like._design, like._prior, like._dependence)


def _add_estimates(strata: PointEstimate, overlap: Floats, of_lists: bool, groups: Groups) -> PointEstimate:
    found, missed, alone = groups.add(strata.found), groups.add(strata.missed), np.asarray(groups.sizes == 1)
    notes = _notes(overlap, strata.missed, of_lists, groups) + notes_of(strata)
    (low, high), each = strata.interval(np.asarray(0.95)), standard_errors(strata)
    sd = np.where(alone, groups.add(strata.sd), np.sqrt(groups.add(np.square(each))))
    notes += _bias_notes(strata.missed, sd, overlap, groups)
    least, most = log_interval(strata.found, strata.missed, each, np.asarray(0.95))
    with np.errstate(all="ignore"):
        slack = (most / least) ** _SLACK
        is_narrower = (low + 1 < least / slack) | (high - 1 > most * slack)
    if (groups.any(is_narrower | (np.isnan(high) & np.isfinite(strata.missed))) & ~alone).any():
        text = (
            "The total's interval rests on the strata's standard errors. Those do not carry all the doubt in "
            "this model's own intervals, so it may be too narrow."
        )
        notes += (Note("narrow_total", text),)
    interval = partial(
        _total_interval, strata.interval, partial(log_interval, found, missed, sd), groups, alone
    )
    return PointEstimate(found, missed, sd, interval, notes)


def standard_errors(estimates: PointEstimate) -> Floats:
    """An estimate of none missed has no standard error, though it may have an interval that implies one."""
    if not (unknown := np.isnan(estimates.sd) & (estimates.missed == 0)).any():
        return estimates.sd
    implied = (estimates.interval(np.asarray(0.95))[1] - estimates.found) / ndtri(0.975)
    return np.where(unknown, np.where(np.isnan(implied), 0, implied), estimates.sd)


def _total_interval(
    own: Callable[[Floats], tuple[Floats, Floats]],
    total: Callable[[Floats], tuple[Floats, Floats]],
    groups: Groups,
    alone: NDArray[np.bool_],
    level: Floats,
) -> tuple[Floats, Floats]:
    """It begins no lower than what the strata surely hold, and a single stratum keeps its own."""
    shape = np.broadcast_shapes(level.shape, groups.shape)
    low, high = (np.array(np.broadcast_to(end, shape)) for end in total(level))
    for each in np.unique(level[~np.isnan(level)]):
        floor = groups.add(own(np.asarray(max(each, 1 - 2 * FLOOR)))[0])
        np.copyto(low, floor, where=(low < floor) & (level == each))
        if alone.any():
            for end, theirs in zip((low, high), own(np.asarray(each)), strict=True):
                np.copyto(end, groups.add(theirs), where=alone & (level == each))
    return low, high


def log_interval(
    found: Floats, missed: Floats, sd: Floats, level: Floats, df: Floats | None = None
) -> tuple[Floats, Floats]:
    """Chao's (1987) interval, in which the number missed is log-normal, or log-Student with `df`."""
    z = ndtri((1 + level) / 2) if df is None else stdtrit(df, (1 + level) / 2)
    with np.errstate(all="ignore"):
        factor = np.exp(z * np.sqrt(np.log1p((sd / missed) ** 2)))
        low, high = np.where(missed == 0, 0, missed / factor), np.where(missed == 0, z * sd, missed * factor)
    endless = np.isinf(missed)
    return found + np.where(endless, 0, low), found + np.where(endless, np.inf, high)


def _notes(overlap: Floats, missed: Floats, of_lists: bool, groups: Groups) -> tuple[Note, ...]:
    """`missed` is that of each stratum."""
    notes = []
    pooling = f", or let them learn from each other with {option('pool', ...)}" if of_lists else ""
    if (lacking := ~np.isfinite(missed)).any():
        text = (
            f"A stratum has no finite estimate, so the total has none. That is so of "
            f"{int(lacking.sum()):,} of the {lacking.size:,} strata."
        )
        # A count that is missing has no remedy here, and was no surprise.
        if (lacking & ~np.isnan(overlap)).any():
            text += f" Merge them with similar strata{pooling}."
            warn(text, UndefinedWarning)
        notes.append(Note("no_total", text))
    if overlap.size and _sparse(np.nan_to_num(overlap, nan=np.inf), groups):
        few = int((overlap < LEAST_OVERLAP).sum())
        cause = (
            f"the lists share fewer than {LEAST_OVERLAP} items" if of_lists else "the counts say too little"
        )
        text = (
            f"In {few:,} of {overlap.size:,} strata {cause}. The total of such strata is biased, and its "
            f"interval may miss. Merge them with similar strata{pooling}."
        )
        notes.append(Note("sparse_strata", text))
        warn(text, RuntimeWarning)
    return tuple(notes)


def _sparse(overlap: Floats, groups: Groups) -> bool:
    """Among many strata that each expect enough, a few fall short by chance. Those earn no warning."""
    if not (overlap < LEAST_OVERLAP).any():
        return False
    typical, strata = groups.spread(groups.median(overlap)), groups.spread(groups.sizes)
    few = np.minimum(overlap, LEAST_OVERLAP)
    unlikely = strata * pdtr(few, np.minimum(typical, 1e15)) < _UNLIKELY
    return bool(
        ((few < LEAST_OVERLAP) & ((typical < LEAST_OVERLAP) | unlikely | (strata < LEAST_OVERLAP))).any()
    )


def _bias_notes(missed: Floats, sd: Floats, overlap: Floats, groups: Groups) -> tuple[Note, ...]:
    """An estimate is typically out by one part in its overlap, and in the same direction in every stratum."""
    bias = groups.add(missed / np.maximum(overlap, 1))
    if not (np.isfinite(bias) & (bias > np.maximum(sd, 1) / 2) & (groups.sizes > 1)).any():
        return ()
    text = (
        "Each stratum's estimate has a small bias, and over these strata that may add up to a good part of "
        "the interval's width. Merge similar strata, or use the default model with its default prior."
    )
    return (Note("summed_bias", text),)
