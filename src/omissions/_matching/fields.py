"""Compare the authors and journals of two records.

Each comparison gives `AGREE`, `DIFFER`, or `UNKNOWN` where a field is missing or could be read either way.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from omissions._matching import words

AGREE, UNKNOWN, DIFFER = 1, 0, -1

_CACHED = 1 << 14
_LONGEST_FIELD = 300
_AUTHORS_COMPARED = 12
_INITIALS = re.compile(r"\b[A-Z]{1,3}\b")
_UMLAUT = re.compile(r"(?<=[aou])e")
_NOT_NAMES = frozenset(
    {
        *("al", "and", "et", "jr", "others"),
        *("da", "de", "del", "den", "der", "di", "dos", "el", "la", "van", "von"),
    }
)
_NOT_PEOPLE = frozenset(
    {
        *("anon", "anonymous", "association", "authors", "collaboration", "collaborators", "committee"),
        *("consortium", "group", "institute", "investigators", "na", "network", "organization", "society"),
        *("staff", "study", "team", "trial", "unknown"),
    }
)

_JOURNAL_NOTE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_JOURNAL_NAMES = re.compile(r" = | ?: | / | - |\. ?Conference")
_NOT_IN_ABBREVIATIONS = words.SMALL_WORDS | {"d", "de", "der", "des", "di", "et", "fur", "la", "und", "y"}
_IN_ANY_NAME = frozenset(
    {"annual", "conf", "conference", "int", "international", "j", "journal", "proc", "proceedings"}
)
_STEM = 5
_ORDINALS = frozenset({"nd", "rd", "st", "th"})


class Name(NamedTuple):
    """The words that may be a person's family name, and all the words of the name."""

    family: tuple[str, ...]
    every: frozenset[str]


@lru_cache(_CACHED)
def name(author: str) -> Name:
    author = author[:_LONGEST_FIELD]
    before, comma, after = author.partition(",")
    # In "Quill AB" the capitals are initials, and in "LI AB" only the last are.
    if not comma and author.isupper():
        before = re.sub(r"(?<= )[A-Z]{1,2}$", "", before)
    elif not before.isupper():
        before = _INITIALS.sub(" ", before)
    family = _name_words(before)
    every = frozenset(family + _name_words(_INITIALS.sub(" ", after)))
    return Name(family, every) if every.isdisjoint(_NOT_PEOPLE) else Name((), frozenset())


def _name_words(text: str) -> tuple[str, ...]:
    return tuple(
        word for word in words.split(text) if word not in _NOT_NAMES and (len(word) > 1 or not word.isascii())
    )


def compare_authors(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    """They agree if they have the same first author, and differ if they share nobody."""
    if not (first and second):
        return UNKNOWN
    if _same_person(name(first[0]), name(second[0])):
        return AGREE
    ours, theirs = (
        [each for each in map(name, side[:_AUTHORS_COMPARED]) if each.family] for side in (first, second)
    )
    if not (ours and theirs) or ours[0].family[0].isascii() != theirs[0].family[0].isascii():
        return UNKNOWN
    shared = sum(any(_same_person(one, other) for other in theirs) for one in ours)
    # Some databases sort the authors.
    if shared == len(ours) == len(theirs):
        return AGREE
    return UNKNOWN if shared else DIFFER


def _same_person(first: Name, second: Name) -> bool:
    """Family and given names are often swapped, so either may meet the other's family name."""
    if not (first.family and second.family):
        return False
    if not (first.every.isdisjoint(second.family) and second.every.isdisjoint(first.family)):
        return True
    ours, theirs = "".join(first.family), "".join(second.family)
    return _transliterated(ours) == _transliterated(theirs) or words.slip(ours, theirs)


def _transliterated(family: str) -> str:
    """Müller loses its dots in one database, and is Mueller in another."""
    return _UMLAUT.sub("", family)


@lru_cache(_CACHED)
def _journal_names(journal: str) -> tuple[tuple[str, ...], ...]:
    """The whole name and each of its parts, since it may have a subtitle or a second language."""
    journal = "" if journal.lower() == "unknown" else journal[:_LONGEST_FIELD]
    bare = _JOURNAL_NOTE.sub("", journal)
    names = (
        tuple(
            word
            for word in words.split(part)
            if not (word in _NOT_IN_ABBREVIATIONS or word in _ORDINALS or word.isdigit())
        )
        for part in (journal, bare, *_JOURNAL_NAMES.split(bare))
    )
    return tuple(dict.fromkeys(filter(None, names)))


@lru_cache(_CACHED)
def compare_journals(first: str, second: str) -> int:
    """They agree if one abbreviates the other, and differ if they share half their words or fewer."""
    ours, theirs = _journal_names(first), _journal_names(second)
    if not (ours and theirs):
        return UNKNOWN
    if any(_abbreviates(one, other) or _abbreviates(other, one) for one in ours for other in theirs):
        return AGREE
    if _has_initials_of(ours[0], theirs[0]) or _has_initials_of(theirs[0], ours[0]):
        return UNKNOWN
    mine, yours = set(ours[0]) - _IN_ANY_NAME, set(theirs[0]) - _IN_ANY_NAME
    return UNKNOWN if _mostly_in(mine, yours) or _mostly_in(yours, mine) else DIFFER


def _has_initials_of(name: tuple[str, ...], other: tuple[str, ...]) -> bool:
    initials = "".join(word[0] for word in other)
    return any(len(word) > 2 and word in initials for word in name)


def _mostly_in(name: set[str], other: set[str]) -> bool:
    shared = sum(
        any(word.startswith(each[:_STEM]) or each.startswith(word[:_STEM]) for each in other) for word in name
    )
    return not name or 2 * shared > len(name)


def _contracts(short: str, full: str) -> bool:
    """Whether `short` is `full` with letters left out, as Natl and Dtsch are."""
    letters = iter(full)
    return short[0] == full[0] and all(letter in letters for letter in short)


def _abbreviates(short: tuple[str, ...], full: tuple[str, ...]) -> bool:
    """Whether `short` contracts each word of `full` or is made of their starts, as JAMA and Br Med J are."""
    if len(short) == len(full) > 1 and all(map(_contracts, short, full)):
        return True
    letters, reached = "".join(short), {0}
    for word in full:
        reached = {
            start + length
            for start in reached
            for length in range(1, len(word) + 1)
            if letters.startswith(word[:length], start)
        }
        if not reached:
            return False
    return len(letters) in reached
