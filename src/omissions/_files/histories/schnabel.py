"""A Schnabel table: a row for each occasion, with the numbers caught and recaptured."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from omissions._data.occasions import SchnabelTable
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.columns import marked_columns
from omissions._files.histories.grid import Claim, Column, Grid, Support, rows_by
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.questions import UNLIKELY, Reading, ask, say
from omissions._options import option

_HEADINGS = {
    "caught": r"n|c|ct|ci|nt|ni|(?:total)?(?:caught|captured|captures|catch)",
    "recaptured": r"rt|ri|recaps?|recaptured|recaptures?|markedinsample|markedcaught",
    "marked": r"(?:total|previously)?(?:marked|marks|tagged)(?:atlarge|before|inpopulation)?|atlarge",
    "new": r"u|ut|ui|newlymarked|newlytagged|new(?:marks|tags)|(?:marks|tags)applied",
    "released": r"(?:n|total|mark(?:ed|s))?(?:released|returned|ret)(?:(?:with)?mark(?:ed|s)|alive)?",
    "lost": r"\w*(?:death|dead|died|lost|loss|mortalit|killed|harvest)\w*|n?(?:morts?|removed|removals|kept)",
}
# These tell of the effort or the weather, and so count no animals.
_CONDITIONS = re.compile(
    r"n?(?:traps|nets)(?:set|open)?|trapnights|hours|minutes|\w*(?:effort|temp|rain|wind|depth)\w*"
)
_YEAR = re.compile(r"\d{4}")
_GEAR = ("traps", "nets", "tag")
_SYMBOLS = {"M": "marked", "m": "recaptured"}
# Losses are commonly below this share of the catch.
_FEW_LOST = 1 / 3
# That each group opens without recaptures is evidence, if one population would give that less often.
_COINCIDENCE = 0.05


class _Series(NamedTuple):
    caught: list[int]
    recaptured: list[int]
    marked: list[int]
    names: list[str]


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


def claim(grid: Grid, layout: Layout) -> Claim | None:
    if not is_header(headings := [column.name for column in grid.columns]):
        return None
    caught, again = (grid.columns[roles(headings)[role][0]] for role in ("caught", "recaptured"))
    meaning = f"each row is an occasion, with its catch in {quoted(caught.name)}"
    marks = marked_columns(grid, layout)
    # Lists may be headed C and R, and an item's row may add up its own captures.
    totals = [sum(text.casefold() in words.FOUND for text in row) for row in grid.keys(marks)]
    if caught in marks or caught.numbers == totals or (again in marks and again.numbers[0] != 0):
        return Claim(Support.SLIGHT, meaning)
    fits = all((m or 0) <= (n or 0) for n, m in zip(caught.numbers, again.numbers, strict=True))
    if fits and not again.numbers[0] and again.holds_numbers and again not in marks:
        return Claim(Support.DECLARED, meaning)
    return Claim(Support.FULL if fits else Support.PARTIAL, meaning)


def read_schnabel(grid: Grid, layout: Layout) -> SchnabelTable:
    if given := layout.given("count", "id_column"):
        raise grid.source.error(f"each row of a Schnabel table is an occasion, so {given[0]} does not apply.")
    columns = _columns(grid, layout)
    strata = grid.strata(grid.by(layout))
    series = [_series(grid.rows(rows), layout) for rows in strata.values()]
    longest = max(series, key=lambda each: len(each.names))
    names = longest.names
    if any(each.names != names[: len(each.names)] for each in series):
        names = [str(number) for number in range(1, len(names) + 1)]
    made = [len(each.names) for each in series]
    if min(made) < 2 <= max(made):
        raise grid.source.error("each stratum of a Schnabel table needs at least 2 occasions.")
    caught, recaptured, marked = zip(*(_filled_out(each, len(names)) for each in series), strict=True)
    kept = slice(None) if layout.by else 0
    try:
        table = SchnabelTable(caught[kept], recaptured[kept], marked[kept], layout.lists or names, made[kept])
    except ValueError as error:
        raise grid.source.error(f"each row of a Schnabel table is a list, and {error}.") from None
    how = (
        f"The file is a Schnabel table, with the catch in {quoted(columns['caught'].name)} and the "
        f"recaptures in {quoted(columns['recaptured'].name)}."
    )
    for role in ("marked", "new", "released", "lost"):
        if role in columns:
            how += f" {quoted(columns[role].name)} is the number {'newly marked' if role == 'new' else role}."
    used = [*columns.values(), _labels(grid.rows(next(iter(strata.values()))), layout)]
    left_out = [name for name in grid.left_out(layout, []) if name not in {c.name for c in used if c}]
    return table._described(
        description=how, columns_left_out=tuple(left_out), strata=tuple(strata) if layout.by else None
    )


def _filled_out(series: _Series, length: int) -> tuple[list[int], list[int], list[int]]:
    caught, recaptured, marked, _ = series
    more, at_large = length - len(caught), marked[-1] + caught[-1] - recaptured[-1]
    return caught + [0] * more, recaptured + [0] * more, marked + [at_large] * more


def _columns(grid: Grid, layout: Layout) -> dict[str, Column]:
    free = grid.unclaimed(layout)
    found = roles([column.name for column in free])
    # "Died" may be answered in words, and "traps lost" counts no animals.
    lost = [p for p in found.pop("lost", ()) if free[p].holds_numbers and not free[p].key.startswith(_GEAR)]
    found |= {"lost": lost} if lost else {}
    if not {"caught", "recaptured"} <= found.keys():
        raise grid.source.error(
            f"a Schnabel table needs the columns 'caught' and 'recaptured', and these are {grid.headings}."
        )
    for role, places in found.items():
        if len(places) > 1:
            first, second = (quoted(free[place].name) for place in places[:2])
            raise grid.source.error(f"{first} and {second} could both be the number {role}. Rename one.")
    return {role: free[place] for role, (place,) in found.items()}


def _labels(grid: Grid, layout: Layout) -> Column | None:
    """The column that names the occasions."""
    if layout.occasion is not None:
        return grid.named(layout.occasion, "occasion")
    named = (c for c in grid.columns if c.key in words.OCCASION and "" not in c.tally)
    numbered = (
        column
        for column in grid.columns[:2]
        if column.numbers[0] == 1 and column.is_serial and not roles([column.name])
    )
    return next((column for column in chain(named, numbered) if len(column.tally) == len(column.cells)), None)


def _series(grid: Grid, layout: Layout) -> _Series:
    """The occasions of one population."""
    columns = _columns(grid, layout)
    others = grid.others(layout, columns.values())
    if not layout.undivided:
        _check_one_population(grid, layout, columns, others)
    caught = grid.counts(columns["caught"])
    recaptured = grid.counts(columns["recaptured"], lambda row: row == 0)
    for row, (catch, again) in enumerate(zip(caught, recaptured, strict=True)):
        if again > catch:
            raise grid.error(f"{again:,} were recaptured, but only {catch:,} were caught.", row)
    marked = _marked(grid, columns, caught, recaptured)
    if columns.keys().isdisjoint(("marked", "new", "released", "lost")):
        for column in others:
            _check_losses(grid, column, caught, recaptured)
    labels = _labels(grid, layout)
    names = labels.texts if labels else [str(number) for number in range(1, len(caught) + 1)]
    if labels and not labels.is_serial and set(labels.numbers) == set(range(1, len(names) + 1)):
        raise grid.source.error(f"the rows are not in the order of {quoted(labels.name)}. Sort them by it.")
    if marked[0] and layout.shape is None:
        raise ask(
            grid,
            "some were already marked in the first row.",
            Reading("each row is a study of its own", f"use {option('command', 'table')}"),
            Reading("the rows are the occasions that followed a first marking", say("shape", "schnabel")),
            row=0,
        )
    _check_marked(grid, caught, recaptured, marked)
    if marked[0]:
        return _Series([marked[0], *caught], [0, *recaptured], [0, *marked], ["first marking", *names])
    return _Series(caught, recaptured, marked, names)


def _check_one_population(
    grid: Grid, layout: Layout, columns: dict[str, Column], others: list[Column]
) -> None:
    """Another population shows itself by occasions that start again, and by a first catch without marks."""
    caught, again = ([n or 0 for n in columns[role].numbers] for role in ("caught", "recaptured"))
    new = [max(n - m, 0) for n, m in zip(caught, again, strict=True)]
    pairs = [n * (so_far - own) for n, so_far, own in zip(caught, accumulate(new), new, strict=True)]
    # The recaptures that Schnabel's estimate leads one to expect on each occasion.
    expected = [each * sum(again) / max(sum(pairs), 1) for each in pairs]
    several = "the table seems to hold several populations"
    one = Reading(
        "it is one population", say("by", NONE) if not layout.by else "number its occasions in order"
    )
    for column in others:
        groups = list(rows_by(column.texts).values())
        if len(groups) < 2 or min(map(len, groups)) < 2:
            continue
        by = say("by", ",".join([*layout.by, column.name]))
        if any(again[rows[0]] for rows in groups):
            # Marks may last from one year to the next. The days of a week start again too, in one study.
            if column.key not in words.OCCASION - {"year"} and any(
                all(other.rows(rows).is_serial for rows in groups)
                for other in others
                if not other.holds_marks
            ):
                why = f"the occasions start again in each {quoted(column.name)}, so {several}."
                raise ask(grid, why, Reading("it does", by), one, row=groups[1][0])
            continue
        restarts = any(
            len(other.tally) <= max(map(len, groups)) and len(set(grid.keys([column, other]))) == len(caught)
            for other in others
        )
        if restarts or math.exp(-sum(expected[rows[0]] for rows in groups)) < _COINCIDENCE:
            raise ask(
                grid,
                f"the series starts again, without marks, in each {quoted(column.name)}, so {several}.",
                Reading("it does", by),
                one,
                row=groups[1][0],
            )
        if any(again[: groups[-1][0]]):
            grid.source.notice(
                f"each {quoted(column.name)} starts without recaptures. If each is a population, {by}."
            )
    at_large = columns["marked"].numbers if "marked" in columns else []
    years = [[_YEAR.findall(text) for text in c.texts] for c in others if "date" in c.key]
    labels = grid.keys([c for c in others if c.key in words.OCCASION and len(c.tally) > 1])
    for row in range(1, len(caught)):
        restarts = labels[row] == labels[0] != labels[row - 1] and all(labels[0])
        restarts = restarts or (
            not again[row] and any(c.numbers[row - 1 : row + 1] == [row, 1] for c in others if row > 1)
        )
        is_new = (at_large and at_large[row] == 0 and any(again[:row])) or any(
            year[row] != year[row - 1] and any(again[:row]) for year in years
        )
        if restarts or (not again[row] and (is_new or math.exp(-expected[row]) < UNLIKELY)):
            raise ask(
                grid,
                f"the series starts again here, so {several}.",
                Reading("it does", f"name the column that tells them apart with {option('by')}"),
                one,
                row=row,
            )


def _check_losses(grid: Grid, column: Column, caught: list[int], recaptured: list[int]) -> None:
    """Under any heading, a column of numbers may say that not every animal went back with a mark."""
    values = column.numbers[:-1]
    if not column.holds_numbers or column.is_serial or column.key in words.OCCASION or None in values[1:]:
        return
    given = [value or 0 for value in values]
    catches = caught[:-1]
    new = [n - m for n, m in zip(catches, recaptured, strict=False)]
    after = list(accumulate(new))
    wholes = (catches, new, after, [0, *after][:-1])
    if given in wholes or not any(given) or len(column.tally) == 1 or _CONDITIONS.fullmatch(column.key):
        return
    nearly = any(
        all((1 - _FEW_LOST) * n <= v <= n for v, n in zip(given, each, strict=True)) for each in wholes
    )
    few = (
        min(given) == 0
        and max(given) > 1
        and all(v <= _FEW_LOST * n for v, n in zip(given, catches, strict=True))
    )
    rename = "head it 'released', 'newly marked', 'marked' or 'lost', whichever it counts"
    if nearly or few:
        raise ask(
            grid,
            f"{quoted(column.name)} could show that some animals were not released with marks.",
            Reading("it does", rename),
            Reading("it only describes the occasions", say("covariates", column.name)),
        )
    if all(v <= n for v, n in zip(given, catches, strict=True)):
        grid.source.notice(
            f"every animal was taken to have been released with a mark. If {quoted(column.name)} says "
            f"otherwise, {rename}."
        )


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
        given = grid.counts(columns["new"], lambda row: row == last)
        # Krebs's column is less the deaths already. One that holds all the unmarked is not.
        added = _less_losses(grid, columns, given) if given[:-1] == added[:-1] else given
    else:
        added = _less_losses(grid, columns, added)
    return [0, *accumulate(added[:-1])]


def _less_losses(grid: Grid, columns: dict[str, Column], added: list[int]) -> list[int]:
    if "lost" not in columns:
        return added
    lost = grid.counts(columns["lost"], lambda row: "0" not in columns["lost"].tally or row == len(added) - 1)
    return [new - gone for new, gone in zip(added, lost, strict=True)]


def _check_marked(grid: Grid, caught: list[int], recaptured: list[int], marked: list[int]) -> None:
    for row, at_large in enumerate(marked):
        if recaptured[row] > at_large:
            raise grid.error(
                f"{recaptured[row]:,} were recaptured, but only {at_large:,} had been marked.", row
            )
        if row and at_large > (most := marked[row - 1] + caught[row - 1] - recaptured[row - 1]):
            raise grid.error(
                f"{at_large:,} are said to be marked, but the rows above allow at most {most:,}. "
                f"If each row is a study of its own, use {option('command', 'table')}.",
                row,
            )
