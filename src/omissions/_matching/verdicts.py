"""Find the records that a user's verdicts are about, in lists that may have been exported again since."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property

from omissions._data.records import Reference
from omissions._matching import blocking
from omissions._matching.judging import Strength, judge
from omissions._matching.profiles import Profile


class Finder:
    """`profiles` are sorted, and `origins` has the records from which each was made."""

    def __init__(
        self, profiles: Sequence[Profile], origins: Sequence[list[Reference]], collective: Mapping[str, int]
    ) -> None:
        self._profiles, self._origins, self._collective = profiles, origins, collective
        self._unchanged = defaultdict(list)
        for number, each in enumerate(profiles):
            self._unchanged[_stored(each)].append(number)

    def find(self, record: Reference, wanted: Profile) -> int | None:
        """The profile that is most like `wanted`, that of `record`; None if no one item is."""
        numbers = self._unchanged.get(_stored(wanted)) or self._changed(wanted)
        if not numbers:
            return None
        scores = {number: self._score(number, record, wanted) for number in numbers}
        highest = max(scores.values())
        best, *tied = (number for number, score in scores.items() if score == highest)
        return best if all(self._same(self._profiles[best], self._profiles[n]) for n in tied) else None

    @cached_property
    def _blocks(self) -> dict[Hashable, list[int]]:
        blocks = defaultdict(list)
        for number, each in enumerate(self._profiles):
            for key in _keys(each):
                blocks[key].append(number)
        return blocks

    def _changed(self, wanted: Profile) -> list[int]:
        """Those that match `wanted`. As in matching, only its neighbours in a large block are tried."""
        place = bisect(self._profiles, wanted)
        blocks = (self._blocks.get(key, []) for key in _keys(wanted))
        near = {number for block in blocks for number in blocking.around(block, place)}
        return [number for number in sorted(near) if self._same(wanted, self._profiles[number])]

    def _score(self, number: int, record: Reference, wanted: Profile) -> tuple[int, bool, bool]:
        """How many fields are as they were. The file and the line only settle a tie."""
        fields = zip(_stored(wanted), _stored(self._profiles[number]), strict=True)
        lines = [each.line for each in self._origins[number] if each.file == record.file]
        return sum(ours == theirs for ours, theirs in fields), bool(lines), record.line in lines

    def _same(self, first: Profile, second: Profile) -> bool:
        link = judge(first, second, self._collective)
        return link is not None and link.strength < Strength.DOUBT


def _keys(record: Profile) -> Iterator[Hashable]:
    return ((kind, key) for kind, key in enumerate(blocking.keys(record)) if key)


def _stored(record: Profile) -> tuple[object, ...]:
    identifiers = record.identifier, record.doi, record.pmid, record.trial
    place = record.journal.strip(), record.volume, record.issue, record.pages
    return (*identifiers, record.title, record.year, tuple(map(str.strip, record.authors[:1])), *place)
