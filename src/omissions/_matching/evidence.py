"""What the fields of two records say about them, in the words that the rules of `judging` use."""

import math
from collections.abc import Mapping
from functools import cached_property

from omissions._matching import fields, places, titles
from omissions._matching.fields import AGREE, DIFFER, UNKNOWN
from omissions._matching.profiles import Profile
from omissions._matching.titles import Likeness, TitleMatch

# A column starts on the same early page of every issue, where pages are numbered anew in each.
_FRONT_PAGES = 12
_LONGEST_LETTER = 4
# The years for which an article may be online before it is in print.
_LONGEST_IN_PRESS = 3
# A title of fewer words may be that of a column, or the start of many other titles.
_TELLING_WORDS = 5
_FEWEST_WORDS = 3
# One author does not give two works in one issue a title as long as this.
_UNIQUE_WORDS = 8


def compare_titles(a: Profile, b: Profile) -> TitleMatch:
    return titles.equal(a.written, b.written) if a.title == b.title else titles.compare(a.written, b.written)


def _compare(ours: str, theirs: str) -> int:
    return UNKNOWN if not (ours and theirs) else AGREE if ours == theirs else DIFFER


def _shifted(record: Profile, other: Profile) -> bool:
    """Whether its volume and issue hold nothing but what `other` has in the next field or the one before."""
    return record.volume in (0, other.issue, other.pages.first) and record.issue in (0, other.volume)


