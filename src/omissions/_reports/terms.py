"""The words of the user's own field: studies and databases, cases and registries, animals and occasions."""

import re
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
