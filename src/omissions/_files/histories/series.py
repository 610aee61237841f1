"""What removals and frequencies share: counts under numbered headings, with a row for each stratum."""

import re
from collections.abc import Sequence
from itertools import combinations

from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import Layout

# Strata that the user did not name are looked for in this many columns, alone or up to three together.
_MOST_LABELS, _MOST_JOINED = 8, 3


def with_first_row(grid: Grid) -> Grid:
    """Numbers that were taken for a header are counts, unless they rise from 1 as numbered headings do."""
    names = [column.name for column in grid.columns]
    if not names or not all(name.isdecimal() for name in names) or names[:2] == ["1", "2"]:
        return grid
    columns = [Column(f"column {n}", [c.name, *c.cells], unnamed=True) for n, c in enumerate(grid.columns, 1)]
    return Grid(
        grid.source, columns, [grid.lines[0] - 1 if grid.lines else 1, *grid.lines], grid.decimal_comma
    )


def numbered_columns(grid: Grid, layout: Layout, stems: re.Pattern[str] | None) -> dict[int, Column]:
    """The columns headed alike but for a number, as pass1 and pass2 are. Without `stems`, under any word."""
    families: dict[str, list[tuple[int, Column]]] = {}
    for column in grid.unclaimed(layout):
        parts = re.fullmatch(r"(\D*)(\d{1,9})(?:st|nd|rd|th)?(\D*)", column.key)
        if parts and not column.unnamed and (stems is None or stems.fullmatch(parts[1] + parts[3])):
            families.setdefault(parts[1] + parts[3], []).append((int(parts[2]), column))
    several = [members for members in families.values() if len(dict(members)) == len(members) > 1]
    return dict(sorted(several[0], key=lambda member: member[0])) if len(several) == 1 else {}


def hold_counts(columns: Sequence[Column]) -> bool:
    """Whether they hold numbers, and more above 1 than a slip among marks would leave."""
    large = sum(number is not None and number > 1 for column in columns for number in column.numbers)
    return any(column.holds_numbers for column in columns) and large > 1


def label_sets(grid: Grid, layout: Layout, used: Sequence[Column | None]) -> list[tuple[Column, ...]]:
    """The columns, alone and then together, that could name the strata. Names come before numbers."""
    labels = [c for c in grid.others(layout, used) if len(c.tally) > 1 and "" not in c.tally]
    labels.sort(key=lambda c: c.mostly(lambda text: text[0].isdecimal()) and not words.is_identifier(c.name))
    return [each for size in range(1, _MOST_JOINED + 1) for each in combinations(labels[:_MOST_LABELS], size)]


def rows_as_strata(
    grid: Grid, layout: Layout, used: Sequence[Column]
) -> tuple[dict[str, list[int]], list[Column]]:
    """The rows of each stratum, and the columns that name it. Unless the user says, each row is one."""
    if layout.by or layout.undivided or len(grid.lines) == 1:
        return grid.strata(grid.by(layout)), []
    for labels in label_sets(grid, layout, used):
        if len(set(grid.keys(labels))) == len(grid.lines):
            return grid.strata(labels), list(labels)
    return {f"row {line}": [row] for row, line in enumerate(grid.lines)}, []
