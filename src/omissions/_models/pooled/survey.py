"""Goes through all the strata, a block at a time if they are lazy, to learn their population."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._arrays.dispatch import Deferring, adapted, each_block
from omissions._arrays.lazy import Block, Work
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._data.tables import Tables
from omissions._models.pooled import lack_of_fit
from omissions._models.pooled.learning import Peak, climb, first_guess
from omissions._models.pooled.lists import Distinct, Lists
from omissions._models.pooled.population import Evidence, Population
from omissions._progress import announce

# With many more strata than this, the search begins on about so many of them, evenly spaced.
_FIRST_STRATA = 4096
# A search seldom takes more passes than this. It only paces the bar.
_USUAL_PASSES = 6


class Learnt(NamedTuple):
    """`merged` is the one table of all the usable `strata`, of which `empty` found nothing.

    There is no `peak` unless two lists found something.
    """

    merged: Tables
    strata: int
    empty: int
    lists: Lists
    peak: Peak | None = None
    has_hard_strata: bool = False


class _Strata(Deferring):
    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    @property
    def _own_shape(self) -> tuple[int, ...]:
        return self.tables.shape


@adapted()
def _checked(histories: Any, invalid: Invalid) -> _Strata:
    return _Strata(histories._checked(invalid))


def learn(histories: Data, workers: int | None, invalid: Invalid) -> Learnt:
    strata = _checked(histories, invalid)
    used, empty, *counts = np.sum(each_block(strata, _tally), axis=0)
    merged = Tables(
        strata.tables.names, strata.tables.finds, tuple(map(np.asarray, counts)), np.ones((), bool)
    )
    learnt = Learnt(merged, int(used), int(empty), Lists.of(merged.sizes()))
    if len(learnt.lists.members) < 2:
        return learnt
    ask = _asking(strata, learnt.lists, max(learnt.strata // _FIRST_STRATA, 1), workers)
    looks = ask(_first_look)
    *samples, tallies = zip(*looks, strict=True)
    sample, repeats = map(np.concatenate, samples)
    start = first_guess((merged.rows() @ learnt.lists.cells(merged.finds))[0], learnt.strata)
    if learnt.strata >= 2 * _FIRST_STRATA:
        start = climb(start, lambda population: population.evidence(sample, repeats, workers)).population
    passes = 0

    def evidence(population: Population) -> Evidence:
        nonlocal passes
        announce("Pooling the strata", 1 - np.exp(-2 * passes / _USUAL_PASSES))
        passes += 1
        return Evidence._make(map(sum, zip(*ask(partial(_evidence, population)), strict=True)))

    peak = climb(start, evidence)
    return learnt._replace(
        peak=peak, has_hard_strata=lack_of_fit.has_hard_strata(peak.population, np.sum(tallies, axis=0))
    )


class _Block(NamedTuple):
    """`sampled` has the kind of each stratum that is in the first sample."""

    kinds: Distinct
    sampled: NDArray[np.intp]


_Question = Callable[[_Block, int | None], Any]


def _asking(
    strata: _Strata, lists: Lists, step: int, workers: int | None
) -> Callable[[_Question], list[Any]]:
    """Puts a question to every block. Strata in memory are laid out once, and lazy ones each time."""
    lay_out = partial(_laid_out, lists, strata._shape, step)
    if strata._is_lazy:
        return lambda question: list(chain(*each_block(strata, partial(_ask, lay_out, question))))
    (blocks,) = each_block(strata, lay_out)
    return lambda question: [question(block, workers) for block in blocks]


def _laid_out(lists: Lists, shape: tuple[int, ...], step: int, strata: _Strata, part: Block) -> list[_Block]:
    """The sample goes by places in the whole table, so that how it is cut up makes no difference."""
    places = np.zeros((), np.intp)
    for length, within in zip(shape, part, strict=True):
        places = places[..., None] * length + np.arange(*within.indices(length))
    sampled = places.ravel() % step == 0
    return [_Block(kinds, kinds.which[sampled[own]]) for own, kinds in lists.blocks(strata.tables)]


def _ask(lay_out: Work, question: _Question, strata: _Strata, part: Block) -> list[Any]:
    # Dask already runs a task on each core.
    return [question(block, 1) for block in lay_out(strata, part)]


def _tally(strata: _Strata, _: object) -> Floats:
    tables = strata.tables
    sums = sum((np.nansum(block, axis=0) for _, block in tables.blocks()), np.zeros(len(tables.finds)))
    return np.asarray(np.r_[tables.usable.sum(), (tables.found() == 0).sum(), sums])


def _first_look(block: _Block, _: int | None) -> tuple[Floats, Floats, Floats]:
    """The sample with its repeats, and the tally by which the fit is checked."""
    (counts, repeats, _which), (kinds, times) = block.kinds, np.unique(block.sampled, return_counts=True)
    return counts[kinds], times.astype(np.float64), lack_of_fit.tally(counts, repeats)


def _evidence(population: Population, block: _Block, workers: int | None) -> Evidence:
    return population.evidence(block.kinds.counts, block.kinds.repeats, workers)