class Evidence:
    """Each field is `AGREE`, `DIFFER` or `UNKNOWN`. The costly ones are compared when a rule first asks.

    `years` is how far apart they are, and 0 unless `dated`. `titles_under_doi` counts the titles under the
    DOI of both, if that is on different works, and is otherwise 0.
    """

    def __init__(self, a: Profile, b: Profile, collective: Mapping[str, int]) -> None:
        self.a, self.b = a, b
        self.identifier = _compare(a.identifier, b.identifier)
        self.doi = _compare(a.doi, b.doi)
        self.pmid = _compare(a.pmid, b.pmid)
        self.trial = _compare(a.trial, b.trial)
        self.titles_under_doi = collective.get(a.doi, 0) if self.doi == AGREE else 0
        self.titled = bool(a.title and b.title)
        self.same_title = self.titled and a.title == b.title
        self.dated = bool(a.year and b.year)
        self.years = abs(a.year - b.year) if self.dated else 0
        self.same_year = self.dated and not self.years
        self.volume = places.compare_volumes(a.volume, b.volume)
        self.issue = places.compare_numbers(a.issue, b.issue)
        self.pages = places.compare_pages(a.pages, b.pages)
        if self.same_year and (_shifted(a, b) or _shifted(b, a)):
            self.volume, self.issue = max(self.volume, UNKNOWN), max(self.issue, UNKNOWN)

    @cached_property
    def title(self) -> TitleMatch:
        return compare_titles(self.a, self.b)

    @cached_property
    def authors(self) -> int:
        return fields.compare_authors(self.a.authors, self.b.authors)

    @cached_property
    def journal(self) -> int:
        journal = fields.compare_journals(self.a.journal, self.b.journal)
        # A database that translates a title may translate the journal's name too.
        written = self.a.written, self.b.written
        return UNKNOWN if journal == DIFFER and any(map(titles.is_translation, written)) else journal

    @property
    def agreeing(self) -> int:
        return (self.authors, self.journal, self.volume, self.pages).count(AGREE)

    @property
    def differing(self) -> int:
        return (self.authors, self.journal, self.volume, self.pages).count(DIFFER)

    @property
    def unopposed(self) -> bool:
        # Page 1 or an article's number explains other pages, but only for a title that no column would have.
        repaged = self.pages == UNKNOWN and self.a.pages.first and self.b.pages.first and self.slight
        return not (self.differing or self.other_issue or self.generic or repaged)

    @property
    def supported(self) -> bool:
        """Whether enough else agrees to make up for a missing year, or for a title's spelling."""
        return self.agreeing >= 2 or (self.authors == AGREE and self.telling)

    @property
    def led_by_others(self) -> bool:
        first = fields.compare_authors(self.a.authors[:1], self.b.authors[:1])
        return first == DIFFER and self.authors != AGREE

    # Titles

    def _at_least(self, likeness: Likeness) -> bool:
        return self.same_title or self.title.likeness >= likeness

    # Each of these five includes those above it.

    @property
    def respelled(self) -> bool:
        return self._at_least(Likeness.RESPELLED)

    @property
    def mistyped(self) -> bool:
        return self._at_least(Likeness.MISTYPED)

    @property
    def extended(self) -> bool:
        return self._at_least(Likeness.EXTENDED)

    @property
    def close(self) -> bool:
        return self._at_least(Likeness.CLOSE)

    @property
    def related(self) -> bool:
        return self._at_least(Likeness.RELATED)

    @property
    def subtitled(self) -> bool:
        """Whether one title is the other with a subtitle, no word of which makes it another work's."""
        title = self.title
        changed = title.mistyped or title.number or title.answer or title.companion
        return title.subtitle and not (changed or self.slight)

    @property
    def fragment(self) -> bool:
        """Whether the titles are those of numbered parts, or one is a few words of the other."""
        return self.title.part or (self.title.likeness == Likeness.EXTENDED and not self.telling)

    @property
    def generic(self) -> bool:
        return self.a.generic or self.b.generic

    @property
    def slight(self) -> bool:
        """Whether a title says so little that any work might have it."""
        return self.generic or self.title.shorter < _FEWEST_WORDS

    @property
    def telling(self) -> bool:
        return not self.generic and self.title.shorter >= _TELLING_WORDS

    @property
    def unique(self) -> bool:
        return self.same_title and self.title.shorter >= _UNIQUE_WORDS

    @property
    def translated(self) -> bool:
        """Whether one title quotes the other, or they are in two languages and may have the same authors."""
        ours, theirs = self.a.written, self.b.written
        # Names in two scripts cannot be compared, but they can be counted.
        few, many = sorted(map(len, (self.a.authors, self.b.authors)))
        authored = few > 0 and (few == many or AGREE in (self.authors, self.pages))
        quoted = titles.quotes(ours, theirs) or titles.quotes(theirs, ours)
        return quoted or (authored and titles.in_two_languages(ours, theirs))

    # Places

    @property
    def other_issue(self) -> bool:
        return self.issue == DIFFER and self.a.regular_issue and self.b.regular_issue

    @property
    def elsewhere(self) -> bool:
        return self.pages != AGREE and DIFFER in (self.doi, self.pmid, self.volume, self.pages)

    @property
    def years_allowed(self) -> float:
        """With one page, any year may be a mistake."""
        if self.pages == AGREE:
            return math.inf
        return _LONGEST_IN_PRESS if self.years > 1 and self.same_title and self.online_first else 1

    @property
    def one_volume(self) -> bool:
        """With one author, journal and year."""
        return (
            self.same_year and self.authors == self.journal == self.volume == AGREE and not self.other_issue
        )

    @property
    def one_issue(self) -> bool:
        return self.issue == AGREE and self.one_volume

    @property
    def one_citation(self) -> bool:
        """Whether the title, authors and place all agree, and are not those of a column."""
        placed = self.volume == AGREE or (self.long_pages and self.journal != DIFFER)
        titled = self.same_title or (self.own_pages and self.extended)
        single = self.issue == AGREE or self.late_page or not self.may_recur
        opposed = self.other_issue or self.generic
        return self.one_page and placed and titled and single and self.authors == AGREE and not opposed

    @property
    def one_page(self) -> bool:
        """Whether both start on one page of what must be one volume."""
        if self.pages != AGREE or self.years > 1 or self.volume == DIFFER:
            return False
        return self.volume == AGREE or self.journal == AGREE or (self.same_year and self._same_range)

    @property
    def _same_range(self) -> bool:
        return self.pages == AGREE and places.fill_same_pages(self.a.pages, self.b.pages)

    @property
    def own_pages(self) -> bool:
        """Whether both fill the same pages, as no two articles of a volume do, unless all start on page 1."""
        return self._same_range and self.a.pages.first > 1

    @property
    def long_pages(self) -> bool:
        """Whether both fill the same pages, and more than a column or a run of letters would."""
        return self._same_range and not self.brief

    @property
    def brief(self) -> bool:
        return max(self.a.pages.length, self.b.pages.length) <= _LONGEST_LETTER

    @property
    def late_page(self) -> bool:
        return self.pages == AGREE and min(self.a.pages.first, self.b.pages.first) > _FRONT_PAGES

    @property
    def rare_page(self) -> bool:
        return self.late_page or (self.pages == AGREE and self.a.pages.first > 1 and not self.may_recur)

    @property
    def may_recur(self) -> bool:
        """Whether the records could be two of a column, which has one title and page in every issue."""
        if self.late_page:
            return not (self.telling or self.own_pages)
        return not (self.authors == AGREE and (self.telling or self.long_pages))

    @property
    def both_articles(self) -> bool:
        return self.a.pages.of_article and self.b.pages.of_article

    @property
    def miscounted(self) -> bool:
        """Whether one record may give the number of its pages in place of the pages."""
        ours, theirs = self.a.pages, self.b.pages
        return self.pages == DIFFER and (places.may_count(ours, theirs) or places.may_count(theirs, ours))

    @property
    def aside(self) -> bool:
        return self.a.aside or self.b.aside

    @property
    def earlier_account(self) -> bool:
        """Whether one is a full article, and the other an abstract or thesis that may be of its study."""
        return any(
            x.aside and not y.aside and x.issue != y.issue and y.regular_issue
            and y.pages.of_article and not x.pages.of_article and not places.ends_alike(x.pages, y.pages)
            for x, y in ((self.a, self.b), (self.b, self.a))
        )  # fmt: skip

    @property
    def online_first(self) -> bool:
        """Whether the earlier record is an article that had no volume yet, and the later is it in print."""
        early, late = (self.a, self.b) if self.a.year < self.b.year else (self.b, self.a)
        unplaced = not (early.volume or early.issue) and early.pages.first <= 1
        printed = bool(late.volume) and late.pages.of_article
        return unplaced and printed and self.authors == self.journal == AGREE and self.telling

    def describe(self) -> str:
        """What is in doubt about two records whose titles are alike."""
        if not self.respelled:
            return {
                Likeness.MISTYPED: "titles differ in spelling",
                Likeness.EXTENDED: "one title is part of the other",
            }.get(self.title.likeness, "similar titles")
        found = {"authors": self.authors, "journals": self.journal, "years": DIFFER if self.years else AGREE}
        found |= {"volumes": self.volume, "issues": DIFFER if self.other_issue else AGREE}
        found |= {"pages": self.pages, "DOIs": self.doi, "PMIDs": self.pmid}
        if different := [name for name, result in found.items() if result == DIFFER]:
            return f"same title, different {' and '.join(different)}"
        if self.generic:
            return "a title that many works have"
        return "titles differ in spelling" if self.dated else "same title, but one has no year"
