"""The rules that say whether two records are one item, may be, or are not.

In each table the first rule that fits decides. `Evidence` defines the words that the rules use.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from omissions._matching import rules
from omissions._matching.evidence import Evidence
from omissions._matching.fields import AGREE, DIFFER
from omissions._matching.profiles import Profile


class Strength(IntEnum):
    """Links are made in this order. A `DOUBT` is not made, but is shown as a near match."""

    IDENTIFIER = 0
    DOI = 1
    PMID = 2
    TRIAL = 3
    PLACE = 4  # The volume and the page agree.
    TITLE = 5
    SIMILAR = 6
    DOUBT = 7


class Rule(NamedTuple):
    """`outcome` is None if the records are different items."""

    name: str
    outcome: Strength | None
    reason: str
    fits: Callable[[Evidence], bool]


class Link(NamedTuple):
    """`ground` is what reports say joined two records, or the reason for a doubt."""

    strength: Strength
    ground: str


_APART, _NEAR = None, Strength.DOUBT
_PLACE, _TITLE, _SIMILAR = Strength.PLACE, Strength.TITLE, Strength.SIMILAR
# A near match under this name is described by the fields that differ.
_ALIKE = "alike"

# fmt: off
BY_NUMBER = (
    Rule("same identifier, different DOIs", _NEAR, "One of the two is wrong.",
         lambda e: e.identifier == AGREE and e.doi == DIFFER),
    Rule(rules.IDENTIFIER, Strength.IDENTIFIER, "The user has said that it tells items apart.",
         lambda e: e.identifier == AGREE),
    Rule(rules.DOI, Strength.DOI, "It names one work, unless the lists have it on several.",
         lambda e: e.doi == AGREE and not e.titles_under_doi),
    Rule(rules.PMID, Strength.PMID, "It names one work, unless the column holds other numbers.",
         lambda e: e.pmid == AGREE and e.doi != DIFFER and not _different_works(e)),
    Rule(rules.TRIAL, Strength.TRIAL, "Registries and databases give one trial different titles.",
         lambda e: e.trial == AGREE),
)

BY_CITATION = (
    Rule("other title and place", _APART, "Nothing is left to join them.",
         lambda e: not e.titled or e.trial == DIFFER or (e.elsewhere and not e.same_title)),
    Rule("other year", _APART, "An article has two years only if one is wrong, or it was online first.",
         lambda e: e.years > 0 and (e.volume == DIFFER or e.years > e.years_allowed)),
    Rule("other issue", _APART, "Columns recur, and some journals start their pages again in each issue.",
         lambda e: e.issue == DIFFER and (e.may_recur or (e.other_issue and not e.extended))),
    Rule("several differences", _APART, "One field may be wrong, but hardly two.",
         lambda e: e.differing > 1 and not e.own_pages),
    Rule("an abstract or a thesis, and an article", _NEAR, "They are two reports, if of one study.",
         lambda e: e.earlier_account and (e.same_title or (e.extended and not e.differing))),

    Rule("two DOIs", _PLACE, "A DOI can be mistyped, and an archive can give an article a second one.",
         lambda e: e.doi == DIFFER and e.pmid != DIFFER and e.one_citation),
    Rule(_ALIKE, _NEAR, "Different numbers outweigh one title.",
         lambda e: DIFFER in (e.doi, e.pmid) and e.same_title and not e.generic),
    Rule("other numbers", _APART, "They differ in more than their numbers.",
         lambda e: DIFFER in (e.doi, e.pmid)),

    Rule("title and page", _PLACE, "Only letters about one article share both, and their authors differ.",
         lambda e: e.one_page and e.mistyped and (not e.generic or (e.volume == AGREE and e.agreeing > 2))
         and (e.authors != DIFFER or (e.long_pages and e.volume == AGREE))),
    Rule("wrong year or volume", _PLACE, "A title, an author and a page do not all agree by chance.",
         lambda e: e.rare_page and e.mistyped and e.authors == AGREE and not e.generic
         and (e.volume == AGREE or (e.same_year and e.journal != DIFFER))),
    Rule("pages, reworded", _PLACE, "No two articles fill the same pages.",
         lambda e: e.one_page and e.own_pages and e.related and e.agreeing >= (2 if e.close else 3)
         and (e.authors == AGREE or not (e.authors == DIFFER or e.title.answer))),
    Rule("pages, translated", _PLACE, "Not a word need agree if the whole place does.",
         lambda e: e.own_pages and e.volume == AGREE and not (e.years or e.differing)
         and (e.authors == AGREE or (e.journal == AGREE and e.a.pages == e.b.pages and not e.title.answer))),
    Rule("page, words added", _PLACE, "Two abstracts on a page differ by a word changed, not one left out.",
         lambda e: e.one_page and e.authors == AGREE and e.close and not (e.title.replaced or e.title.part)
         and (e.long_pages or not (e.slight or e.title.answer))),
    Rule("page misprinted", _PLACE, "Only the articles of a series share a long title, author and issue.",
         lambda e: e.pages == DIFFER and e.unique and e.one_issue and not e.both_articles),
    Rule("pages counted", _PLACE, "One record gives the number of the pages in their place.",
         lambda e: e.miscounted and e.same_title and e.telling and e.one_volume and not e.aside),

    Rule("title and year", _TITLE, "Nothing says otherwise.",
         lambda e: e.same_title and e.unopposed and (e.same_year or e.a.undated or e.b.undated)),
    Rule("title and issue", _TITLE, "Even an editorial is the only one by its author in an issue.",
         lambda e: e.same_title and e.one_issue and e.pages != DIFFER),
    Rule("journal renamed", _TITLE, "Databases translate a journal's name, or give that of its series.",
         lambda e: e.respelled and e.same_year and e.authors == e.volume == AGREE and e.journal == DIFFER
         and not (e.slight or e.other_issue)),
    Rule("a year apart", _TITLE, "A volume may span two years, and an article be online before it.",
         lambda e: e.respelled and e.years == 1 and e.unopposed
         and (e.authors == e.volume == AGREE or e.online_first)),
    Rule("spelling, or no year", _SIMILAR, "British and American are one spelling. A slip may be meant.",
         lambda e: e.respelled and not e.years and e.unopposed and e.supported),
    Rule("subtitle", _SIMILAR, "Databases drop subtitles, but some subtitles name another report.",
         lambda e: e.subtitled and e.same_year and e.unopposed and e.issue != DIFFER
         and e.authors == AGREE and AGREE in (e.journal, e.volume)),

    Rule(_ALIKE, _NEAR, "The titles agree, and one other field does not.",
         lambda e: e.mistyped and not (e.slight and e.differing) and not (e.generic and e.years)),
    Rule(_ALIKE, _NEAR, "The titles nearly agree, and nothing else differs.",
         lambda e: (e.close or (e.related and e.one_volume)) and not (e.differing or e.generic)
         and (e.authors == AGREE or not e.fragment)),
    Rule("same authors, volume and page, different titles", _NEAR, "One may be a translation.",
         lambda e: e.pages == e.volume == e.authors == AGREE and not e.years),
)

# For records that share a number, but that neither it nor their citations join.
BY_NUMBER_ALONE = (
    Rule("same PMID, different DOIs", _NEAR, "One of the two is wrong.",
         lambda e: e.pmid == AGREE and e.doi == DIFFER),
    Rule("same PMID, different works", _NEAR, "The PMID may be wrong, or the title translated.",
         lambda e: e.pmid == AGREE),
    Rule("same DOI, which different works may share", _NEAR, "A title may be missing or translated.",
         lambda e: e.doi == AGREE and DIFFER not in (e.pages, e.authors)
         and (not e.titled or e.titles_under_doi <= 2 or e.authors == AGREE)),
)

# Whether two titled records with one DOI or PMID are one work. If none fits, they are not.
UNDER_ONE_NUMBER = (
    Rule("letters", _APART, "The letters about one article may share its title and a DOI.",
         lambda e: e.same_title and e.brief and DIFFER in (e.pages, e.pmid) and e.authors == DIFFER),
    Rule("one title", Strength.DOI, "Any other field is more often wrong than a title and a number together.",
         lambda e: not e.generic and (e.mistyped or (e.extended and e.authors == AGREE))),
    Rule("other pages or authors", _APART, "Chapters and abstracts are given the DOI of their volume.",
         lambda e: e.pages == DIFFER
         or (e.led_by_others and not (e.extended or (e.own_pages and e.related)))),
    Rule("reworded", Strength.DOI, "Databases differ in their translations, and in what they add.",
         lambda e: e.close or not e.title.replaced or (e.related and e.authors == AGREE and not e.aside)),
    Rule("translated", Strength.DOI, "Unlike titles are one work only if something else says so.",
         lambda e: e.translated or e.own_pages or (e.authors == e.pages == AGREE and not e.aside)
         or (e.pmid == AGREE and AGREE in (e.doi, e.authors))),
)
# fmt: on


def judge(a: Profile, b: Profile, collective: Mapping[str, int]) -> Link | None:
    """The link between two records, or None if they are different items.

    `collective` has the DOIs that are on several works, and so prove nothing, with their number of titles.
    """
    seen = Evidence(a, b, collective)
    for table in (BY_NUMBER, BY_CITATION, BY_NUMBER_ALONE):
        if (rule := _first(table, seen)) and rule.outcome is not None:
            return Link(rule.outcome, _ground(rule, seen))
    return None


def different_works(a: Profile, b: Profile) -> bool:
    """Whether two records with one DOI or PMID seem to be different works, and not one in two languages."""
    return _different_works(Evidence(a, b, {}))


def _different_works(seen: Evidence) -> bool:
    if not seen.titled:
        return False
    rule = _first(UNDER_ONE_NUMBER, seen)
    return rule is None or rule.outcome is None


def _first(table: Sequence[Rule], seen: Evidence) -> Rule | None:
    for rule in table:
        if rule.fits(seen):
            return rule
    return None


def _ground(rule: Rule, seen: Evidence) -> str:
    if rule.outcome in (_PLACE, _TITLE, _SIMILAR):
        return rules.TITLE if seen.same_title and not seen.years else rules.CITATION
    return seen.describe() if rule.name == _ALIKE else rule.name
