"""A Schnabel table: a row for each occasion, with the numbers caught and recaptured."""

import re
from collections.abc import Sequence

from omissions._data.occasions import SchnabelTable
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import Layout

_HEADINGS = {
    "caught": r"n|c|ct|ci|nt|ni|(?:total)?(?:caught|captured|captures|catch)",
    "recaptured": r"rt|ri|recaps?|recaptured|recaptures?|markedinsample|markedcaught",
    "marked": r"(?:total|previously)?(?:marked|marks|tagged)(?:atlarge|before|inpopulation)?|atlarge",
    "new": r"u|ut|ui|newlymarked|newlytagged|newmarks",
    "released": r"(?:marked)?(?:released|returned)",
}
_SYMBOLS = {"M": "marked", "m": "recaptured"}


def roles(headings: Sequence[str]) -> dict[str, list[int]]:
    """The places of the headings that name each part of the table."""
    found: dict[str, list[int]] = {}
    for place, heading in enumerate(headings):
        key = re.sub(
            r"^(?:numberof|number|num|no)(?=.)", "", words.key(re.sub(r"\(.{0,9}\)\s*$", "", heading))
        )
        role = next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, key)), None)
        if key in ("m", "mt", "mi"):
            role = _SYMBOLS.get(heading[0])
        if role or key == "r":
            found.setdefault(role or "r", []).append(place)
    # R is the recaptures for Ricker and Krebs, but those released for Seber, who writes m for recaptures.
    if "r" in found:
        found.setdefault("released" if "recaptured" in found else "recaptured", []).extend(found.pop("r"))
    return found


def is_header(headings: Sequence[str]) -> bool:
    return {"caught", "recaptured"} <= roles(headings).keys()


def read_schnabel(grid: Grid, layout: Layout) -> tuple[SchnabelTable, str]:
    """The table, and a sentence on how it was read."""
    if layout.columns:
        raise grid.source.error(
            "a Schnabel table has no strata, items or covariates, so --by, --count, --id, --occasion and "
            "--covariates do not apply. Give each population a file of its own."
        )
    columns = _columns(grid)
    _check_one_series(grid, columns)
    caught = grid.counts(columns["caught"])
    recaptured = grid.counts(columns["recaptured"], lambda row: row == 0)
    for row, (catch, again) in enumerate(zip(caught, recaptured, strict=True)):
        if again > catch:
            raise grid.error(f"{again:,} were recaptured, but only {catch:,} were caught.", row)
    marked = _marked(grid, columns, caught, recaptured)
    labels = next((c.texts for c in grid.columns if c not in columns.values() and _names_rows(c)), None)
    names = labels or [str(number) for number in range(1, len(caught) + 1)]
    if marked[0] and layout.shape is None:
        raise grid.error(
            "some were already marked in the first row. If each row is a study of its own, use omissions "
            "table. If the rows are the occasions that followed a first marking, say --shape schnabel.",
            0,
        )
    _check_marked(grid, caught, recaptured, marked)
    if marked[0]:
        caught, recaptured, marked = [marked[0], *caught], [0, *recaptured], [0, *marked]
        names = ["first marking", *names]
    how = (
        f"The file is a Schnabel table, with the catch in {quoted(columns['caught'].name)} and the "
        f"recaptures in {quoted(columns['recaptured'].name)}."
    )
    try:
        return SchnabelTable(caught, recaptured, marked, layout.lists or names), how
    except ValueError as error:
        raise grid.source.error(f"each row of a Schnabel table is a list, and {error}.") from None


def _columns(grid: Grid) -> dict[str, Column]:
    found = roles([column.name for column in grid.columns])
    if not {"caught", "recaptured"} <= found.keys():
        raise grid.source.error(
            f"a Schnabel table needs the columns 'caught' and 'recaptured', and these are {grid.headings}."
        )
    for role, places in found.items():
        if len(places) > 1:
            first, second = (quoted(grid.columns[place].name) for place in places[:2])
            raise grid.source.error(f"{first} and {second} could both be the number {role}. Rename one.")
    return {role: grid.columns[place] for role, (place,) in found.items()}


def _check_one_series(grid: Grid, columns: dict[str, Column]) -> None:
    """Occasions that start again belong to another population."""
    named = [
        c for c in grid.columns if c not in columns.values() and c.key in words.OCCASION and len(c.tally) > 1
    ]
    rows = list(zip(*(column.texts for column in named), strict=True))
    for row in range(1, len(rows)):
        if rows[row] == rows[0] != rows[row - 1] and all(rows[0]):
            raise grid.error(
                f"{quoted(named[0].name)} starts again here, so the table seems to hold several populations. "
                "Give each a file of its own. If it is one, number its occasions in order.",
                row,
            )


def _names_rows(column: Column) -> bool:
    return column.key in words.OCCASION and "" not in column.tally and len(column.tally) == len(column.cells)


def _marked(grid: Grid, columns: dict[str, Column], caught: list[int], recaptured: list[int]) -> list[int]:
    """The number at large with marks just before each occasion."""
    last = len(caught) - 1
    added = [catch - again for catch, again in zip(caught, recaptured, strict=True)]
    if "marked" in columns:
        given = grid.counts(columns["marked"], lambda row: row == 0)
        if not given[0] or recaptured[0] or given[0] > caught[0]:
            return given
        # The first catch had no marks to find, so this column was written after each occasion.
        if all(new <= most for new, most in zip(given, added, strict=True)):
            meaning, added = "newly marked on", given
        else:
            meaning, added = "at large after", [b - a for a, b in zip([0, *given], given, strict=False)]
        grid.source.notice(
            f"{quoted(columns['marked'].name)} was read as the number {meaning} each occasion."
        )
    elif "released" in columns:
        released = grid.counts(columns["released"], lambda row: row == last)
        added = [back - again for back, again in zip(released, recaptured, strict=True)]
    elif "new" in columns:
        added = grid.counts(columns["new"], lambda row: row == last)
    marked = [0]
    for new in added[:-1]:
        marked.append(marked[-1] + new)
    return marked


def _check_marked(grid: Grid, caught: list[int], recaptured: list[int], marked: list[int]) -> None:
    for row, at_large in enumerate(marked):
        if recaptured[row] > at_large:
            raise grid.error(
                f"{recaptured[row]:,} were recaptured, but only {at_large:,} had been marked.", row
            )
        if row and at_large > (most := marked[row - 1] + caught[row - 1] - recaptured[row - 1]):
            raise grid.error(
                f"{at_large:,} are said to be marked, but the rows above allow at most {most:,}. "
                "If each row is a study of its own, use omissions table.",
                row,
            )
