"""Removals: what each pass took, with a column or a row for each pass, at one site or at many."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from omissions._data.removals import Removals
from omissions._files.errors import quoted
from omissions._files.histories import schnabel, words
from omissions._files.histories.grid import Claim, Column, Grid, Support, rows_by
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.occasions import in_order
from omissions._files.histories.questions import Reading, ask, listed, say
from omissions._files.histories.roles import the_only
from omissions._files.histories.series import hold_counts, label_sets, numbered_columns, rows_as_strata
from omissions._options import option

_PASS = re.compile(
    r"(?:removal)?(?:pass|removal|sweep|run|round|haul|durchgang|passage)(?:no|nr|num|number|id)?"
)
_CATCH = re.compile(
    r"(?:number|num|no|n|total)?(?:catch(?:es)?|caught|captured|captures|removed|removals|found|new|fish|c)"
)
_NUMBERED = re.compile(r"(?:catch|caught|n)?(?:pass|removal|sweep|run|round|haul|catch|removed)(?:catch)?")
_EFFORT = re.compile(r"(?:\w*effort|seconds|minutes|hours|duration|shock\w*time)\w*")
# Efforts that differ by less than this factor are equal for any practical purpose.
_EQUAL_EFFORT = 1.25
_APART = "give the sites with each number of passes a file of their own."


class _Sites(NamedTuple):
    catches: dict[str, list[int]]
    used: Sequence[Column | None]
    how: str


def is_header(headings: Sequence[str]) -> bool:
    keys = list(map(words.key, headings))
    numbered = [key for key in keys if re.search(r"\d", key) and _NUMBERED.fullmatch(re.sub(r"\d+", "", key))]
    return len(numbered) > 1 or (any(map(_PASS.fullmatch, keys)) and any(map(_is_catch, keys)))


def _is_catch(key: str) -> bool:
    return key in words.COUNT | words.PERHAPS_COUNT or _CATCH.fullmatch(key) is not None


def claim(grid: Grid, layout: Layout) -> Claim | None:
    if passes := list(numbered_columns(grid, layout, _NUMBERED).values()):
        if not hold_counts(passes):
            return None
        # An item's row may also count its sightings on each run, but then has few.
        plain = all(column.mostly(("0", "1").__contains__) for column in passes)
        return Claim(
            Support.FULL if plain else Support.DECLARED, f"{listed(passes)} are the catches of removals"
        )
    passes = _pass_columns(grid, layout)
    if not passes or not _PASS.fullmatch(passes[0].key) or schnabel.is_header([c.name for c in grid.columns]):
        return None
    counted = layout.count or any(_is_catch(c.key) and hold_counts([c]) for c in grid.others(layout, passes))
    meaning = f"each {quoted(passes[0].name)} took away what it found"
    return Claim(Support.FULL if counted else Support.SLIGHT, meaning)


def read_removals(grid: Grid, layout: Layout) -> Removals:
    if given := layout.given("id_column"):
        raise grid.source.error(f"removals do not name their items, so {given[0]} does not apply.")
    wide = _wide_columns(grid, layout)
    catches, used, how = _from_columns(grid, layout, wide) if wide else _from_rows(grid, layout)
    (first, usual), *_ = catches.items()
    for site, own in catches.items():
        if len(own) != len(usual):
            raise grid.source.error(
                f"{quoted(first)} has {len(usual)} passes and {quoted(site)} has {len(own)}. A pass that was "
                f"not made is no catch of 0, so {_APART}"
            )
    single = first == ""
    try:
        removals = Removals(usual if single else list(catches.values()))
    except ValueError as error:
        cause = "removals need at least 2 passes" if len(usual) < 2 else str(error)
        raise grid.source.error(f"{cause}.") from None
    return removals._described(
        description=f"The file holds removals, in which each pass takes away what it finds. {how}",
        columns_left_out=grid.left_out(layout, used),
        strata=None if single else tuple(catches),
    )


def _wide_columns(grid: Grid, layout: Layout) -> list[Column]:
    """The columns that are passes, if the table has one for each."""
    if layout.lists:
        return [grid.named(name, "lists") for name in layout.lists]
    if layout.occasion or layout.count:
        return []
    numbered = numbered_columns(grid, layout, _NUMBERED) or numbered_columns(grid, layout, None)
    if numbered and list(numbered) != list(range(1, len(numbered) + 1)):
        raise grid.source.error(
            f"the passes {listed(numbered.values())} are not numbered from 1 without a gap. Name them all, "
            f"in order, with {option('lists')}."
        )
    for column in grid.others(layout, numbered.values()) if numbered else ():
        # A renamed heading must not lose a pass.
        beside = abs(grid.columns.index(column) - grid.columns.index(numbered[len(numbered)])) == 1
        if (
            beside
            and column.holds_numbers
            and column.key not in words.TRAIT | words.OCCASION
            and not _is_sum(column, list(numbered.values()))
        ):
            grid.source.notice(
                f"{quoted(column.name)} was not taken for a pass. If it is one, use {option('lists')}."
            )
    one_row = len(grid.lines) == 1 and not _pass_columns(grid, layout)
    return list(numbered.values()) or [
        c for c in grid.unclaimed(layout) if one_row and c.unnamed and c.holds_numbers
    ]


def _is_sum(column: Column, passes: list[Column]) -> bool:
    rows = zip(*(each.numbers for each in passes), strict=True)
    return column.numbers == [sum(number or 0 for number in row) for row in rows]


def _from_columns(grid: Grid, layout: Layout, passes: list[Column]) -> _Sites:
    sites, labels = rows_as_strata(grid, layout, passes)
    made = list(passes)
    while len(made) > 2 and not made[-1].filled:
        grid.source.notice(
            f"{quoted(made.pop().name)} is empty, so that pass was taken not to have been made."
        )
    if made[-1].filled and (
        blank := [row for row, text in enumerate(made[-1].texts) if text.casefold() in words.MISSING]
    ):
        raise grid.error(
            f"{quoted(made[-1].name)} is missing. Write 0 if the pass caught nothing. If it was not made, "
            f"{_APART}",
            blank[0],
        )
    counts = list(map(grid.counts, made))
    catches = {site: [sum(each[row] for row in rows) for each in counts] for site, rows in sites.items()}
    ending = ", and each row is a site." if len(sites) == len(grid.lines) > 1 else "."
    return _Sites(catches, [*passes, *labels], f"The passes are the columns {listed(made)}{ending}")


def _pass_columns(grid: Grid, layout: Layout) -> list[Column]:
    if layout.occasion is not None:
        return [grid.named(layout.occasion, "occasion")]
    free = [column for column in grid.unclaimed(layout) if len(column.tally) > 1]
    return (
        [column for column in free if _PASS.fullmatch(column.key) and not _is_catch(column.key)]
        or [column for column in free if words.is_occasion(column.name)]
        or [column for column in free if column.is_serial and len(grid.columns) > 1]
    )


def _catch_column(grid: Grid, layout: Layout, passes: Column | None) -> Column | None:
    if layout.count is not None:
        return None if layout.count == NONE else grid.named(layout.count, "count")
    numeric = [column for column in grid.others(layout, [passes]) if column.holds_numbers]
    likely = [column for column in numeric if _is_catch(column.key)] or [
        column for column in numeric if column.key not in words.TRAIT and not words.is_identifier(column.name)
    ]
    if len(likely) == 1:
        return likely[0]
    raise ask(
        grid,
        "it is not clear which column holds the catches of these removals.",
        *(Reading(f"{quoted(column.name)} does", say("count", column.name)) for column in likely[:3]),
        Reading("each row is one item", say("count", NONE)),
        Reading("there is a column for each pass", f"name them with {option('lists')}"),
    )


def _from_rows(grid: Grid, layout: Layout) -> _Sites:
    found = _pass_columns(grid, layout)
    passes = the_only(grid, found, "pass", "occasion") if found or layout.count == NONE else None
    column = _catch_column(grid, layout, passes)
    counts = [1] * len(grid.lines) if column is None else grid.counts(column)
    numbers = _pass_numbers(grid, passes)
    labels = _site_columns(grid, layout, numbers, [passes, column]) if passes and column else []
    catches = {}
    for site, rows in grid.strata([*grid.by(layout), *labels]).items():
        by_pass = (
            rows_by(numbers[row] for row in rows) if passes else {n: [n - 1] for n in range(1, len(rows) + 1)}
        )
        last = max(numbers if column is None else by_pass)
        if column and (gaps := [number for number in range(1, len(by_pass) + 1) if number not in by_pass]):
            raise grid.error(f"pass {gaps[0]} has no row. Add one, with 0 if it caught nothing.", rows[-1])
        catches[site] = [sum(counts[rows[at]] for at in by_pass.get(n, ())) for n in range(1, last + 1)]
        if column and len(set(map(len, by_pass.values()))) > 1:
            grid.source.notice(
                "the rows of each pass were added up, but some passes have fewer rows than others. If some "
                f"sites had fewer passes, the estimate is too low: {_APART}"
            )
        _check_effort(grid, rows)
    if column is not None and layout.shape is None:
        _check_no_recaptures(grid, layout, [passes, column, *labels], numbers, counts)
    how = "Each row is one item" if column is None else f"The catches are in {quoted(column.name)}"
    how += f", and {quoted(passes.name)} names the pass" if passes else ", in the order of the passes"
    return _Sites(
        catches,
        [passes, column, *labels],
        how + (f". The sites are named in {listed(labels)}." if labels else "."),
    )


def _pass_numbers(grid: Grid, passes: Column | None) -> list[int]:
    """Passes are numbered from 1, or else named in the order in which they were made."""
    if passes is None:
        return list(range(1, len(grid.lines) + 1))
    if "" in passes.tally:
        raise grid.error(f"{quoted(passes.name)} is missing. Fill it in.", passes.texts.index(""))
    numbered = {text: re.fullmatch(r"\D*(\d{1,3})(?:\.0+|\D*)", text) for text in dict.fromkeys(passes.texts)}
    numbers = {text: int(found[1]) for text, found in numbered.items() if found}
    # Days may start from any number, but a pass 2 follows a pass 1.
    if 1 not in numbers.values() and not (numbers and _PASS.fullmatch(passes.key)):
        numbers = {text: number for number, text in enumerate(in_order(grid, list(numbered)), 1)}
    elif odd := [text for text in numbered if not numbers.get(text)]:
        cause = f"{quoted(passes.name)} numbers the passes from 1, but holds {quoted(odd[0])}."
        raise grid.error(cause, passes.texts.index(odd[0]))
    return [numbers[text] for text in passes.texts]


def _site_columns(grid: Grid, layout: Layout, numbers: list[int], used: list[Column | None]) -> list[Column]:
    """The columns that must be added to the strata for each to have one row to a pass."""
    if layout.by or layout.undivided or len(set(numbers)) == len(numbers):
        return []
    for labels in label_sets(grid, layout, used):
        sites = rows_by(grid.keys(labels)).values()
        if all(len({numbers[row] for row in rows}) == len(rows) > 1 for rows in sites):
            return list(labels)
    raise ask(
        grid,
        "some passes have several rows.",
        Reading("they are of different sites", f"name the columns that tell them apart with {option('by')}"),
        Reading("their catches are to be added", say("by", NONE)),
        Reading("each row is one item", say("count", NONE)),
    )


def _check_effort(grid: Grid, rows: list[int]) -> None:
    for column in grid.columns:
        if _EFFORT.fullmatch(column.key):
            efforts = [
                float(n[0].replace(",", "."))
                for row in rows
                if (n := re.match(r"\d+[.,]?\d*", column.texts[row]))
            ]
            if efforts and max(efforts) > _EQUAL_EFFORT * min(efforts):
                grid.source.notice(
                    f"{quoted(column.name)} differs between passes, but the models assume equal effort. If "
                    "later passes had less, the estimate is too low."
                )


def _check_no_recaptures(
    grid: Grid, layout: Layout, used: list[Column | None], numbers: list[int], counts: list[int]
) -> None:
    for column in grid.others(layout, used):
        rows = list(zip(numbers, counts, (value or 0 for value in column.numbers), strict=True))
        if (
            any(column.numbers)
            and None not in column.numbers[1:]
            and not column.holds_marks
            and all(value <= count * (number > 1) for number, count, value in rows)
        ):
            raise ask(
                grid,
                f"{quoted(column.name)} could count those that had been caught before.",
                Reading("it does", "head the columns 'caught' and 'recaptured', as in a Schnabel table"),
                Reading("each pass took away what it found", say("shape", "removals")),
            )
