"""Split text into words that databases spell alike, and tell a slip from another word."""

import re
import unicodedata

from omissions._data import keys

# Chinese and Japanese put no spaces between words, so each character stands for one.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[0-9]+|[^\W0-9_\u3040-\u30ff\u3400-\u9fff]+")
# An export writes "?" for a letter that its encoding lacks.
_INSIDE_WORD = re.compile("(?<=[a-z])['\u2019?]+(?=[a-z])")
_SHORTEST_MISTYPED = 5

SMALL_WORDS = frozenset({"a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "the", "to", "with"})


def split(text: str) -> list[str]:
    """The words and numbers of `text`, without case, accents or markup."""
    text = _INSIDE_WORD.sub("", keys.plain(text))
    if not text.isascii():
        # Marks that remain, as in Indic scripts, would cut a word in pieces.
        text = "".join(f"{ord(char):x}" if unicodedata.category(char)[0] == "M" else char for char in text)
    return _WORD.findall(text)


def slip(first: str, second: str) -> bool:
    """Whether two different words may be one, mistyped. "Atypical" is not "typical"."""
    short, long = sorted((first, second), key=len)
    return (
        len(long) >= _SHORTEST_MISTYPED and long[1:] != short and not long.isdigit() and one_edit(short, long)
    )


def one_edit(first: str, second: str) -> bool:
    """Whether one character is added, lost or changed, or two neighbours are swapped."""
    short, long = (first, second) if len(first) <= len(second) else (second, first)
    if len(long) - len(short) > 1 or short == long:
        return False
    at = 0
    while at < len(short) and short[at] == long[at]:
        at += 1
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    swapped = short[at : at + 2] == long[at : at + 2][::-1]
    return short[at + 1 + swapped :] == long[at + 1 + swapped :]
