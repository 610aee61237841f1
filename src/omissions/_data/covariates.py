"""Tells a column of numbers with a slip in it, such as `20g`, from a column of categories."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from numpy.typing import NDArray

NUMBER = re.compile(r"(?i)[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?")
# Classes such as 0, 1, 2 and 3+ have fewer different numbers than this, and measurements have more.
_MEASURED_FROM = 5


class Stray(str):
    """Text among numbers. `fault` is the error that a model gives if it is asked to use the column."""

    fault = ""

    @classmethod
    def of(cls, text: str, fault: str) -> "Stray":
        stray = cls(text)
        stray.fault = fault
        return stray


def first_stray(values: Iterable[str | None]) -> str | None:
    """The first value that is no number, if the others show that all were meant to be."""
    tally = Counter(value for value in values if value is not None)
    texts = [value for value in tally if not NUMBER.fullmatch(value.strip())]
    odd = sum(tally[text] for text in texts)
    is_slip = odd == 1 or len(tally) - len(texts) >= _MEASURED_FROM
    return texts[0] if texts and is_slip and 2 * odd < tally.total() else None


def misfit(values: Sequence[Any]) -> int | None:
    """The place of text that would make categories of measurements: a stray, or a number kept as text."""
    texts = [None if value is None else str(value) for value in values]
    if (stray := first_stray(texts)) is not None:
        return texts.index(stray)
    different = {text.strip() for text in texts if text is not None}
    if len(different) < _MEASURED_FROM or not all(map(NUMBER.fullmatch, different)):
        return None
    # Whole numbers that are all text name categories.
    rows = [row for row, value in enumerate(values) if isinstance(value, str)]
    is_mixed = len(rows) + texts.count(None) < len(values)
    return rows[0] if rows and (is_mixed or not all(map(str.isdecimal, different))) else None


def refuse_strays(column: NDArray[Any]) -> None:
    """A slip matters only in a covariate that is used, so it is refused then."""
    if column.dtype == object:
        for value in column:
            if isinstance(value, Stray):
                raise ValueError(value.fault)
