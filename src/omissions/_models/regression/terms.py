"""The terms of hierarchical models. A term is a set of lists, held as a mask with bit j for list j."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Masks: TypeAlias = NDArray[np.uint64]


def masks_of(finds: NDArray[np.bool_]) -> Masks:
    """A mask for each row."""
    return np.asarray(finds @ (np.uint64(1) << np.arange(finds.shape[1], dtype=np.uint64)), np.uint64)


def members(term: int) -> list[int]:
    return [j for j in range(term.bit_length()) if term >> j & 1]


def implied(groups: Iterable[Iterable[int]]) -> list[int]:
    """Every set of two or more lists within one of the groups, smallest first."""
    parts = {
        part
        for group in map(sorted, groups)
        for size in range(2, len(group) + 1)
        for part in itertools.combinations(group, size)
    }
    return [sum(1 << j for j in part) for part in sorted(parts, key=lambda part: (len(part), part))]


def generators(terms: Iterable[int], names: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """The terms that no other implies, as `LogLinear` takes them. Zeros are padding."""
    present = [int(term) for term in terms if term]
    largest = [term for term in present if sum(term & other == term for other in present) == 1]
    return tuple(tuple(names[j] for j in group) for group in sorted(map(members, largest)))


def joined_groups(terms: Iterable[int]) -> list[int]:
    """The sets of lists that chains of terms join."""
    groups: list[int] = []
    for term in terms:
        touched = sum(group for group in groups if group & term)
        groups = [*(group for group in groups if not group & term), touched | term]
    return groups


def joined_widths(terms: Iterable[int]) -> list[int]:
    return [group.bit_count() for group in joined_groups(terms)]


@functools.cache
def all_hierarchies(lists: int) -> Masks:
    """A row of interactions, padded with zeros, for each model with no term of all lists. Simplest first."""
    terms = implied([range(lists)])[:-1]
    models: list[tuple[int, ...]] = [()]
    for term in terms:
        needed = set(implied([members(term)])[:-1])
        models += [(*model, term) for model in models if needed.issubset(model)]
    rows = np.array(
        [model + (0,) * (len(terms) - len(model)) for model in sorted(models, key=len)], np.uint64
    )
    rows.flags.writeable = False
    return rows
