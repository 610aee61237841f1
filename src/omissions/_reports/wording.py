"""Numbers and paragraphs as reports and pictures print them."""

import math
import re
import shlex
import subprocess
import sys
import textwrap
import unicodedata
from collections.abc import Iterable
from datetime import date
from typing import Any

WIDTH = 79
# From here on a decimal place adds nothing to an estimated count.
_WHOLE_FROM = 1000
# Beyond this a float64 no longer holds every digit.
_EXPONENT_FROM = 1e16
# Enough to tell one item in 1e15 from none.
_MAX_DECIMALS = 13
# Below this a share has too many zeros to read.
_TINY_SHARE = 1e-8
# Control characters, line separators, marks that reorder the text after them, and what UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Python reads each byte of a file name that is not UTF-8 as one of these.
_RAW_BYTES = range(0xDC80, 0xDD00)


def printable(text: str) -> str:
    """One line that is safe to show: each character that a terminal would obey is spelled as its code."""
    return _UNPRINTABLE.sub(spelled_out, text)


def spelled_out(character: re.Match[str]) -> str:
    code = ord(character[0])
    return f"\\x{code & 0xFF:02x}" if code <= 0xFF or code in _RAW_BYTES else f"\\u{code:04x}"


def columns_wide(text: str) -> int:
    """The room that text takes, where an East Asian character needs two columns and an accent none."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def shortened(text: str, most: int) -> str:
    """At most `most` characters. The middle goes, since names and messages differ at both ends."""
    head = (most - 3) // 2
    return text if len(text) <= most else f"{text[:head]}...{text[head + 3 - most :]}"


def command_line(arguments: Iterable[str]) -> str:
    """The command with these arguments, as it is typed on this system."""
    words = ["omissions", *arguments]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def long_date(day: date) -> str:
    """Such as `3 March 2025`, which no country misreads."""
    return f"{day.day} {day:%B %Y}"


def sentence(clause: str) -> str:
    """A clause with its capital and its full stop."""
    return clause and clause[0].upper() + clause[1:] + "." * (clause[-1] not in ".?!")


def series(parts: Iterable[str], joint: str = "and") -> str:
    """Such as `a, b and c`."""
    *first, last = parts
    return f"{', '.join(first)} {joint} {last}" if first else last


def counted(number: float, noun: str, plural: str = "") -> str:
    """Such as `1 item` or `1,200 items`."""
    return f"{whole(number)} {noun if number == 1 else plural or noun + 's'}"


def span(low: float, high: float) -> str:
    """The ends of an interval of counts."""
    if math.isnan(low):
        return ""
    return f"{whole(low)} or more" if high == math.inf else f"{whole(low)} to {whole(high)}"


def paragraph(*sentences: str) -> str:
    """Join the sentences that are not empty, and wrap them for a terminal."""
    text = " ".join(filter(None, sentences))
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False)


def whole(value: Any) -> str:
    """A count, such as `1,234`."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    return f"{value:,.0f}" if value < _EXPONENT_FROM else f"{value:.3g}"


def amount(value: Any) -> str:
    """An estimated count, such as `0.042`, `3.9` or `11,014`."""
    if 0 < value < 1:
        return f"{value:#.2g}"
    return f"{value:.1f}" if round(value, 1) < _WHOLE_FROM else whole(value)


def estimated(value: float, is_whole: bool) -> str:
    """An estimated count for a headline, where a small fraction of an item would only puzzle."""
    return whole(value) if is_whole else "under 1" if 0 < value < 1 else amount(value)


def percent(share: Any) -> str:
    """A share, such as `98.6%`, never rounded to all or to nothing."""
    if math.isnan(share):
        return "undefined"
    if share in (0, 1):
        return f"{share:.0%}"
    if share < _TINY_SHARE:
        return f"{100 * share:.0e}%"
    decimals = math.ceil(-math.log10(100 * min(share, 1 - share)))
    return f"{share:.{min(max(decimals, 1), _MAX_DECIMALS)}%}"


def percent_at_least(share: float) -> str:
    """A lower bound, which is never rounded up."""
    return f"{math.floor(round(1000 * share, 9)) / 10:g}%"


def chance(probability: float) -> str:
    """A model's probability, to the nearest per cent. Only what is ruled out or in gets 0 or 100."""
    if 0 < probability < 0.01 or 0.99 < probability < 1:
        return "under 1%" if probability < 0.01 else "over 99%"
    return f"{probability:.0%}"


def stated_percent(share: float) -> str:
    """A share that the user chose, such as `95%` or `99.9%`."""
    return f"{100 * share:.15g}%"


def held_percent(share: float | None) -> str:
    """How often an interval held, to the nearest per cent. It is empty if that was not measured."""
    return "" if share is None or math.isnan(share) else f"{share:.0%}"


def times(ratio: float) -> str:
    """The ratio of an interval's ends. It is empty if that was not measured."""
    return "" if math.isnan(ratio) else f"{ratio:.1f}" if ratio < _WHOLE_FROM else whole(ratio)
