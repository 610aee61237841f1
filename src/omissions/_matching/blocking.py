"""Choose the pairs of records that are worth comparing, so that the work grows with the records alone."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise

from omissions._matching import fields
from omissions._matching.profiles import Profile

Pair = tuple[int, int]

# In a larger block than this, each record is compared with its neighbours alone.
WHOLE_BLOCK = 12
_NEIGHBOURS = 4
_TITLE_END = 24
_SHORT_END = 6


def _author(record: Profile) -> str:
    family = fields.name(record.authors[0]).family if record.authors else ()
    return family[-1] if family else ""


def keys(record: Profile) -> tuple[Hashable, ...]:
    """Its identifiers, the ends of its title, its place, and its author with something more."""
    author, title, year, page = _author(record), record.title, record.year, record.pages.first
    return (
        *(record.identifier, record.doi, record.pmid, record.trial),
        title[:_TITLE_END],
        title[-_TITLE_END:],
        page > 1 and record.volume and (year, record.volume, page),
        author and page > 1 and (author, page),
        author and (author, year, title[:_SHORT_END]),
        author and (author, year, title[-_SHORT_END:], record.volume),
    )


def candidates(records: Sequence[Profile]) -> set[Pair]:
    """Pairs that share one of their `keys`.

    `records` are sorted, so neighbours in a block have the most alike titles, years and pages.
    """
    pairs: set[Pair] = set()
    for key in zip(*map(keys, records), strict=True):
        for block in blocks(key):
            pairs.update(within(block))
            if len(block) > WHOLE_BLOCK:
                pairs.update(_by_author(block, lambda number: _author(records[number])))
    return pairs


def blocks(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of each key that occurs more than once and is not empty."""
    first: dict[Hashable, int] = {}
    later = defaultdict(list)
    for position, key in enumerate(keys):
        if key and (earliest := first.setdefault(key, position)) != position:
            later[earliest].append(position)
    return [[earliest, *others] for earliest, others in later.items()]


def within(block: list[int]) -> Iterable[Pair]:
    if len(block) <= WHOLE_BLOCK:
        return combinations(block, 2)
    return (pair for step in range(1, _NEIGHBOURS + 1) for pair in zip(block, block[step:], strict=False))


def around(block: list[int], place: int) -> list[int]:
    """The members with which a record would be compared, if it were sorted in at `place`."""
    at = bisect_left(block, place)
    return block[max(0, at - WHOLE_BLOCK) : at + WHOLE_BLOCK]


def _by_author(block: list[int], author: Callable[[int], str]) -> Iterator[Pair]:
    """Records of one work can sort far apart among those of a column, if one lacks its year or volume."""
    for group in blocks(map(author, block)):
        for first, second in pairwise(group):
            yield block[first], block[second]
