"""Compare two titles word by word, once the notes that databases add are gone."""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from omissions._data import keys
from omissions._matching import words

# Far longer than a real title. It bounds the work spent on a field of rubbish.
_LONGEST_TITLE = 1000
_ORIGINAL = re.compile(
    r"<original>.*|(?<=[\].)]) (?:LA|TO|OT): .*|\[(?:published )?erratum (?:appears )?in .*", re.I
)
_LAST_BRACKET = re.compile(r"\[([^\[\]]*)\][\s.;,\"]*$")
_LAST_PARENTHESIS = re.compile(
    r"\((?:(?:structured|provisional|meeting|extended) abstract|abstract|brief record|review|reprint|"
    r"in [a-z]+(?:ese|ish|ian|an|ch))\)[\s.\"]*$",
    re.I,
)
# These make another work of a title, so they are no note.
_NO_NOTE = re.compile(
    r"\W*(?:part\b|[ivx\d]{1,4}$|errat|corrig|correction|retraction|(?:authors?'?s? )?repl)", re.I
)
_FEWEST_WORDS_BEFORE_NOTE = 2

# What British and American spelling, or a singular and a plural, do not share.
_SPELLING = re.compile(r"[ao](?=e)|(?<=[a-z]{2}o)u(?=r)|(?<=l)l|(?<=gram)me|(?<=[tb])(re)s?$|s$")
_NUMBERS = {
    word: str(value)
    for series in ("i ii iii iv v vi vii viii ix x", "one two three four five six seven eight nine ten")
    for value, word in enumerate(series.split(), 1)
} | {"vs": "versus"}
# With these a title names a response to a work, and with the next another report of its study.
_ANSWERS = frozenset(
    {
        *("answer", "comment", "commentary", "comments", "re", "rejoinder", "reply", "respond", "response"),
        *("addendum", "correction", "corrigendum", "errata", "erratum", "retraction"),
    }
)
_COMPANIONS = frozenset(
    {"extension", "follow", "followup", "letter", "plan", "protocol", "secondary", "subgroup"}
)
# To add one of these is to replace a word by its opposite.
_NEGATIONS = frozenset({"no", "non", "not", "without"})
_PREPOSITIONS = words.SMALL_WORDS - {"a", "an", "and", "the"}
_BREAK = re.compile(r"[:;?!(\[\]\u2013\u2014\u3002\uff1a]|[.,] | -|- |--")
_ENGLISH = frozenset({"after", "among", "and", "for", "from", "of", "the", "to", "with"})
_NOT_ENGLISH = frozenset(
    {"bei", "com", "con", "da", "dans", "de", "del", "der", "des", "di", "en", "et", "la", "und", "van", "y"}
)

# The share of their words that two titles must have in common.
_CLOSE, _RELATED = 0.8, 0.5
_SHORTEST_STEM, _LONGEST_ENDING = 6, 3
# No database cuts a title shorter than this.
_FEWEST_WORDS_CUT = 15
_LONGEST_PART = 3


class Likeness(IntEnum):
    UNLIKE = 0
    RELATED = 1
    CLOSE = 2
    EXTENDED = 3  # One is the other, with words before or after it.
    MISTYPED = 4  # Some words differ by what may be a slip, and may be meant.
    RESPELLED = 5
    EQUAL = 6


class TitleMatch(NamedTuple):
    """`shorter` counts the words of the shorter title. The flags say what the difference includes.

    `part` is a difference of little but a number, as "Part 2" is. With `subtitle`, the shorter title stops
    at a break in the longer, or was cut short.
    """

    likeness: Likeness
    shorter: int
    replaced: bool = False
    mistyped: bool = False
    number: bool = False
    part: bool = False
    answer: bool = False
    companion: bool = False
    subtitle: bool = False


def without_notes(title: str) -> str:
    """A title without what a database put after it: its language, its type, or the original title."""
    title = title[:_LONGEST_TITLE]
    if "[" in title or "<" in title:
        title = _ORIGINAL.sub("", title) or title
        while (note := _LAST_BRACKET.search(title)) and not _NO_NOTE.match(note[1]):
            if len(title[: note.start()].split()) < _FEWEST_WORDS_BEFORE_NOTE:
                break
            title = title[: note.start()]
    return (_LAST_PARENTHESIS.sub("", title) or title) if ")" in title[-4:] else title


def key(title: str) -> str:
    """The letters and digits by which two titles are equal."""
    return keys.title(without_notes(title))


@lru_cache(1 << 12)
def _split(title: str) -> list[str]:
    return [_NUMBERS.get(word, word) for word in words.split(without_notes(title))]


def is_translation(title: str) -> bool:
    """MEDLINE puts a translated title in brackets."""
    return title.lstrip('"').startswith("[") and without_notes(title).rstrip('. "').endswith("]")


def quotes(title: str, original: str) -> bool:
    """Whether a database has put the `original` after a translation."""
    note = title[len(without_notes(title)) : _LONGEST_TITLE].strip("[]; ")
    return len(_split(original)) > _FEWEST_WORDS_BEFORE_NOTE and key(original) in keys.title(note)


def in_two_languages(first: str, second: str) -> bool:
    """Whether they plainly are. A title whose language cannot be told may be in the other's."""
    languages = {_language(first), _language(second)}
    return is_translation(first) != is_translation(second) or languages == {"English", "other"}


def _language(title: str) -> str:
    """Databases translate into English, so no other language need be told from the rest."""
    split = _split(title)
    if 2 * sum(word.isascii() for word in split) < len(split):
        return "other"
    english, other = (not small.isdisjoint(split) for small in (_ENGLISH, _NOT_ENGLISH))
    return "" if english == other else "English" if english else "other"


