"""Decide which records are the same item: compare likely pairs, then make the strongest links first."""

import gc
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import compress, count, product
from typing import NamedTuple

from omissions._data.records import Reference, References
from omissions._files.decisions import Verdict
from omissions._matching import blocking, rules, slips
from omissions._matching.blocking import Pair
from omissions._matching.grouping import Groups, Items
from omissions._matching.judging import Link, Strength, different_works, judge
from omissions._matching.profiles import Profile, profile
from omissions._matching.tags import alike_tags
from omissions._matching.verdicts import Finder
from omissions._progress import announce

_PAIRS_PER_ANNOUNCEMENT = 4096
_BLANK = profile(Reference(0))
_RIVALS = "alike, but other records of these items disagree"


class Doubt(NamedTuple):
    """The positions of two records that may be one item."""

    first: int
    second: int
    reason: str


@contextmanager
def _no_collection() -> Iterator[None]:
    """Matching makes millions of tuples and no cycles. Looking for cycles would take a third of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class Linkage:
    """Records grouped into items, each item named by the position of its first record.

    `by_identifier` matches by the `identifier` alone. `copies` says that the lists are copies of one set,
    as reviewers' files are.

    Attributes
    ----------
    records, item : lists
        The records of all the lists in turn, and the item of each.
    rules : dict
        The rules that joined an item's records; no entry for an item of one record.
    doubts : list of Doubt
        The near matches, with none that the others already imply.
    collective : dict
        The DOIs that are on different works, and the number of titles under each.
    decided : int
        The pairs on which a verdict was applied.
    unused_verdicts : list of Verdict
        Those whose records were not found.
    """

    @_no_collection()
    def __init__(
        self,
        lists: Sequence[References],
        *,
        by_identifier: bool = False,
        copies: bool = False,
        verdicts: Sequence[Verdict] = (),
    ) -> None:
        self.records = [record for each in lists for record in each]
        self.by_identifier = by_identifier
        self._id_columns = lists[0]._id_columns
        self._own = list(self._profiles_of(lists, copies))
        # Equal records are compared once, and all in the order of their content.
        positions = defaultdict(list)
        for position, each in enumerate(self._own):
            positions[each].append(position)
        self._profiles = sorted(positions)
        self._positions = [positions[each] for each in self._profiles]
        self.collective = {} if by_identifier else _collective_dois(self._profiles)
        self.unused_verdicts: list[Verdict] = []

        decided = self._locate(verdicts)
        self.decided = len({frozenset(pair) for pair, _ in decided})
        links = self._links()
        items = Items(self._profiles, (pair for pair, verdict in decided if not verdict.same))
        grounds = [
            (number, _own_rule(self._profiles[number]))
            for number, own in enumerate(self._positions)
            if own[1:]
        ]
        for strength in sorted(links.keys() - {Strength.DOUBT}):
            grounds += [(pair[0], links[strength][pair]) for pair in items.link(links[strength], strength)]
        grounds += [
            (pair[0], rules.DECISION) for pair, verdict in decided if verdict.same and items.join(*pair)
        ]
        _refuse_contradictions(decided, items)

        self.item = [0] * len(self.records)
        roots = [items.find(number) for number in range(len(self._profiles))]
        name: dict[int, int] = {}
        for root, own in zip(roots, self._positions, strict=True):
            name[root] = min(name.get(root, own[0]), own[0])
        for root, own in zip(roots, self._positions, strict=True):
            for position in own:
                self.item[position] = name[root]
        self.rules: dict[int, set[str]] = {}
        for number, rule in grounds:
            self.rules.setdefault(name[roots[number]], set()).add(rule)
        self.doubts = sorted(self._doubts(links, items))

    def kinds(self, position: int) -> frozenset[str]:
        """The rules by which a record could be matched."""
        own = self._own[position]
        if self.by_identifier:
            return _KINDS[bool(own.identifier), False, False, False, False]
        titled = bool(own.title) and (own.copy <= 0)
        return _KINDS[bool(own.identifier), bool(own.doi), bool(own.pmid), bool(own.trial), titled]

    def if_merged(self) -> list[int]:
        """The item of each record, if every near match were one item."""
        groups = Groups()
        for first, second, _ in self.doubts:
            groups.join(self.item[first], self.item[second])
        return [groups.find(item) for item in self.item]

    def _profile(self, record: Reference, undated: bool = False) -> Profile:
        if self.by_identifier and record.identifier:
            return _BLANK._replace(identifier=record.identifier, doi=record.doi)
        return profile(record, undated=undated)

    def _is_identified(self, record: Profile) -> bool:
        return bool(record.identifier) and (len(self._id_columns) < 2 or slips.is_whole(record.identifier))

    def _profiles_of(self, lists: Sequence[References], copies: bool) -> Iterator[Profile]:
        loners = count(1)
        for records in lists:
            undated = not any(record.year for record in records)
            own = [self._profile(record, undated) for record in records]
            vague = [
                n
                for n, each in enumerate(own)
                if not (self._is_identified(each) if self.by_identifier else each.distinctive)
            ]
            repeats: Counter[Profile] = Counter()
            for n in sorted(vague, key=own.__getitem__):
                if copies and own[n].title and not self.by_identifier:
                    # In copies of one set, the second "Editorial" of one is the second of the other.
                    bare = _BLANK._replace(title=own[n].title, year=own[n].year)
                    repeats[bare] += 1
                    own[n] = bare._replace(copy=-repeats[bare])
                else:
                    own[n] = own[n]._replace(copy=next(loners))
            yield from own

    def _links(self) -> dict[Strength, dict[Pair, str]]:
        profiles, collective = self._profiles, self.collective
        links: dict[Strength, dict[Pair, str]] = defaultdict(dict)
        candidates = sorted(blocking.candidates(profiles))
        for done, pair in enumerate(candidates):
            if not done % _PAIRS_PER_ANNOUNCEMENT:
                announce("Matching records", done / len(candidates))
            first, second = profiles[pair[0]], profiles[pair[1]]
            if link := judge(first, second, collective):
                if self.by_identifier and not (first.identifier and first.identifier == second.identifier):
                    if first.identifier or second.identifier:
                        continue
                    link = Link(Strength.DOUBT, "alike, but with no identifier")
                elif self.by_identifier and not self._is_identified(first):
                    link = Link(Strength.DOUBT, "the same, but with a part missing")
                elif first.copy < 0 and second.copy < 0:
                    continue
                links[link.strength][pair] = link.ground
        identifiers, doubts = [each.identifier for each in profiles], links[Strength.DOUBT]
        for pair, reason in slips.slipped(identifiers, self._id_columns):
            doubts.setdefault(pair, reason)
        for pair in alike_tags(identifiers) if len(self._id_columns) < 2 else ():
            doubts.setdefault(pair, "similar identifiers")
        return links

    def _locate(self, verdicts: Sequence[Verdict]) -> list[tuple[Pair, Verdict]]:
        if not verdicts:
            return []
        origins = [[self.records[position] for position in own] for own in self._positions]
        finder = Finder(self._profiles, origins, self.collective)
        located = []
        for verdict in verdicts:
            first, second = (
                finder.find(each, self._profile(each)) for each in (verdict.first, verdict.second)
            )
            if first is None or second is None or (first == second and not verdict.same):
                self.unused_verdicts.append(verdict)
            else:
                located.append(((first, second), verdict))
        return located

    def _doubts(self, links: dict[Strength, dict[Pair, str]], items: Items) -> Iterator[Doubt]:
        """The links that were not made. `items` ends with all of them joined."""
        for strength in sorted(links):
            for pair, ground in links[strength].items():
                first, second = items.find(pair[0]), items.find(pair[1])
                if first != second and not items.forbidden(first, second):
                    items.join(first, second)
                    low, high = sorted(self._positions[number][0] for number in pair)
                    yield Doubt(low, high, ground if strength == Strength.DOUBT else _RIVALS)


_KEYED = (rules.IDENTIFIER, rules.DOI, rules.PMID, rules.TRIAL, rules.TITLE)
_KINDS = {has: frozenset(compress(_KEYED, has)) for has in product((False, True), repeat=len(_KEYED))}


def _own_rule(record: Profile) -> str:
    """The rule that joins equal records."""
    return next(compress(_KEYED, (record.identifier, record.doi, record.pmid, record.trial, True)))


def _collective_dois(records: Sequence[Profile]) -> dict[str, int]:
    """The abstracts of a conference, or the chapters of a book, may all be given the volume's DOI."""
    return {
        records[block[0]].doi: len({records[number].title for number in block} - {""})
        for block in blocking.blocks(record.doi for record in records)
        if any(different_works(records[first], records[second]) for first, second in blocking.within(block))
    }


def _refuse_contradictions(decided: list[tuple[Pair, Verdict]], items: Items) -> None:
    for (first, second), verdict in decided:
        if not verdict.same and (item := items.find(first)) == items.find(second):
            others = [each.place for pair, each in decided if each.same and items.find(pair[0]) == item]
            raise ValueError(
                f"the verdicts contradict each other: {verdict.place} says that two records are different, "
                f"but they are one item by {' and '.join(others)}. Change one of them."
            )
