"""What more effort, or less, would find (Colwell and others, 2012).

An effort E has found some items, f1 of them once, and Chao's bound on those missed is f0. Then m more find

    f0 (1 - A^m),  where A = E f0 / (E f0 + f1).

With less effort, an item that was seen x times is lost with the chance C(E - x, kept) / C(E, kept).

The interval is for what this same study would have. Its variance has three parts: the new items are a
Poisson count; their mean is in doubt, since f1 and f2 are such counts too; and lists differ in what they add,
by as much as the lists in hand differ in what each alone found.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays import threads
from omissions._arrays.coercion import Floats, as_floats, at_index, common_shape
from omissions._arrays.dispatch import adapted
from omissions._core.chao.bound import Rarefied
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._data.frequencies import Sightings
from omissions._data.tables import Tables
from omissions._models.chao import GRAIN, bound
from omissions._models.notes import Status, note_where, status_notes
from omissions._results.extrapolation import Extrapolation, Forecast

# Beyond this multiple of the effort, the curve leans on Chao's bound more than on the counts.
_TRUSTED_REACH = 3
# A list that is longer than this many times the longest so far is not of the same kind.
_LONGEST_LIKE_LIST = 2


class _Unit(NamedTuple):
    """One unit of effort finds between `least` and `most` items.

    `unevenness` is the relative variance, beyond chance, of what each unit alone found.
    """

    name: str
    unevenness: Floats
    least: Floats
    most: Floats


def extrapolate(
    data: Data, effort: ArrayLike, *, workers: int | None = None, invalid: Invalid = "raise"
) -> Extrapolation:
    """Predict how many different items would be found with more effort of the same kind, or with less.

    Parameters
    ----------
    data : Frequencies or Histories
    effort : array_like
        The whole effort, with what was already spent. It counts lists for histories, occasions for
        frequencies that have them, and otherwise sightings. It broadcasts with the counts.
    workers, invalid
        As in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> hares = om.Frequencies({1: 25, 2: 22, 3: 13, 4: 5, 5: 1, 6: 2}, occasions=6)
    >>> om.extrapolate(hares, [3, 6, 12]).found.round(1)
    array([50.4, 68. , 77.9])
    """
    if not (isinstance(data, Data) and data._kind in (Sightings, Tables)):
        given = data._kind.noun if isinstance(data, Data) else type(data).__name__
        raise TypeError(f"data must be Frequencies or Histories, and these are {given}")
    threads.check_workers(workers)
    return _extrapolate(data, effort, workers, invalid)


@adapted("effort")
def _extrapolate(data: Data, effort: ArrayLike, workers: int | None, invalid: Invalid) -> Extrapolation:
    wanted, checked = np.array(as_floats(effort, "effort")), data._checked(invalid)
    if (wanted < 0).any():
        index = tuple(np.argwhere(wanted < 0)[0].tolist())
        raise ValueError(f"effort cannot be negative, and is {wanted[index]:g}{at_index(index)}")
    assert isinstance(checked, Sightings | Tables)
    sightings = Sightings.of(checked)
    common_shape([sightings.found(), wanted])
    if isinstance(checked, Tables):
        unit = _lists(checked)
    elif sightings.lists:
        unit = _Unit("Occasions", np.zeros(()), np.zeros(()), np.asarray(np.inf))
    else:
        unit = _Unit("Sightings", np.zeros(()), np.ones(()), np.ones(()))
    return Extrapolation(partial(_forecast, sightings, unit, workers), wanted, unit.name)


def held(lists: int) -> float:
    """The share of 95% intervals for one more list that held, in studies that played no part in their design.

    `benchmarks/calibration/one_more_list.py` measures it, and a test keeps the two in step.
    """
    return 0.89 if lists == 2 else 0.97


def _lists(tables: Tables) -> _Unit:
    alone = tables.totals(tables.finds & (tables.finds.sum(axis=1, keepdims=True) == 1))
    mean = alone.mean(axis=-1)
    unevenness = np.maximum(alone.var(axis=-1, ddof=1) - mean, 0) / np.maximum(mean, 1) ** 2
    sizes = tables.sizes()
    return _Unit("Lists", unevenness, sizes.min(axis=-1), _LONGEST_LIKE_LIST * (sizes.max(axis=-1) + 1))


def _forecast(sightings: Sightings, unit: _Unit, workers: int | None, effort: Floats) -> Forecast:
    seen, spent, once = sightings.found(), sightings.effort(), sightings.seen(1)
    inputs = [effort, spent, *np.moveaxis(sightings.counts, -1, 0)]
    columns = [np.asarray(each) for each in inputs]
    grain = max(GRAIN // len(columns), 1)
    (kept, lost_variance, lost_sightings), _ = threads.run(
        Rarefied, columns, 3, sightings.times, workers=workers, grain=grain
    )
    more, missed = effort - spent, bound(sightings, workers)[0]
    with np.errstate(all="ignore"):
        gained = np.where(missed > 0, -missed * np.expm1(-more * np.log1p(once / (spent * missed))), missed)
        added = np.where(more > 0, gained, kept - seen) + 0 * np.minimum(effort, 1)
        # A count of 0 does not show that its mean is 0.
        doubt = _variance(np.maximum(once, 1), np.maximum(sightings.seen(2), 1), np.maximum(spent, 2), more)
        if not sightings.lists:
            # The number of sightings kept is fixed, so the variance that it would explain is not there.
            explained = np.where(more < 0, lost_sightings**2 * effort / (spent * -more), 0)
            lost_variance = np.maximum(lost_variance - explained, 0)
        sampling = np.where(more > 0, doubt, lost_variance)
        lists = added**2 * unit.unevenness * np.abs(1 / spent + np.sign(more) / np.maximum(np.abs(more), 1))
        # Satterthwaite's degrees of freedom, since a few lists say little of how further ones differ.
        df = np.where((lists > 0) & (more > 0), (spent - 1) * (1 + sampling / lists) ** 2, np.inf)
        fewer = np.where(effort == 0, 0, np.minimum(seen, np.ceil(effort) * unit.most))
        most = np.where(more > 0, seen + np.ceil(more) * unit.most, fewer)
    least = np.where(effort >= 1, unit.least, 0)
    notes = (
        *status_notes(np.where(seen > 0, Status.REGULAR, Status.NO_DATA), seen),
        *note_where(
            np.asarray(np.any((effort > _TRUSTED_REACH * spent) & (seen > 0))),
            "far_extrapolation",
            f"Beyond {_TRUSTED_REACH} times the effort so far, the prediction is probably too low, since the "
            "curve levels off at Chao's lower bound.",
        ),
    )
    added = np.where(seen > 0, added, np.nan)
    found = np.where(more > 0, seen + added, kept + 0 * added)
    return Forecast(effort, found, added, sampling + lists, df, least, most, spent, seen, notes)


def _variance(once: Floats, twice: Floats, spent: Floats, more: Floats) -> Floats:
    """Of the items that `more` effort adds, by the delta method in log f1 and log f2."""
    missed = (spent - 1) / spent * once**2 / (2 * twice)
    rate = once / (spent * missed)
    left = np.exp(-more * np.log1p(rate))
    gained, pull = missed * (1 - left), np.where(left > 0, missed * left * more * rate / (1 + rate), 0)
    return np.asarray(gained + (2 * gained - pull) ** 2 / once + (pull - gained) ** 2 / twice)