def equal(first: str, second: str) -> TitleMatch:
    """The match of two titles that have one `key`. Not every script puts spaces between words."""
    lengths = (each.count(" ") + 1 if each.isascii() else len(_split(each)) for each in (first, second))
    return TitleMatch(Likeness.EQUAL, min(lengths))


def compare(one: str, other: str) -> TitleMatch:
    """How alike two titles are that are not equal."""
    first, second = _split(one), _split(other)
    lacking = _without(_one_spelling, _unexplained(first, second), _unexplained(second, first))
    ours, theirs = _without(_one_slip, *lacking)
    differing = ours | theirs
    sizes = [len(set(title) - words.SMALL_WORDS) or 1 for title in (first, second)]
    shared = 1 - (len(ours) + len(theirs)) / sum(sizes)
    longer, shorter = (first, second) if ours else (second, first)
    reordered = not differing and _is_reordered(first, second)
    if not (differing or reordered):
        changed = any(lacking) or _other_prepositions(first, second)
        likeness = Likeness.MISTYPED if changed else Likeness.RESPELLED
    elif differing and not (ours and theirs) and _at_an_end(longer, differing, shorter):
        likeness = Likeness.EXTENDED
    elif shared >= _CLOSE:
        likeness = Likeness.CLOSE
    else:
        likeness = Likeness.RELATED if shared >= _RELATED else Likeness.UNLIKE
    number = any(word.isdigit() or (len(word) == 1 and word.isascii()) for word in differing)
    subtitle = likeness == Likeness.EXTENDED and _is_subtitle(
        differing, *((one, other) if ours else (other, one))
    )
    return TitleMatch(
        likeness,
        min(len(first), len(second)),
        replaced=bool(ours and theirs) or reordered or not (subtitle or _NEGATIONS.isdisjoint(differing)),
        mistyped=any(lacking) and lacking != (ours, theirs),
        number=number,
        part=number and (likeness != Likeness.EXTENDED or len(longer) - len(shorter) <= _LONGEST_PART),
        answer=not _ANSWERS.isdisjoint(differing),
        companion=not _COMPANIONS.isdisjoint(differing),
        subtitle=subtitle,
    )


def _other_prepositions(first: list[str], second: list[str]) -> bool:
    """Violence by nurses is not violence to them."""
    ours, theirs = ([word for word in title if word in _PREPOSITIONS] for title in (first, second))
    return len(ours) == len(theirs) and ours != theirs


def _is_subtitle(extra: set[str], longer: str, shorter: str) -> bool:
    """Words that run on without a break, as "in children" or "Non-" do, change what the title says."""
    length, text = len(_split(shorter)), without_notes(longer)
    was_cut = length >= _FEWEST_WORDS_CUT or shorter.rstrip().endswith(("...", "\u2026"))
    if was_cut and extra.isdisjoint(_split(longer)[: length - 1]):
        return True
    sides = (side for mark in _BREAK.finditer(text) for side in (text[: mark.start()], text[mark.end() :]))
    return any(extra.isdisjoint(side) and len(side) >= length - 1 for side in map(_split, sides))


def _unexplained(title: list[str], other: list[str]) -> set[str]:
    """The words that `other` lacks, even if spaces are moved."""
    present = set(other)
    lacking = set(title) - present - words.SMALL_WORDS
    if lacking:
        lacking.difference_update(left + right for left, right in pairwise(other))
        lacking.difference_update(*(pair for pair in pairwise(title) if "".join(pair) in present))
        if len(title) >= _FEWEST_WORDS_CUT and _is_cut(title, other):
            lacking.discard(title[-1])
    return lacking


def _is_cut(title: list[str], other: list[str]) -> bool:
    """Whether `title` ends in the middle of a word of `other`, as it does when a field is full."""
    last = title[-1]
    return last.isalpha() and any(
        before.endswith(title[-2]) and word.startswith(last) for before, word in pairwise(other)
    )


def _without(same: Callable[[str, str], bool], ours: set[str], theirs: set[str]) -> tuple[set[str], set[str]]:
    """The words of each that are not the `same` as a word of the other."""
    pairs = [(one, other) for one, other in product(ours, theirs) if same(one, other)]
    return ours - {one for one, _ in pairs}, theirs - {other for _, other in pairs}


def _one_spelling(first: str, second: str) -> bool:
    return _american(first) == _american(second)


def _one_slip(first: str, second: str) -> bool:
    """A letter lost, two swapped, or another ending. A changed letter too often makes another word."""
    stem = max(len(first), len(second)) - _LONGEST_ENDING
    if stem >= _SHORTEST_STEM and first[:stem] == second[:stem]:
        return not first.isdigit()
    first, second = _american(first), _american(second)
    return words.slip(first, second) and (len(first) != len(second) or sorted(first) == sorted(second))


def _is_reordered(first: list[str], second: list[str]) -> bool:
    """As "sleep on depression" is from "depression on sleep". A title and subtitle may change places."""
    common = set(first).intersection(second) - words.SMALL_WORDS
    ours, theirs = ([word for word in title if word in common] for title in (first, second))
    return len(ours) == len(theirs) and f" {' '.join(ours)} " not in f" {' '.join(theirs + theirs)} "


@lru_cache(1 << 12)
def _american(word: str) -> str:
    spelled = word.replace("z", "s").replace("sulph", "sulf")
    return _SPELLING.sub(lambda part: "er" if part[1] else "", spelled) if len(word) > 4 else word


def _at_an_end(title: list[str], extra: set[str], shorter: list[str]) -> bool:
    """Whether the `extra` words all stand after the length of `shorter`, or all before it."""
    title = [word for word in title if word not in words.SMALL_WORDS]
    length = max(1, sum(word not in words.SMALL_WORDS for word in shorter))
    return extra.isdisjoint(title[:length]) or extra.isdisjoint(title[-length:])
