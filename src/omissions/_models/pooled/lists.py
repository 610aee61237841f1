"""Lays out the strata's counts for the core, which takes every pattern of a few lists."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._core.pooled.strata import MOST_LISTS
from omissions._data.tables import Tables

# The counts that are laid out at once: 16 MB.
_BLOCK_COUNTS = 1 << 21
# Strata with counts of more bits than this are seldom alike.
_SMALL_BITS = 7


class Distinct(NamedTuple):
    """Small strata are often alike, and each kind is worked out once. `which` gives each stratum's kind."""

    counts: Floats
    repeats: Floats
    which: NDArray[np.intp]


class Lists(NamedTuple):
    """For each list of the model, the lists of the data that it stands for."""

    members: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(sizes: Floats) -> "Lists":
        """Empty lists are left out. While there are too many, the two smallest are merged."""
        members: list[tuple[int, ...]] = [(int(place),) for place in np.flatnonzero(sizes)]
        while len(members) > MOST_LISTS:
            first, second, *rest = sorted(members, key=lambda group: sizes[list(group)].sum())
            members = [tuple(sorted(first + second)), *rest]
        return Lists(tuple(sorted(members)))

    def cells(self, finds: NDArray[np.bool_]) -> Floats:
        """The matrix that turns counts of these patterns into counts of all the model's."""
        codes = sum(finds[:, group].any(axis=1) << bit for bit, group in enumerate(self.members))
        return np.equal.outer(codes, np.arange(1, 1 << len(self.members))).astype(np.float64)

    def blocks(self, tables: Tables) -> Iterator[tuple[NDArray[np.intp], Distinct]]:
        """The usable strata, a block at a time, with their places."""
        cells = self.cells(tables.finds)
        for places, block in tables.blocks(max(_BLOCK_COUNTS // max(cells.shape), 1)):
            usable = np.flatnonzero(tables.usable.reshape(-1)[places])
            yield places.start + usable, _distinct((block @ cells).take(usable, axis=0))


def _distinct(counts: Floats) -> Distinct:
    """A small stratum is known by its counts packed in one integer. Any other is a kind of its own."""
    width = min(63 // counts.shape[1], _SMALL_BITS)
    is_small = functools.reduce(np.maximum, counts.T) < 1 << width
    small, large = np.flatnonzero(is_small), np.flatnonzero(~is_small)
    keys = counts[small].astype(np.int64) @ (1 << width * np.arange(counts.shape[1]))
    _, kinds, repeats = np.unique(keys, return_inverse=True, return_counts=True)
    which, examples = np.empty(len(counts), np.intp), np.empty(len(repeats), np.intp)
    which[small], which[large], examples[kinds] = kinds, len(repeats) + np.arange(len(large)), small
    return Distinct(
        counts.take(np.concatenate([examples, large]), axis=0), np.r_[repeats, np.ones(len(large))], which
    )
