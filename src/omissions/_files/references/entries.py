"""What all formats with named fields share: an entry's fields, and how they become a reference."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.fields import (
    leading_pmid,
    linked_doi,
    linked_pmid,
    linked_trial,
    page_range,
    wrapped_doi,
)
from omissions._files.references.rayyan import vote_note
from omissions._files.source import Source

_FROM_PUBMED = re.compile(r"pubmed|medline|\bnlm\b", re.I)
_heading = lru_cache(maxsize=4096)(keys.heading)


class Entry(Mapping[str, str]):
    """The fields of one record. As a mapping, it gives their text under `keys.heading` of each tag.

    In `fields`, a string that starts with a line break continues the value before it.
    """

    __slots__ = ("fields", "line")

    def __init__(self, line: int, fields: dict[str, list[str]] | None = None) -> None:
        self.line = line
        self.fields = {} if fields is None else fields

    def add(self, tag: str, text: str) -> list[str]:
        """Give `tag` one more value, and return the list in which it can be continued."""
        parts = self.fields.setdefault(tag, [])
        parts.append(text)
        return parts

    def all(self, *tags: str) -> list[str]:
        """The values that are not empty, in the order of `tags`, with their line breaks."""
        found: list[str] = []
        for tag in tags:
            if parts := self.fields.get(tag):
                if len(parts) > 1:
                    parts = "\0".join(parts).replace("\0\n", "\n").split("\0")
                found += filter(None, map(str.strip, parts))
        return found

    def first(self, *tags: str) -> str:
        """The first value that is not empty, on one line."""
        for tag in tags:
            if parts := self.fields.get(tag):
                text = parts[0].strip() if len(parts) == 1 else next(iter(self.all(tag)), "")
                if text:
                    return " ".join(filter(None, map(str.strip, text.split("\n")))) if "\n" in text else text
        return ""

    def text(self, *tags: str) -> str:
        """All the values of the first tag that has any, on one line. Each may be a paragraph."""
        for tag in tags:
            if tag in self.fields and (values := self.all(tag)):
                return " ".join(values).replace("\n", " ")
        return ""

    def __getitem__(self, name: str) -> str:
        if tags := [tag for tag in self.fields if _heading(tag) == name]:
            return "\n".join(self.all(*tags))
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(map(_heading, self.fields)))

    def __len__(self) -> int:
        return len(set(map(_heading, self.fields)))

    def __repr__(self) -> str:
        return repr(dict(self))


def first(parse: Callable[[str], str], values: Iterable[str]) -> str:
    """What `parse` makes of the first value of which it makes anything."""
    for value in values:
        if parsed := parse(value):
            return parsed
    return ""


def is_from_pubmed(origin: Iterable[str]) -> bool:
    """Whether the named databases number their records by PMID. Embase names MEDLINE too, and does not."""
    names = " ".join(origin)
    return _FROM_PUBMED.search(names) is not None and "embase" not in names.lower()


@dataclass(frozen=True)
class Layout:
    """The tags under which a format keeps each field, best first."""

    title: tuple[str, ...]
    year: tuple[str, ...]
    doi: tuple[str, ...]
    journal: tuple[str, ...]
    volume: tuple[str, ...]
    issue: tuple[str, ...]
    pages: tuple[str, ...]
    kind: tuple[str, ...]
    abstract: tuple[str, ...]
    last_page: tuple[str, ...] = ()
    pmid: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    # Fields of mixed use, which count only if they start with a DOI, or say that a number is a PMID.
    maybe_doi: tuple[str, ...] = ()
    maybe_pmid: tuple[str, ...] = ()

    def reference(self, entry: Entry, authors: Iterable[str], pmid: str = "") -> Reference:
        """The reference in `entry`. Each format has its own way with authors, and some with the PMID."""
        links, journal = entry.all(*self.links), entry.first(*self.journal)
        return Reference(
            entry.line,
            doi=first(wrapped_doi, entry.all(*self.doi))
            or first(keys.leading_doi, entry.all(*self.maybe_doi))
            or first(linked_doi, links),
            pmid=first(leading_pmid, entry.all(*self.pmid))
            or pmid
            or first(keys.labelled_pmid, entry.all(*self.maybe_pmid))
            or first(linked_pmid, links),
            title=entry.first(*self.title),
            year=first(keys.year, entry.all(*self.year)),
            cells=entry,
            votes=first(vote_note, entry.all(*self.notes)),
            authors=tuple(authors),
            journal=journal,
            volume=entry.first(*self.volume),
            issue=entry.first(*self.issue),
            pages=page_range(entry.first(*self.pages), entry.first(*self.last_page)),
            kind="; ".join(entry.all(*self.kind)),
            trial=first(linked_trial, (journal, *links)),
            abstract=entry.text(*self.abstract),
        )


def collect(source: Source, name: str, records: Iterable[Reference]) -> References:
    """A list in the format `name`, whose columns are the tags that its records have."""
    file = References(source.name, name, list(records))
    tags: dict[str, object] = {}
    for record in file.records:
        if isinstance(record.cells, Entry):
            tags.update(record.cells.fields)
    file.columns = list(tags)
    return file
