"""One column of histories such as 0110, as RMark and marked hold them."""

import re

from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.counting import counted
from omissions._files.histories.grid import Claim, Column, Finds, Grid, Support
from omissions._files.histories.layout import Layout

# People guard the leading zeros from a spreadsheet as '0110 or ="0110", or part the digits.
_GUARDED = re.compile(r"""=?["']*([01](?:[ ,]?[01])*)["']*""")
# Histories that are refused with a reason: with dots, with states, or rounded.
_OTHER_CODES = re.compile(r"(?=.*[0.])[0-9a-z.+]{2,}")
_ROUNDED = re.compile(r"(?i)\d(?:[.,]\d+)?e\+?\d+")
# A spreadsheet keeps this many digits of a number.
_DIGITS_KEPT = 15
# Histories with dots or states have few symbols, where names and measurements have many.
_MOST_SYMBOLS = 5


def claim(grid: Grid, layout: Layout) -> Claim | None:
    if not (judged := _judged(grid, layout)):
        return None
    column = max(judged, key=judged.__getitem__)
    patterns = {text: _pattern(text) for text in set(column.texts)}
    length = max(map(len, patterns.values()))
    meaning = f"{quoted(column.name)} holds histories such as 0110"
    return Claim(judged[column], meaning, lambda: [patterns[text].zfill(length) for text in column.texts])


def history_columns(grid: Grid, layout: Layout, by_content: bool) -> list[Column]:
    """The columns whose heading, or else whose content, shows them to hold histories."""
    free = grid.unclaimed(layout)
    if not by_content:
        return [column for column in free if column.key in words.HISTORY]
    return [c for c in free if _may_hold_histories(c) and all(map(_GUARDED.fullmatch, c.tally))]


def _may_hold_histories(column: Column) -> bool:
    is_count = column.key in words.COUNT | words.PERHAPS_COUNT
    return not (is_count or words.is_identifier(column.name) or column.holds_marks)


def _judged(grid: Grid, layout: Layout) -> dict[Column, Support]:
    """Each column that could hold histories, even with slips in it, and how likely it is to."""
    judged = {}
    for column in grid.unclaimed(layout):
        if column.key in words.HISTORY:
            # It may also head a medical history, and "CH" a hospital's list.
            spelled = column.mostly(lambda text: _GUARDED.fullmatch(text) or _OTHER_CODES.fullmatch(text))
            is_marks = column.mostly(words.MARKS.__contains__) and not column.mostly(lambda text: text == "1")
            judged[column] = (
                Support.DECLARED if spelled and not (column.holds_marks or is_marks) else Support.SLIGHT
            )
        elif _may_hold_histories(column) and column.mostly(_GUARDED.fullmatch):
            patterns = [pattern for pattern in map(_pattern, column.tally) if pattern]
            length = max(map(len, patterns))
            # Ages of 10 and 11 are no histories: each list finds some items and misses others.
            varied = [len(set(each)) > 1 for each in zip(*(p.zfill(length) for p in patterns), strict=True)]
            has_zeros = any(len(pattern) > 1 and pattern[0] == "0" for pattern in patterns)
            is_clean = len(patterns) == len(column.tally)
            if length > 1 and (
                has_zeros or (all(varied) and (is_clean or (length > 2 and "0" not in patterns)))
            ):
                judged[column] = Support.FULL
            elif is_clean:
                judged[column] = Support.SLIGHT
        if column not in judged and _may_hold_histories(column) and _has_other_codes(column):
            judged[column] = Support.FULL
    return judged


def _has_other_codes(column: Column) -> bool:
    """Whether it is like 0A0B or 1.01: texts of one length, with a 0 and something else at every place."""
    lengths = set(map(len, column.filled))
    if len(lengths) != 1 or min(lengths) < 3 or len(set("".join(column.filled))) > _MOST_SYMBOLS:
        return False
    return all("0" in place and len(set(place)) > 1 for place in zip(*column.filled, strict=True))


def read_strings(grid: Grid, layout: Layout) -> Finds:
    judged = _judged(grid, layout)
    found = [column for column in judged if judged[column] == max(judged.values())]
    if len(found) != 1:
        raise grid.source.error(
            f"exactly one column must hold the histories. Head it 'ch'. The columns are {grid.headings}."
        )
    (column,) = found
    if 2 * sum(map(column.name.count, "01")) >= len(column.name) == len(column.texts[0]):
        raise grid.source.error(f"the first row, {quoted(column.name)}, is neither a heading nor a history.")
    if judged[column] == Support.SLIGHT and column.key not in words.HISTORY and layout.shape is None:
        grid.source.notice(
            f"{quoted(column.name)} was taken for histories, as it holds only the digits 0 and 1. If it is, "
            "head it 'ch'."
        )
    grid.check_calculated(column)
    spelled = {text: _pattern(text) for text in set(column.texts)}
    for row, text in enumerate(column.texts):
        if not spelled[text]:
            raise grid.error(not_a_history(text), row)
    patterns = _same_length(grid, column, [spelled[text] for text in column.texts], layout)
    return counted(
        grid, layout, [column], patterns, layout.lists, f"The histories are in {quoted(column.name)}"
    )


def not_a_history(text: str) -> str:
    """Why `text` cannot be read as a history."""
    if _ROUNDED.fullmatch(text):
        return f"the history {quoted(text)} was rounded by a spreadsheet. Enter its column again, as text."
    if "." in text:
        return (
            f"the history {quoted(text)} has a dot, for an occasion with no search. The models need every "
            "list to cover every item, so leave out that occasion or those items."
        )
    return f"a history must have a 1 or a 0 for each list and nothing else, not {quoted(text)}."


def _pattern(text: str) -> str:
    return re.sub("[ ,]", "", found[1]) if (found := _GUARDED.fullmatch(text)) else ""


def _same_length(grid: Grid, column: Column, patterns: list[str], layout: Layout) -> list[str]:
    """Put back the leading zeros that were lost when the histories were taken for numbers."""
    length = max(*map(len, patterns), len(layout.lists or ()))
    short = [row for row, pattern in enumerate(patterns) if len(pattern) < length]
    numbers = [not isinstance(cell, str) for cell in column.cells]
    # Where one text has kept its zeros, another that is short has lost a digit in some other way.
    kept_zeros = any(pattern[0] == "0" and len(pattern) > 1 for pattern in patterns)
    if damaged := [row for row in short if kept_zeros and not numbers[row]]:
        raise grid.error(
            f"the history {quoted(patterns[damaged[0]])} needs a digit for each of {length} lists.",
            damaged[0],
        )
    cut = length > _DIGITS_KEPT and not any(pattern[_DIGITS_KEPT:].strip("0") for pattern in patterns)
    if cut and (short or any(numbers)):
        raise grid.source.error(
            f"the histories were saved as numbers, of which a spreadsheet keeps only {_DIGITS_KEPT} digits. "
            "Enter their column again, as text."
        )
    if short:
        grid.source.notice(
            f"some histories had lost their leading zeros, and were filled out to {length} digits: "
            f"{patterns[short[0]]} was read as {patterns[short[0]].zfill(length)}."
        )
    return [pattern.zfill(length) for pattern in patterns]
