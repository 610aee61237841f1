"""Make one record of all those that an item has."""

from collections.abc import Iterable, Sequence

from omissions._data.records import Reference
from omissions._matching import titles


def fullest(records: Sequence[Reference]) -> Reference:
    """A record with the fullest value of each field. The order of `records` does not matter.

    The year, volume, issue and pages go together, so the record that has most of them is asked first.
    """
    ranked = sorted(records, key=_rank, reverse=True)
    best = ranked[0]._replace(cells=None, votes="")
    if len(ranked) == 1:
        return best

    def first(name: str) -> str:
        return next(filter(None, (getattr(each, name) for each in ranked)), "")

    return best._replace(
        identifier=first("identifier"),
        doi=first("doi"),
        pmid=first("pmid"),
        trial=first("trial"),
        year=first("year"),
        volume=first("volume"),
        issue=first("issue"),
        pages=first("pages"),
        kind=first("kind"),
        title=max((each.title for each in ranked), key=_title_rank),
        authors=max((each.authors for each in ranked), key=lambda names: (len(names), sum(map(len, names)))),
        journal=longest(each.journal for each in ranked),
        abstract=longest(each.abstract for each in ranked),
    )


def longest(texts: Iterable[str]) -> str:
    """Of two that are as long, one that is not in capitals."""
    return max(texts, key=lambda text: (len(text), not text.isupper(), text), default="")


def content(record: Reference) -> tuple[object, ...]:
    """What sorts records without regard to the order in which they were read."""
    identifiers = record.doi, record.pmid, record.trial, record.identifier
    place = record.journal, record.volume, record.issue, record.pages
    cited = record.title.casefold(), record.year, *identifiers, record.authors, *place, record.title
    return *cited, record.kind, record.abstract, record.file, record.line


def _rank(record: Reference) -> tuple[object, ...]:
    # A spreadsheet makes a date of a range of pages, so those that end in a number are the safer.
    has_range = "-" in record.pages and record.pages[-1].isdigit()
    placed = sum(map(bool, (record.year, record.volume, record.issue, record.pages)))
    return placed, has_range, len(record.pages), content(record)


def _title_rank(title: str) -> tuple[int, bool, int]:
    """The most words, but not for a database's notes, such as "[Review] [45 refs]"."""
    key = titles.key(title)
    return len(key), not title.isupper(), -max(0, len(title) - len(titles.without_notes(title)))
