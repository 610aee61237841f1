"""A record in the form in which it is compared."""

import re
from functools import lru_cache
from typing import NamedTuple

from omissions._data import keys
from omissions._data.records import Reference
from omissions._matching import places, titles

_ASIDE_KIND = re.compile(r"(?:conference|meeting) abstract|\bconf\b|thes[ie]s|\bthes\b|dissertation", re.I)
_SUPPLEMENT = re.compile(r"sup|^\s*s\s?\d", re.I)


class Profile(NamedTuple):
    """Profiles sort by content alone, so nothing that is done in their order depends on that of the files.

    A number that is missing is 0. `undated` says that no record in its list has a year. `copy` tells apart
    records that are alike but have too little in them to be called one item. `aside` marks a thesis, or what
    was given at a conference or printed in a supplement.
    """

    title: str
    year: int
    volume: int
    pages: places.Pages
    issue: int
    authors: tuple[str, ...]
    journal: str
    identifier: str
    doi: str
    pmid: str
    trial: str
    written: str
    regular_issue: bool
    aside: bool
    undated: bool
    copy: int = 0

    @property
    def generic(self) -> bool:
        return self.title in keys.GENERIC_TITLES

    @property
    def distinctive(self) -> bool:
        """Whether another record with the same fields must be the same item."""
        if self.identifier or self.doi or self.pmid or self.trial:
            return True
        if self.generic:
            paged = (self.pages.first or self.pages.roman) and (self.authors or self.journal)
            return bool(self.volume and (paged or (self.issue and self.authors and self.journal)))
        return bool(self.title)


@lru_cache(1 << 14)
def _is_aside(kind: str, volume: str, issue: str, page: str) -> bool:
    in_supplement = _SUPPLEMENT.search(issue) or _SUPPLEMENT.match(page) or _SUPPLEMENT.search(volume)
    return bool(_ASIDE_KIND.search(kind) or in_supplement)


def profile(record: Reference, *, undated: bool = False) -> Profile:
    year = record.year
    return Profile(
        titles.key(record.title) if record.title else "",
        int(year if len(year) == 4 and year.isdecimal() else keys.year(year) or 0),
        places.volume(record.volume),
        places.pages(record.pages),
        places.number(record.issue),
        tuple(record.authors),
        record.journal,
        record.identifier,
        # PubMed writes the older DOIs of the APA with two slashes, and PsycINFO with one. Both resolve.
        record.doi.lower().replace("//", "/", 1),
        record.pmid,
        record.trial,
        record.title,
        places.is_regular_issue(record.issue),
        _is_aside(record.kind, record.volume, record.issue, record.pages[:3]),
        undated,
    )
