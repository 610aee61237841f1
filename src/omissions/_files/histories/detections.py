"""Some tables also have rows for the occasions that missed an item, and a column that says which did."""

import math
from collections import Counter

from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid, rows_by
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.marks import digits, like_marks, style_of
from omissions._files.histories.questions import UNLIKELY, Reading, ask, say

# With rows for this share of all the items' occasions, a table seems meant to have them all.
_NEARLY_COMPLETE = 2 / 3
# That every item has a yes is evidence, if a mere fact would give that less often than this.
_COINCIDENCE = 0.05
# Weaker evidence than that, down to this, is worth a warning.
_HINT = 0.2
_NEARLY_ALL = 0.9


def captured(grid: Grid, column: Column | None) -> list[bool]:
    """Whether each row is a capture."""
    if column is None:
        return [True] * len(grid.lines)
    if column.holds_numbers and not column.holds_marks and column.key in words.COUNT | words.PERHAPS_COUNT:
        return [count > 0 for count in grid.counts(column)]
    advice = f"If every row is a capture, {say('count', NONE)}."
    if any(times > 1 and text.isdecimal() and int(text) > 1 for text, times in column.tally.items()):
        return [count > 0 for count in grid.counts(column)]
    return [digit == "1" for digit in digits(grid, column, advice)]


def detection_column(grid: Grid, layout: Layout, item: Column, occasion: Column) -> Column | None:
    if layout.count is not None:
        return None if layout.count == NONE else grid.named(layout.count, "count")
    items = list(rows_by(grid.keys([*grid.by(layout), item])).values())
    others = [c for c in grid.others(layout, [item, occasion]) if c.key not in words.TRAIT | words.OCCASION]
    denying = [
        c for c in others if (like_marks(c) or (c.holds_numbers and "0" in c.tally)) and not c.is_serial
    ]
    for column in others:
        if not column.filled and words.DETECTED.fullmatch(column.key):
            grid.source.notice(f"{quoted(column.name)} is empty, so every row was taken for a capture.")
    if grid.called("x"):  # Then y is a place.
        denying = [column for column in denying if column.key not in ("x", "y")]
    if named := [column for column in denying if _is_named(column)]:
        return _one(grid, named)
    visits = len(set(grid.keys([*grid.by(layout), item, occasion])))
    share = visits / (len(items) * len(occasion.tally))
    changing = [column for column in denying if _could_deny(column, items)]
    if share == 1 and len(items) > 1 and (changing or grid.others(layout, [item, occasion])):
        if changing:
            return _one(grid, changing)
        raise ask(
            grid,
            "every item has a row for every occasion.",
            Reading("some rows are not captures", "head one column 'detected', with 1 or 0 in each row"),
            Reading("every item was always found", say("count", NONE)),
        )
    possible = [column for column in changing if all(map(any, _finds_by_item(column, items)))]
    if len(possible) == 1 and share >= _NEARLY_COMPLETE and _chance_of_yes(possible[0], items) < _COINCIDENCE:
        grid.source.notice(
            f"rows that say no in {quoted(possible[0].name)} were not taken for captures. If they are, "
            f"{say('count', NONE)}."
        )
        return possible[0]
    doubtful = [c for c in changing if like_marks(c) and (c in possible or share >= _NEARLY_COMPLETE)]
    if doubtful:
        return _one(grid, doubtful, sure=False)
    for column in others if visits >= _NEARLY_ALL * len(grid.lines) else ():
        _check_unknown_marks(grid, column, items, share >= _NEARLY_COMPLETE)
    for column in changing:
        if like_marks(column) or column in possible:
            grid.source.notice(
                f"every row was taken for a capture. If {quoted(column.name)} says which are, "
                f"{say('count', column.name)}."
            )
    return None


def _check_unknown_marks(grid: Grid, column: Column, items: list[list[int]], is_complete: bool) -> None:
    """Two values, such as 1 and 2, may be marks if every item has one of them."""
    for word in column.tally if len(column.tally) == 2 and not column.holds_marks else ():
        marks = Column(column.name, [int(text.casefold() == word) for text in column.texts])
        finds = _finds_by_item(marks, items)
        # A word for a first capture is also in every item, and a slip or two may hide what it is.
        only_first = sum(each[0] and not any(each[1:]) for each in finds) >= _NEARLY_ALL * len(items)
        if only_first or not (all(map(any, finds)) and _could_deny(marks, items)):
            continue
        why = f"every item has a row that says {quoted(word)} in {quoted(column.name)}."
        remedy = f"write 1 and 0 in it, and {say('count', column.name)}"
        if (chance := _chance_of_yes(marks, items)) < (_COINCIDENCE if is_complete else UNLIKELY):
            each = Reading("every row is a capture", say("count", NONE))
            raise ask(grid, why, Reading("only those rows are captures", remedy), each)
        if chance < _HINT:
            grid.source.notice(f"{why} If only those rows are captures, {remedy}.")


def _is_named(column: Column) -> bool:
    is_count = column.key in words.COUNT | words.PERHAPS_COUNT
    is_detected = words.DETECTED.fullmatch(column.key) and (column.key != "y" or like_marks(column))
    return is_count or bool(is_detected) or style_of(column) in ("found", "included")


def _one(grid: Grid, columns: list[Column], sure: bool = True) -> Column:
    if len(columns) == 1 and sure:
        return columns[0]
    raise ask(
        grid,
        "some rows may be of occasions on which the item was not found.",
        *(Reading(f"{quoted(c.name)} says whether it was", say("count", c.name)) for c in columns[:3]),
        Reading("every row is a capture", say("count", NONE)),
    )


def _finds_by_item(column: Column, items: list[list[int]]) -> list[list[bool]]:
    finds = column.finds
    return [[finds[row] for row in rows] for rows in items]


def _could_deny(column: Column, items: list[list[int]]) -> bool:
    """Not if it is a fact about the item, nor if it flags the one capture at which the item was new."""
    finds = _finds_by_item(column, items)
    changes = any(len(set(each)) > 1 for each in finds)
    return changes and not any(all(each.count(flag) == 1 for each in finds) for flag in (True, False))


def _chance_of_yes(column: Column, items: list[list[int]]) -> float:
    """The chance that every item has a yes, if the marks fell at random."""
    no = Counter(column.finds)[False] / len(column.cells)
    return math.prod(1 - no ** len(rows) for rows in items)
