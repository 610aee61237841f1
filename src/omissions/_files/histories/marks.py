"""Cells that say "found" or "not found"."""

from collections import Counter

from omissions._files.cells import Label
from omissions._files.datasets.values import denies
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid
from omissions._options import option


def like_marks(column: Column) -> bool:
    """Whether it holds marks, or would but for some slips."""
    found = sum(column.tally[word] for word in words.FOUND)
    absent = sum(column.tally[word] for word in words.NOT_FOUND)
    blank = column.tally[""]
    missing = sum(column.tally[word] for word in words.MISSING) - blank
    filled = len(column.cells) - blank
    if column.holds_marks or (absent > 2 and absent == filled - 1):
        return True
    return bool(found and absent + blank + missing) and 2 * (found + absent + missing) > filled


def style_of(column: Column) -> str | None:
    """The way in which most of its marks are written."""
    styles: Counter[str] = Counter()
    for text in sorted(column.tally.keys() & words.MARKS):
        styles[words.STYLE_OF[text]] += column.tally[text]
    return max(styles, key=styles.__getitem__, default=None)


def digits(grid: Grid, column: Column, advice: str = "") -> list[str]:
    """A 1 or a 0 for each row. `advice` is for a user whose column was not meant to hold marks."""
    advice = advice or f"If this column is not a list, name those that are with {option('lists')}."
    labels = [] if column.holds_marks else [cell for cell in column.cells if isinstance(cell, Label)]
    if len(labels) == len(column.cells):
        # The words outrank the codes, which may be 1 for "Not notified".
        if sorted(map(denies, set(labels))) == [False, True]:
            return ["0" if denies(label) else "1" for label in labels]
        if all(label.code in (0, 1) for label in labels):
            return ["1" if label.code else "0" for label in labels]
    if not column.tally.keys() <= words.MARKS | {""}:
        grid.check_calculated(column)
        row = next(
            row for row, text in enumerate(column.texts) if text and text.casefold() not in words.MARKS
        )
        raise grid.error(
            f"{quoted(column.name)} holds {quoted(column.cells[row])}, which means neither found "
            f"(1, TRUE, yes or x) nor not found (0, FALSE, no or blank). Mend it. {advice}",
            row,
        )
    if "" in column.tally and (absent := sorted(column.tally.keys() & words.NOT_FOUND)):
        raise grid.error(
            f"{quoted(column.name)} is blank here, but says {quoted(absent[0])} elsewhere, so the blank "
            f"may mean unknown. Fill it in. {advice}",
            column.texts.index(""),
        )
    return ["1" if found else "0" for found in column.finds]
