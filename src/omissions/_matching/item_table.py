"""The table of items, with the lists that found each and the rules that matched it."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from omissions._data.records import Reference
from omissions._files.decisions import writable
from omissions._files.references.library import Holding, extras
from omissions._matching.counting import Finds, Spans
from omissions._matching.merging import content, fullest, longest
from omissions._matching.rules import RULES
from omissions._matching.screening import Search

_FIELDS = ("identifier", "doi", "pmid", "year", "title")
MATCH_COLUMNS = ("item", "found_by", "times_found", "rule", "near_item", *_FIELDS, "records", "note")


@dataclass(frozen=True)
class ItemTable:
    """What the table is made from. `item` has the item of each record, and `near` has pairs of items."""

    records: Sequence[Reference]
    item: Sequence[int]
    rules: dict[int, set[str]]
    near: list[tuple[int, int]]
    finds: Finds
    searches: Sequence[Search]
    spans: Spans
    screening: bool

    def members(self, items: Container[int], span: slice = slice(None)) -> dict[int, list[Reference]]:
        """The records within `span` of each of the `items`."""
        members = defaultdict(list)
        for item, record in zip(self.item[span], self.records[span], strict=True):
            if item in items:
                members[item].append(record)
        return members

    def rejected(self) -> tuple[Reference, ...]:
        """A record for each item that every reviewer rejected, in the order of their content."""
        members = self.members(self.finds.rejected if self.screening else (), self.spans.searched)
        return tuple(sorted(map(fullest, members.values()), key=content))

    def library(self, names: Sequence[str]) -> Iterator[Holding]:
        """Each item that the lists hold, in the order of their content. `names` are the searches'."""
        databases: dict[int, list[str]] = defaultdict(list)
        for name, search in () if self.screening else zip(names, self.searches, strict=True):
            for item in {self.item[number] for number in search.found}:
                databases[item].append(name)
        members = self.members(range(len(self.item)), self.spans.searched)
        merged = {item: fullest(records) for item, records in members.items()}
        for item in sorted(merged, key=lambda item: content(merged[item])):
            own = list(map(extras, members[item]))
            yield Holding(
                merged[item], {name: longest(each[name] for each in own) for name in own[0]}, databases[item]
            )

    def columns(self) -> list[list[str | int]]:
        rows = [[writable(cell) if isinstance(cell, str) else cell for cell in row] for row in self._rows()]
        return [[row[position] for row in rows] for position in range(len(MATCH_COLUMNS))]

    def _rows(self) -> Iterator[list[str | int]]:
        """A row for each item that some search found or that is relevant, and for each near match of one."""
        near = defaultdict(list)
        for first, second in self.near:
            near[first].append(second)
            near[second].append(first)
        wanted = self.finds.retrieved if self.finds.relevant is None else self.finds.relevant
        shown = sorted(wanted.union(near, self.finds.sampled))
        number = {item: position for position, item in enumerate(shown, 1)}
        members = self.members(number)
        lists = list(zip(self.searches, self.finds.found, strict=True))
        for item in shown:
            finders = [search.name for search, found in lists if item in found]
            yield [
                number[item],
                "; ".join(finders),
                len(finders),
                "; ".join(rule for rule in RULES if rule in self.rules.get(item, ())),
                "; ".join(str(number[other]) for other in sorted(near.get(item, ()))),
                *(
                    next(filter(None, (getattr(each, name) for each in members[item])), "")
                    for name in _FIELDS
                ),
                "; ".join(f"{record.file}:{record.line}" for record in members[item]),
                "" if finders else self._why_not_counted(item),
            ]

    def _why_not_counted(self, item: int) -> str:
        if item in self.finds.left_out:
            return "not screened by every reviewer"
        if item in self.finds.sampled:
            return "in the random sample, and not found"
        if self.finds.relevant is not None:
            return "a known miss" if item in self.finds.relevant else "not among the relevant items"
        return "excluded by every reviewer" if self.screening else "has no source"
