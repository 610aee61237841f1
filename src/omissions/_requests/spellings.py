"""The values of options, as the command spells them. A bad one raises a ValueError that says why."""

import math
import re

from omissions._models.paper.design import Detection, Search
from omissions._models.prior_spellings import parse_prior

_WHOLE_DESIGNS = ("exhaustive", "fixed", "mixed")
_DETECTION = "detection:ALPHA,BETA"
SEARCH_FORMS = (
    "exhaustive, fixed, mixed (A fixed, B exhaustive), or one entry per searcher, "
    f"each exhaustive, fixed or {_DETECTION}, joined by commas"
)


def parse_search(text: str) -> Search:
    """Read a design such as `mixed` or `fixed,detection:8,2`."""
    text = text.strip().lower()
    if text in _WHOLE_DESIGNS:
        return text
    # A comma before a digit separates parameters; one before a letter separates searchers.
    searchers = tuple(map(_searcher, re.split(r"\s*,\s*(?=[a-z])", text)))
    if len(searchers) == 1:
        raise ValueError(f"give one entry per searcher, such as {text},exhaustive")
    return searchers


def parse_include(text: str) -> tuple[str, str]:
    """Read a column and the value in it that means included."""
    column, _, value = (part.strip() for part in text.partition("="))
    if not (column and value):
        raise ValueError(f"{text!r} is not COLUMN=VALUE, such as decision=include")
    return column, value


def _searcher(text: str) -> str | Detection:
    if text in ("exhaustive", "fixed"):
        return text
    name, _, arguments = text.partition(":")
    if name != "detection":
        raise ValueError(f"unknown search {text!r}; choose from {SEARCH_FORMS}")
    try:
        alpha, beta = map(float, arguments.split(","))
    except ValueError:
        raise ValueError(
            f"detection takes two numbers, not {arguments!r}; write it as {_DETECTION}"
        ) from None
    return Detection(alpha, beta)


def parse_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        advice = "; write it without commas" if "," in text else ""
        raise ValueError(f"{text!r} is not a number{advice}") from None
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a finite number")
    return value


def parse_count(text: str) -> float:
    """A number of items. The library checks that it is whole and in range."""
    if re.fullmatch(r"[1-9]\d{0,2}\.000", text.strip()):
        units = text.strip().partition(".")[0]
        raise ValueError(f"{text!r} is ambiguous; write {units} or {units}000")
    return parse_number(text) + 0.0  # Not -0.


def parse_whole(text: str) -> int:
    if (value := parse_count(text)) < 0 or not value.is_integer():
        raise ValueError(f"{text} is not a whole number of 0 or more")
    return int(value)


def parse_fraction(text: str) -> float:
    """A number strictly between 0 and 1, which may be written as `95%`."""
    if not 0 < (value := _share(text)) < 1:
        raise ValueError(f"{text} is not between 0 and 1{_if_per_cent(text)}")
    return value


def parse_chance(text: str) -> float:
    """As a fraction, but it may be 1."""
    if not 0 < (value := _share(text)) <= 1:
        raise ValueError(f"{text} is not above 0 and at most 1{_if_per_cent(text)}")
    return value


def _share(text: str) -> float:
    # Moving the point is exact, where 99.9 / 100 is not 0.999.
    return float(f"{parse_number(text[:-1]):.15f}e-2") if text.endswith("%") else parse_number(text)


def _if_per_cent(text: str) -> str:
    is_likely = "%" not in text and 1 < float(text) < 100
    return f"; for {text} per cent, write {float(text) / 100:g}" if is_likely else ""


def parse_odds_ratio(text: str) -> float:
    if (value := parse_number(text)) <= 0:
        raise ValueError(f"{text} is not above 0; independent searchers have 1")
    return value


def parse_dependence(text: str) -> object:
    name = re.sub(r"[-_\s]", "", text.partition(":")[0].lower())
    if name == "lognormal":
        return parse_prior(text)
    if name != "calibrated" or ":" in text:
        raise ValueError(f"{text!r} is not calibrated or lognormal:MEDIAN,SIGMA")
    return name


def is_numeric(text: str) -> bool:
    """Whether the text was meant for numbers, such as `19/20`, and so is not the name of a file."""
    return bool(re.fullmatch(r"[-+\d\s.,:%/]*\d[-+\d\s.,:%/]*", text))


def parse_tally(text: str) -> tuple[int, int]:
    """So many out of so many, such as `19/20`."""
    if text.count("/") != 1 or not is_numeric(text):
        raise ValueError(f"{text!r} is not two whole numbers with / between them, such as 3/20")
    part, whole = map(parse_whole, text.split("/"))
    if part > whole:
        raise ValueError(f"{part:,} out of {whole:,} is impossible; the size of the sample comes second")
    return part, whole
