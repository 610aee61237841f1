"""Read and compare volumes, issues and pages, which databases and spreadsheets often mangle.

A damaged field is read in each way that it could have been meant, or else counts as missing.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from omissions._data import dates
from omissions._matching.fields import AGREE, DIFFER, UNKNOWN

_CACHED = 1 << 14
_LONGEST_FIELD = 300
_MOST_ISSUES = 53
# Several abstracts or letters can share a page or two, and a whole supplement can be cited as one range.
_ARTICLE_PAGES = range(3, 80)
_LONGEST_COUNT = 30
_FIRST_YEAR = 1900

_NUMBER = re.compile(r"[0-9]{1,12}")
# What a spreadsheet makes of 6-12: 12-Jun, Jun-12 or 12. Okt in the user's language, or a whole date.
_DAY_AND_MONTH = re.compile(r"([0-9]{1,4})[-./ ]+([^\W\d]{3,9})\.?|([^\W\d]{3,9})[-./ ]+([0-9]{1,4})")
_DATE = re.compile(r"[0-9]{1,4}([-/.])(?:[0-9]{1,2}|[^\W\d]{3})\1[0-9]{2,4}\b")
_NO_PAGES = re.compile(r"[0-9]+ ?(?:p|pp|pages)\.?$|10\.[0-9]+/|[0-9][.,][0-9]+e\+|.*date of publication")
# Ovid may put the text of the issue where the first page was, as in Suppl-29 for S417-29.
_TAIL = re.compile(r"[^\W\d]+\.?(?: [0-9]{1,2})?-([0-9]{1,6})")
_SUPPLEMENT = re.compile(r"^(?:[0-9]+ )?(?:suppl|pt\b|part\b)[a-z]*\.? ?(?:[0-9]{1,2}\b)?[):, ]*")
_RANGE = re.compile(r"([a-z]*)([0-9]{1,12})[a-z]?(?:\s*[-\u2010-\u2015]+\s*([a-z]{0,4})\s?([0-9]{1,12}))?")
_ROMAN = re.compile(r"([ivxl]{1,7})\b(?!\s?[0-9])")
# II-45 is page 45 of the second supplement.
_AFTER_NUMERAL = re.compile(r"(?<=[IVX])-(?=[0-9])")
# What stands before the page or number of an abstract: electronic, a poster, or a supplement's numeral.
_OF_ABSTRACTS = frozenset("epivx")
# Such as c1804 or 106482. Capitals and s mark the pages of supplements.
_ARTICLE_NUMBER = re.compile(
    r"[a-rt-z][0-9]{2,}|[A-Za-z]{0,4}[0-9]{5,}|(?i:art[a-z]*\.? ?(?:no\.?|number)?:? ?)[0-9]+"
)
# The tail of "57 (Suppl 1)", or an issue or a meeting in the place of the volume.
_NO_VOLUME = re.compile(r"[^(]*\)|\W*(?:\(|suppl|pt\b|part\b|no\b|issue|spec|conference)", re.I)


class Pages(NamedTuple):
    """A number that is not given is 0.

    Roman numbers, which start again in each issue, are in `roman`. `prefix` has the letters before the first
    page, and `numbered` marks an article's number. Pages that were made a date have its `day`, and may have
    started at either end. Others have kept only the `tail` of their last page.
    """

    first: int = 0
    last: int = 0
    roman: str = ""
    prefix: str = ""
    numbered: bool = False
    day: int = 0
    tail: str = ""

    @property
    def length(self) -> int:
        return self.last - self.first + 1 if self.last else 0

    @property
    def of_article(self) -> bool:
        return self.length in _ARTICLE_PAGES


@lru_cache(_CACHED)
def number(text: str) -> int:
    """The first number in a volume or an issue, as in "35 Suppl 1"; 0 if there is none, or it is a date."""
    found = _NUMBER.search(text)
    return int(found[0]) if found and not (_DATE.match(text) or _as_date(text.lower())) else 0


@lru_cache(_CACHED)
def volume(text: str) -> int:
    return 0 if _NO_VOLUME.match(text[:_LONGEST_FIELD]) else number(text)


def is_regular_issue(text: str) -> bool:
    """Whether it counts the issues of one volume. Databases number supplements in many ways, and a journal
    whose issues run on from year to year does not start its pages again in each.
    """
    return len(text) <= 2 and text.isdecimal() and 0 < int(text) <= _MOST_ISSUES


def compare_numbers(first: int, second: int) -> int:
    if not (first and second):
        return UNKNOWN
    return AGREE if first == second else DIFFER


def compare_volumes(first: int, second: int) -> int:
    """Some databases give the year as the volume of a journal that has none."""
    return UNKNOWN if (1900 < first < 2100) != (1900 < second < 2100) else compare_numbers(first, second)


def _as_date(text: str) -> tuple[int, int] | None:
    """The day and the month."""
    found = _DAY_AND_MONTH.fullmatch(text)
    month = found and dates.month(found[2] or found[3])
    return (int(found[1] or found[4]), month) if found and month else None


@lru_cache(_CACHED)
def pages(written: str) -> Pages:
    written = _AFTER_NUMERAL.sub("", written[:_LONGEST_FIELD].strip('" '))
    text = written.lower()
    if not text or _NO_PAGES.match(text) or _DATE.match(text):
        return Pages()
    if roman := _ROMAN.match(text):
        return Pages(roman=roman[1])
    if date := _as_date(text):
        # 21-Aug was 8-21, or 21-8, which is short for 21-28.
        return Pages(min(date), max(date), day=date[0])
    if tail := _TAIL.fullmatch(text):
        return Pages(tail=tail[1])
    if not (found := _RANGE.search(_SUPPLEMENT.sub("", text))):
        return Pages()
    prefix, first, mark, end = found.groups("")
    # MEDLINE writes 1324-1327 as 1324-7. Web of Science's 1324-U12 ends on an unnumbered page.
    last = int(first[: max(0, len(first) - len(end))] + end) if end and mark != "u" else 0
    numbered = _ARTICLE_NUMBER.fullmatch(written) is not None
    return Pages(int(first), last if last >= int(first) else 0, prefix=prefix, numbered=numbered)


def compare_pages(first: Pages, second: Pages) -> int:
    if first.roman and second.roman:
        return AGREE if first.roman == second.roman else DIFFER
    if not (first.first and second.first):
        return UNKNOWN
    if first.first == second.first or _was(first, second) or _was(second, first):
        return AGREE
    # An article that is online first, or has an article number, is often said to start on page 1.
    if 1 in (first.first, second.first):
        return UNKNOWN
    if any(_renumbered(*pair) or _counts(*pair) for pair in ((first, second), (second, first))):
        return UNKNOWN
    # Two articles share a page at most, so ranges that share more are one range, misprinted.
    return UNKNOWN if min(first.last, second.last) > max(first.first, second.first) else DIFFER


def _was(date: Pages, whole: Pages) -> bool:
    """A spreadsheet shows 11-9 as 09-Nov or 11-Sep. It takes 2243-5 for a month of 2243, and shows May-43."""
    if whole.first >= _FIRST_YEAR:
        return date.day > 0 and date.day == whole.first % 100
    return date.day > 0 and date.last == whole.first


def _renumbered(online: Pages, printed: Pages) -> bool:
    """Whether one is an article's number and the other its page in print. But e505 may be an abstract's."""
    may_be_abstract = online.prefix in _OF_ABSTRACTS and online.first < 1000 and printed.of_article
    return online.numbered and not (printed.numbered or printed.prefix or may_be_abstract)


def fill_same_pages(first: Pages, second: Pages) -> bool:
    """Whether two that start together are the pages of one article."""
    if first.first != second.first or (first.last and second.last and abs(first.last - second.last) > 1):
        return False
    return max(first.length, second.length) in _ARTICLE_PAGES


def ends_alike(damaged: Pages, whole: Pages) -> bool:
    return bool(damaged.tail) and str(whole.last).endswith(damaged.tail)


def _counts(count: Pages, whole: Pages) -> bool:
    """Some exports give the number of an article's pages in their place."""
    return count == Pages(whole.length) and whole.of_article


def may_count(count: Pages, other: Pages) -> bool:
    """As `_counts`, where the other record has no range by which to check it."""
    return count == Pages(count.first) and count.first <= _LONGEST_COUNT and not other.last
