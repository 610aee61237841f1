"""Count the items that each search found, once the records are grouped."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from omissions._data.histories import Histories
from omissions._data.overlap import overlap
from omissions._matching.screening import Search


@dataclass(frozen=True)
class Finds:
    """Sets of items.

    `found` has those that count for each search. `retrieved` has those that any search holds, relevant or
    not. `left_out` were not screened by every reviewer, and `rejected` were, but nobody included them.
    `relevant` are those of the final list, and `sampled` those of a random sample.
    """

    found: list[set[int]]
    retrieved: set[int]
    left_out: set[int]
    rejected: set[int]
    relevant: set[int] | None
    sampled: set[int]

    @cached_property
    def times_found(self) -> Counter[int]:
        return Counter(chain.from_iterable(self.found))

    @property
    def unique(self) -> tuple[int, ...]:
        """For each search, the number of items that it alone found."""
        return tuple(sum(self.times_found[item] == 1 for item in found) for found in self.found)

    @property
    def known_misses(self) -> set[int]:
        """Those that are relevant, but that no search has."""
        return (self.relevant or set()).difference(self.left_out, *self.found)

    @property
    def sample_misses(self) -> set[int]:
        return self.sampled.difference(*self.found)

    def histories(self, names: Sequence[str]) -> Histories | None:
        """None for a single search, which overlaps nothing."""
        return Histories(overlap(*self.found).histories.counts, names) if len(names) > 1 else None


@dataclass(frozen=True)
class Spans:
    """The positions of the records of the searches, of the final list and of the random sample."""

    searched: slice
    final: slice | None
    sample: slice


def finds(searches: Sequence[Search], item: Sequence[int], spans: Spans) -> Finds:
    """`item` has the item of each record."""
    every = set(item[spans.searched])
    common = every.intersection(
        *({item[number] for number in search.screened} for search in searches if search.screened is not None)
    )
    held = [{item[number] for number in search.found} for search in searches]
    retrieved, left_out = set.union(*held), every - common
    relevant = None if spans.final is None else set(item[spans.final])
    counted = common if relevant is None else common & relevant
    # What some reviewer did not screen is outside the count, and so outside a sample of it.
    sampled = set(item[spans.sample]) - left_out
    return Finds(
        [items & counted for items in held], retrieved, left_out, common - retrieved, relevant, sampled
    )
