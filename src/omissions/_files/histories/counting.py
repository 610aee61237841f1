"""How many items each row stands for, in a table that has one pattern to a row."""

import re
from collections.abc import Sequence

from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Finds, Grid
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.questions import Reading, ask, say, which_count
from omissions._options import option

# So many numbers in a row, each one more than the last, are serial numbers and not counts.
_SERIAL_FROM = 4
_NEGATIVE = re.compile(r"[-\u2212]\d+(?:\.0*)?")

NOT_RELEASED = (
    "negative numbers mark animals that were not released. They are counted as found, but the models assume "
    "that they could have been caught again."
)


def counted(
    grid: Grid,
    layout: Layout,
    used: Sequence[Column],
    patterns: list[str],
    names: Sequence[str] | None,
    how: str,
) -> Finds:
    """Give `patterns`, which were read from the columns `used`, their counts. `how` tells of the reading."""
    identifiers = [column for column in grid.identifiers(layout) if column not in used]
    column = _count_column(grid, layout, [*used, *identifiers], patterns, bool(identifiers))
    if column is None:
        if identifiers:
            _check_distinct(grid, layout, identifiers)
        if layout.count is None:
            _tell_of_possible_counts(grid, layout, [*used, *identifiers], patterns, bool(identifiers))
        counts, how = [1] * len(patterns), f"{how}, and each row is one item."
    elif column in used:
        raise grid.source.error(f"{quoted(column.name)} cannot hold both the finds and the counts.")
    else:
        # RMark, whose histories are in one column, gives a minus sign to those that were not released.
        unsigned = _without_signs(grid, column) if len(used) == 1 else column
        counts = grid.counts(unsigned, lambda row: "1" not in patterns[row])
        if layout.count is None:
            _check_counts(grid, column, [*used, *identifiers], identifiers, patterns, counts)
        how = f"{how}, and {quoted(column.name)} counts the items in each row."
    taken = {*used, column}
    spare = [each for each in grid.columns if each not in taken]
    beside = Grid(grid.source, spare, grid.lines, grid.decimal_comma)
    return Finds(patterns, counts, names, how, beside, grid.left_out(layout, [*taken, *identifiers]))


def _without_signs(grid: Grid, column: Column) -> Column:
    if not any(map(_NEGATIVE.fullmatch, column.tally)):
        return column
    grid.source.notice(NOT_RELEASED)
    pairs = zip(column.cells, column.texts, strict=True)
    return Column(column.name, [text[1:] if _NEGATIVE.fullmatch(text) else cell for cell, text in pairs])


def _check_counts(
    grid: Grid,
    column: Column,
    used: list[Column],
    identifiers: list[Column],
    patterns: list[str],
    counts: list[int],
) -> None:
    """Whether the rows bear out a heading such as "count"."""
    if set(counts) == {1} or _is_summary(grid, column, used, patterns):
        return
    each_one = f"each row is one item, {say('count', NONE)}"
    if set(counts) == {0, 1}:
        raise ask(
            grid,
            f"{quoted(column.name)} holds only 0 and 1, as a list or a yes-or-no fact would.",
            Reading("it counts the items in each row", say("count", column.name)),
            Reading("each row is one item", say("count", NONE)),
        )
    if identifiers:
        grid.source.notice(
            f"{quoted(column.name)} was taken to count the items in each row, although "
            f"{quoted(identifiers[0].name)} names only one. If {each_one}."
        )


def _tell_of_possible_counts(
    grid: Grid, layout: Layout, used: Sequence[Column], patterns: list[str], identified: bool
) -> None:
    """Counts may also stand beside numbered rows, or beside a measurement. Then some of them are just 1."""
    each_once = len(set(patterns)) == len(patterns)
    for column in grid.others(layout, used):
        if column.key in words.TRAIT | words.LABEL or not _could_count(column) or column.holds_marks:
            continue
        has_ones = not identified and "1" in column.tally and "0" not in column.tally
        if (each_once or has_ones) and not _is_times_found(column, patterns):
            grid.source.notice(
                f"each row was taken as one item. If {quoted(column.name)} counts the items in its row, "
                f"{say('count', column.name)}."
            )


def _count_column(
    grid: Grid, layout: Layout, used: Sequence[Column], patterns: list[str], identified: bool
) -> Column | None:
    if layout.count is not None:
        return None if layout.count == NONE else grid.named(layout.count, "count")
    free = grid.others(layout, used)
    sure = [column for column in free if column.key in words.COUNT]
    if len(sure) == 1 and not _is_times_found(sure[0], patterns):
        return sure[0]
    doubtful, each_once = [], len(set(patterns)) == len(patterns)
    for column in sure or free:
        if not sure and (column.key in words.LABEL or not _could_count(column)):
            continue
        # Real items repeat their patterns. If none does, "male" or "weight" may well head counts.
        if column.key in words.TRAIT and (
            identified or not each_once or set(column.tally) <= {"0", "1", "2"}
        ):
            continue
        named = column.key in words.COUNT | words.PERHAPS_COUNT or words.is_tally(column.name)
        summary = not identified and _is_summary(grid, column, used, patterns)
        if _is_times_found(column, patterns) and not summary:
            continue
        if named or summary:
            doubtful.append((column, named and summary and not _is_times_found(column, patterns)))
    likely = [column for column, is_likely in doubtful if is_likely]
    if len(likely) == 1 or not doubtful:
        return likely[0] if likely else None
    raise which_count(grid, [column for column, _ in doubtful])


def _is_summary(grid: Grid, count: Column, used: Sequence[Column], patterns: list[str]) -> bool:
    """Whether each pattern has one row, or one in each stratum, as it has in a table of counts."""
    strata = [
        column.texts
        for column in grid.columns
        if column is not count and column not in used and 2 * len(column.tally) <= len(patterns)
    ]
    return len(set(zip(patterns, *strata, strict=True))) == len(patterns)


def _could_count(column: Column) -> bool:
    filled = column.filled.keys()
    numbers = [
        text for text in filled if text.lstrip("-").removesuffix(".0").translate(_GROUPING).isdecimal()
    ]
    if not numbers or 2 * len(numbers) < len(filled) or filled == {"1"}:
        return False
    serial = len(column.texts) >= (2 if column.unnamed else _SERIAL_FROM) and column.is_serial
    return not serial or (column.key in words.PERHAPS_COUNT and column.key != "number")


_GROUPING = str.maketrans("", "", ",' \xa0\u202f")


def _is_times_found(column: Column, patterns: list[str]) -> bool:
    return all(text == str(pattern.count("1")) for text, pattern in zip(column.texts, patterns, strict=True))


def _check_distinct(grid: Grid, layout: Layout, identifiers: list[Column]) -> None:
    first: dict[tuple[str, ...], int] = {}
    for row, item in enumerate(grid.keys(identifiers + grid.by(layout))):
        if item[0].casefold() not in words.MISSING and first.setdefault(item, row) != row:
            raise ask(
                grid,
                f"{quoted(identifiers[0].name)} is {quoted(item[0])} here and in row "
                f"{grid.lines[first[item]]}.",
                Reading("they are one item", "merge the rows"),
                Reading("they are different items", say("id_column", NONE)),
                Reading("each row is a capture", f"name its occasion with {option('occasion')}"),
                row=row,
            )
