"""Make items of linked records, without joining through a chain two records that are different works."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import TypeVar

from omissions._matching import fields, places
from omissions._matching.blocking import Pair
from omissions._matching.evidence import compare_titles
from omissions._matching.fields import DIFFER, UNKNOWN
from omissions._matching.judging import Strength
from omissions._matching.profiles import Profile
from omissions._matching.titles import Likeness

_T = TypeVar("_T")

# Checking a chain takes the square of its length. No real work has so many different records.
_LONGEST_CHAIN = 100


class Groups:
    """Disjoint sets of numbers. Each set is named by its smallest member."""

    def __init__(self) -> None:
        self._parent: dict[int, int] = {}
        self._members: dict[int, list[int]] = {}

    def find(self, member: int) -> int:
        parent, root = self._parent, member
        while root in parent:
            root = parent[root]
        while member != root:
            parent[member], member = root, parent[member]
        return root

    def members(self, root: int) -> list[int]:
        return self._members.get(root) or [root]

    def join(self, first: int, second: int) -> bool:
        """Whether they were apart."""
        first, second = self.find(first), self.find(second)
        if first == second:
            return False
        few, many = (self._members.pop(root, [root]) for root in (first, second))
        if len(few) > len(many):
            few, many = many, few
        many += few
        self._parent[max(first, second)] = min(first, second)
        self._members[min(first, second)] = many
        return True

    def sets(self) -> Iterable[list[int]]:
        """Those of more than one member."""
        return self._members.values()


class Items(Groups):
    """Groups of `records`. The pairs in `apart` are never joined."""

    def __init__(self, records: Sequence[Profile], apart: Iterable[Pair]) -> None:
        super().__init__()
        self._records = records
        self._apart = defaultdict(list)
        for first, second in apart:
            self._apart[first].append(second)
            self._apart[second].append(first)

    def forbidden(self, first: int, second: int) -> bool:
        """Whether the user has said that these two items are different."""
        return bool(self._apart) and any(
            self.find(other) == second
            for member in self.members(first)
            for other in self._apart.get(member, ())
        )

    def link(self, pairs: Iterable[Pair], strength: Strength) -> list[Pair]:
        """Make links of one strength, all at once, and return those that joined two items.

        An item that is linked to two others which conflict could be either, and so joins neither.
        """
        links: dict[Pair, list[Pair]] = defaultdict(list)
        for pair in pairs:
            first, second = self.find(pair[0]), self.find(pair[1])
            if first != second:
                links[min(first, second), max(first, second)].append(pair)
        allowed = {items for items, own in links.items() if not self._conflict(*items, strength, own)}
        chains = Groups()
        for items in allowed:
            chains.join(*items)
        sides: dict[int, object] = {}
        for chain in chains.sets():
            if len(chain) > 2:
                sides |= self._sides(chain, allowed, strength)
        return [
            links[items][0]
            for items in sorted(allowed)
            if sides.get(items[0]) == sides.get(items[1]) and self.join(*items)
        ]

    def _sides(self, chain: list[int], links: set[Pair], strength: Strength) -> dict[int, object]:
        """For each item, the conflicting items that it is or is linked to. Only equals may be joined."""
        if len(chain) > _LONGEST_CHAIN:
            return {item: self._identity(item) if strength < Strength.PLACE else item for item in chain}
        unlinked = (pair for pair in combinations(sorted(chain), 2) if pair not in links)
        rivals = {item for pair in unlinked if self._conflict(*pair, strength, ()) for item in pair}
        return {
            item: {
                rival for rival in rivals if rival == item or (min(item, rival), max(item, rival)) in links
            }
            for item in chain
        }

    def _identity(self, item: int) -> object:
        members = self.members(item)
        ruled_on = any(member in self._apart for member in members)
        return item if ruled_on else {self._records[member].doi for member in members}

    def _conflict(self, first: int, second: int, strength: Strength, links: Sequence[Pair]) -> bool:
        """Whether two items cannot be one. `links` are those between their records."""
        if self.forbidden(first, second):
            return True
        records = self._records
        ours, theirs = self.members(first), self.members(second)
        if links and len(ours) == len(theirs) == 1:
            return False
        a, b = ([records[n] for n in sorted(side)[:_LONGEST_CHAIN]] for side in (ours, theirs))
        # A link between two records that both have a DOI has already weighed their difference.
        weighed = any(records[one].doi and records[other].doi for one, other in links)
        if not weighed and _disjoint({each.doi for each in a}, {each.doi for each in b}):
            return True
        if strength < Strength.PLACE:
            return False
        if any(
            _disjoint({getattr(x, name) for x in a}, {getattr(x, name) for x in b})
            for name in ("pmid", "trial")
        ):
            return True
        if links and strength == Strength.PLACE:
            return False
        if (
            _all_differ(places.compare_volumes, [x.volume for x in a], [x.volume for x in b])
            or _all_differ(places.compare_pages, [x.pages for x in a], [x.pages for x in b])
            or _all_differ(fields.compare_authors, [x.authors for x in a], [x.authors for x in b])
        ):
            return True
        return not links and strength > Strength.PLACE and _unlike(a, b)


def _unlike(a: list[Profile], b: list[Profile]) -> bool:
    """Differences that a direct link can outweigh, but a chain through a sparser record cannot."""
    return (
        _all_differ(places.compare_numbers, [x.year for x in a], [x.year for x in b])
        or _all_differ(places.compare_numbers, [x.issue for x in a], [x.issue for x in b])
        or _all_differ(fields.compare_journals, [x.journal for x in a], [x.journal for x in b])
        or all(compare_titles(x, y).likeness < Likeness.EXTENDED for x in a for y in b)
    )


def _disjoint(ours: set[str], theirs: set[str]) -> bool:
    ours, theirs = ours - {""}, theirs - {""}
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def _all_differ(compare: Callable[[_T, _T], int], ours: list[_T], theirs: list[_T]) -> bool:
    return {compare(one, other) for one in set(ours) for other in set(theirs)} - {UNKNOWN} == {DIFFER}
