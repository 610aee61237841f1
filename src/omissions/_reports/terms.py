"""The words of the user's own field: studies and databases, cases and registries, animals and occasions."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from omissions._reports.wording import counted

_IRREGULAR = {"people": "person", "children": "child", "mice": "mouse", "women": "woman", "men": "man"}
_UNCHANGED = ("species", "series")
# What finds such items, where the data do not say.
_SOURCES = {
    "databases": ("studies", "records", "papers", "articles", "trials", "references"),
    "registries": ("cases", "patients", "people", "deaths", "births"),
    "occasions": ("animals", "fish", "birds"),
    "readers": ("errors", "defects", "typos"),
}
# As their publishers spell them, by a word that an export's name may hold.
_DATABASES = {
    "pubmed": "PubMed",
    "medline": "MEDLINE",
    "embase": "Embase",
    "scopus": "Scopus",
    "wos": "Web of Science",
    "webofscience": "Web of Science",
    "cinahl": "CINAHL",
    "psycinfo": "PsycINFO",
    "central": "CENTRAL",
    "cochrane": "the Cochrane Library",
    "lilacs": "LILACS",
}


class Terms(NamedTuple):
    """Plural nouns for what was counted, and for what found it."""

    items: str = "items"
    sources: str = "lists"

    @property
    def item(self) -> str:
        return singular(self.items)

    @property
    def source(self) -> str:
        return singular(self.sources)

    def number(self, count: float, adjective: str = "") -> str:
        """Such as `1 study` or `30 included studies`."""
        return counted(count, f"{adjective} {self.item}".lstrip(), f"{adjective} {self.items}".lstrip())

    def of(self, items: str | None) -> "Terms":
        """With the user's own word for the items, if there is one."""
        if not (items := (items or "").strip()):
            return self
        usual = (sources for sources, kinds in _SOURCES.items() if items.lower() in kinds)
        return Terms(items, next(usual, self.sources) if self.sources == "lists" else self.sources)


def singular(plural: str) -> str:
    if plural in _IRREGULAR or plural in _UNCHANGED:
        return _IRREGULAR.get(plural, plural)
    return re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|(?<!s)s$", "", re.sub(r"(?<=\w\w)ies$", "y", plural))


def in_a_paper(names: Sequence[str], are_databases: bool = True) -> list[str]:
    """Files' names without folder or suffix, and a database's as it is spelled, if they stay distinct."""
    stems = [re.sub(r"(\.[a-z][a-z0-9]{1,5})+$", "", PurePath(name).name) or name for name in names]
    for candidates in (list(map(_database, stems)) if are_databases else stems, stems):
        if len(set(candidates)) == len(names):
            return candidates
    return list(names)


def _database(stem: str) -> str:
    words = re.findall("[a-z]+", stem.lower())
    named = {_DATABASES[word] for word in (*words, "".join(words)) if word in _DATABASES}
    return named.pop() if len(named) == 1 else stem
