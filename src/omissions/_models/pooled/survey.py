"""Goes through all the strata, a block at a time if they are lazy, to learn their population."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._arrays.dispatch import Deferring, adapted, each_block, in_memory
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._data.tables import Tables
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
    peak: Peak | None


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
    learnt = Learnt(merged, int(used), int(empty), Lists.of(merged.sizes()), None)
    if len(learnt.lists.members) < 2:
        return learnt
    ask = _asking(strata, learnt.lists, workers)
    samples = ask(partial(_sample, max(learnt.strata // _FIRST_STRATA, 1)))
    sample, repeats = map(np.concatenate, zip(*samples, strict=True))
    start = first_guess(sample, repeats)
    if learnt.strata >= 2 * _FIRST_STRATA:
        start = climb(start, lambda population: population.evidence(sample, repeats, workers)).population
    passes = 0

    def evidence(population: Population) -> Evidence:
        nonlocal passes
        announce("Pooling the strata", 1 - np.exp(-2 * passes / _USUAL_PASSES))
        passes += 1
        return Evidence(*map(sum, zip(*ask(partial(_evidence, population)), strict=True)))

    return learnt._replace(peak=climb(start, evidence))


_Question = Callable[[Distinct, int | None], Any]


def _asking(strata: _Strata, lists: Lists, workers: int | None) -> Callable[[_Question], list[Any]]:
    """Puts a question to every block. Strata in memory are laid out once, and lazy ones each time."""
    if strata._is_lazy:
        return lambda question: [
            answer for answers in each_block(strata, partial(_ask, lists, question)) for answer in answers
        ]
    blocks = [block for _, block in lists.blocks(in_memory(strata)[0].tables)]
    return lambda question: [question(block, workers) for block in blocks]


def _ask(lists: Lists, question: _Question, strata: _Strata, _: object) -> Sequence[Any]:
    # Dask already runs a task on each core.
    return [question(block, 1) for _, block in lists.blocks(strata.tables)]


def _tally(strata: _Strata, _: object) -> Floats:
    tables = strata.tables
    sums = sum((np.nansum(block, axis=0) for _, block in tables.blocks()), np.zeros(len(tables.finds)))
    return np.asarray(np.r_[tables.usable.sum(), (tables.found() == 0).sum(), sums])


def _sample(step: int, block: Distinct, _: int | None) -> tuple[Floats, Floats]:
    kinds, repeats = np.unique(block.which[::step], return_counts=True)
    return block.counts[kinds], repeats.astype(np.float64)


def _evidence(population: Population, block: Distinct, workers: int | None) -> Evidence:
    return population.evidence(block.counts, block.repeats, workers)
