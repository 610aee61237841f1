"""Exact bounds from a check, which assume nothing of the searches.

The bound is the largest number missed under which so few finds, or fewer, have a chance above 1 - level.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays import threads
from omissions._arrays.coercion import Floats, Values, as_floats, as_level, as_result, at_index, tails_outside
from omissions._arrays.dispatch import adapted
from omissions._core.common.rows import Job
from omissions._core.draws.bounds import LeastSize, MostMissed
from omissions._data.counts import Invalid, count_fault, not_counts, raises
from omissions._data.data import whole
from omissions._errors import InvalidCountsError
from omissions._results.guarantee import Guarantee
from omissions.checks import Limits, Recheck, Sample

# The fewest rows that are worth a thread.
_GRAIN = 1 << 9


@adapted("found", "level")
def guarantee(
    found: ArrayLike,
    check: Sample | Recheck | Limits,
    level: ArrayLike = 0.95,
    *,
    sequential: bool = False,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Guarantee:
    """The most that can have been missed, from a random check alone. One search is enough.

    Parameters
    ----------
    found : int or array
        The different items that the searches found, without any that the check turned up.
    check : checks.Sample or checks.Recheck
        `checks.Limits` guarantees its own upper limit.
    level : float or array
        Whatever was missed, the bound is right in at least this share of all draws.
    sequential : bool
        Set this unless the size of the check was fixed beforehand. The bound is looser, but holds however
        often you looked at the result, and whenever you chose to stop.
    workers, invalid
        As in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> om.guarantee(271, om.checks.Sample(size=20, found=19))
    Guarantee(missed=72, recall=0.790087)
    """
    count = _count("found", found, invalid)
    if isinstance(check, Sample):
        rule = "the sample cannot hold more found items than the searches found"
        count = _unless(count < check.found, count, "found", rule, invalid)
        draw = (check.size - check.found, np.inf, 1.0)
        missed = _search(MostMissed, count, *draw, level, check.size, sequential, workers)
    elif isinstance(check, Recheck):
        draw = (check.relevant, check.rest, check.detection)
        missed = _search(MostMissed, count, *draw, level, check.size, sequential, workers)
    elif isinstance(check, Limits):
        missed = 0 * (count + check.least + as_level(level)) + (np.inf if check.most is None else check.most)
    else:
        raise TypeError(f"check must be a Sample, Recheck or Limits from omissions.checks, not {check!r}")
    with np.errstate(invalid="ignore"):
        recall = np.where(missed == 0, 1.0, count / (count + missed))
    return Guarantee(whole(as_result(missed)), as_result(recall))


@adapted("found", "recall", "level", "rest", "detection")
def plan_check(
    found: ArrayLike,
    recall: ArrayLike = 0.95,
    *,
    level: ArrayLike = 0.95,
    rest: ArrayLike | None = None,
    detection: ArrayLike = 1.0,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Values:
    """The least size of a check that guarantees `recall`, if it turns up nothing new.

    It is infinite if no size will do. A sample cannot show 95% recall when few items were found, and nor can
    a recheck whose `detection` is too low.

    Parameters
    ----------
    found : int or array
        The different items that the searches found.
    recall, level : float or array
        The target, and the level of the `guarantee`. A recall of exactly the target meets it.
    rest : int or array, optional
        The records that were rejected or never read. With it the size is that of a `checks.Recheck`, and
        without it that of a `checks.Sample`.
    detection : float or array
        The chance that a rechecker recognises an item.
    workers, invalid
        As in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> om.plan_check(271, 0.95), om.plan_check(271, 0.95, rest=7729)
    (51, 1398)
    """
    return size_needed(found, recall, level, rest=rest, detection=detection, workers=workers, invalid=invalid)


def size_needed(
    found: ArrayLike,
    recall: ArrayLike,
    level: ArrayLike,
    *,
    rest: ArrayLike | None = None,
    detection: ArrayLike = 1.0,
    finds: int = 0,
    sequential: bool = False,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Values:
    """`plan_check` for a check under way: its whole size, if it turns up no more than its `finds` so far."""
    target, chance = _share("recall", recall), _share("detection", detection)
    if rest is None and (chance < 1).any():
        raise ValueError("detection is for a recheck, so give rest too: the number of records to draw from")
    pool = np.inf if rest is None else _count("rest", rest, invalid)
    count = _count("found", found, invalid)
    return whole(
        as_result(_search(LeastSize, count, finds, pool, chance, level, target, sequential, workers))
    )


def _search(
    job: type[Job],
    found: Floats,
    finds: Any,
    rest: Any,
    detection: Any,
    level: ArrayLike,
    last: Any,
    sequential: bool,
    workers: int | None,
) -> Floats:
    error = 2 * tails_outside(as_level(level))[0]
    inputs = [np.asarray(each, np.float64) for each in (found, finds, rest, detection, error, last)]
    return threads.run(job, inputs, 1, bool(sequential), workers=workers, grain=_GRAIN)[0][0]


def _share(name: str, value: ArrayLike) -> Floats:
    share = as_floats(value, name)
    if (bad := ~((share > 0) & (share <= 1))).any():
        raise ValueError(f"{name} must be above 0 and at most 1, such as 0.95, not {share[bad][0]:g}")
    return share


def _count(name: str, value: ArrayLike, invalid: Invalid) -> Floats:
    count = as_floats(value, name)
    bad = not_counts(count)
    return _unless(bad, count, name, f"{name} {count_fault(count[bad][0])}" if bad.any() else "", invalid)


def _unless(bad: Any, count: Floats, name: str, rule: str, invalid: Invalid) -> Floats:
    """The count, which is NaN or an error where it is `bad`."""
    if raises(invalid) and bad.any():
        index = tuple(np.argwhere(bad)[0].tolist())
        value = np.broadcast_to(count, bad.shape)[index]
        raise InvalidCountsError(
            f"invalid counts{at_index(index)} ({name}={value:.16g}): {rule}", index, rule
        )
    return np.where(bad, np.nan, count) if bad.any() else count
