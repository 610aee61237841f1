"""Frequencies: how many items were seen once, twice and so on, or how often each item was seen."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from omissions._data.frequencies import Frequencies
from omissions._files.errors import quoted
from omissions._files.histories import identities, words
from omissions._files.histories.columns import marked_columns
from omissions._files.histories.grid import Claim, Column, Grid, Support
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.questions import Reading, ask, listed, say, which_count
from omissions._files.histories.roles import item_columns, occasion_columns, the_only
from omissions._files.histories.series import hold_counts, numbered_columns, rows_as_strata
from omissions._files.limits import MAX_HISTORY_CELLS
from omissions._options import option

_TIMES = re.compile(
    r"(?:numberof|number|num|noof|no|n)?(?:times\w*|captures?|sightings|detections|encounters|occurrences|"
    r"apprehensions|abundance)|(?:capture|sighting|detection)(?:count|freq|frequency)"
)
# These head either the times or the items, so only beside each other do they tell anything.
_SYMBOL = re.compile(r"[ijkx]|var1|freq|frequency")
_ITEMS = re.compile(rf"[fnq][ijkx]?|n?species|(?:numberof|noof)[a-z]+|n(?:{'|'.join(words.PERHAPS_COUNT)})")
_NUMBERED = re.compile(r"f|q|seen|times|seentimes")
# These will do once the file is said to hold frequencies. Under site1 and site2 stand abundances.
_PERHAPS_NUMBERED = re.compile(r"[nx]?|freq\w*|count|(?:caught|captured|captures?)(?:times)?")


class _Tallies(NamedTuple):
    """For each stratum, the number of items that were seen each number of times."""

    counts: dict[str, Counter[int]]
    used: Sequence[Column | None]
    how: str


def is_header(headings: Sequence[str]) -> bool:
    keys = list(map(words.key, headings))
    return {"f1", "f2"} <= set(keys) or (any(map(_TIMES.fullmatch, keys)) and any(map(_counts_items, keys)))


def _counts_items(key: str) -> bool:
    return key in words.COUNT | words.PERHAPS_COUNT or _ITEMS.fullmatch(key) is not None


def claim(grid: Grid, layout: Layout) -> Claim | None:
    if (numbered := numbered_columns(grid, layout, _NUMBERED)) and hold_counts(list(numbered.values())):
        return Claim(Support.FULL, f"{listed(numbered.values())} count the items seen once, twice and so on")
    times = _times_columns(grid, layout)
    if len(times) != 1 or not (column := times[0]).holds_numbers or column.holds_marks:
        return None
    meaning, is_named = f"{quoted(column.name)} says how often items were seen", _TIMES.fullmatch(column.key)
    # Beside marks it may only add them up, or count the items in each row.
    is_alone = len(marked_columns(grid, layout)) < 2
    if _item_counts(grid, layout, column) and not _repeats(grid, layout, column):
        return Claim(Support.FULL if is_named or is_alone else Support.SLIGHT, meaning)
    # Otherwise each row must be an item, and not a capture or an occasion.
    names = [*grid.identifiers(layout), *grid.called("species")]
    if (
        column.tally["1"] < 2
        or not (is_named or names)
        or (names and all(_repeats(grid, layout, c) for c in names))
    ):
        return None
    if any(len(each.tally) == len(grid.lines) for each in occasion_columns(grid, layout)) and not names:
        return None
    return Claim(Support.PARTIAL if is_named or is_alone else Support.SLIGHT, meaning)


def read_frequencies(grid: Grid, layout: Layout) -> Frequencies:
    counts, used, how = _tallies(grid, layout)
    if unseen := sum(tally.pop(0, 0) for tally in counts.values()):
        grid.source.notice(f"items that were never seen were left out. The file has {unseen:,} of them.")
    times = sorted({each for tally in counts.values() for each in +tally})
    if not times:
        raise grid.source.error("nothing was seen, so there is nothing to estimate from.")
    if len(times) * len(counts) > MAX_HISTORY_CELLS:
        raise grid.source.error(f"the strata and frequencies pass the limit of {MAX_HISTORY_CELLS:,} counts.")
    if layout.occasions is not None and times[-1] > layout.occasions:
        raise grid.source.error(
            f"some items were seen {times[-1]:,} times, which is more than "
            f"{option('occasions', layout.occasions)} allows."
        )
    table = {each: np.array([tally[each] for tally in counts.values()], np.float64) for each in times}
    single = "" in counts
    try:
        data = Frequencies({each: n[0] for each, n in table.items()} if single else table, layout.occasions)
    except ValueError as error:
        raise grid.source.error(f"{error}.") from None
    return data._described(
        description=f"The file holds frequencies, which say how often items were seen. {how}",
        columns_left_out=grid.left_out(layout, used),
        strata=None if single else tuple(counts),
    )


def _tallies(grid: Grid, layout: Layout) -> _Tallies:
    if layout.lists and len(layout.lists) > 1:
        return _from_columns(
            grid, layout, {n: grid.named(name, "lists") for n, name in enumerate(layout.lists, 1)}
        )
    names = item_columns(grid, layout)
    # Beside a count, a name that never repeats is the item's, and one that does may be a trap's.
    if _times_columns(grid, layout):
        names = [column for column in grid.identifiers(layout) if not _repeats(grid, layout, column)] or names
    if not layout.lists and layout.count in (None, NONE):
        if layout.occasion or any(_repeats(grid, layout, column) for column in names):
            return _from_sightings(grid, layout, the_only(grid, names, "item", "id_column"))
        for stems in (_NUMBERED, _PERHAPS_NUMBERED):
            if numbered := numbered_columns(grid, layout, stems):
                return _from_columns(grid, layout, numbered)
    if not (found := _times_columns(grid, layout) or _any_numbers(grid, layout)) and names:
        return _from_sightings(grid, layout, the_only(grid, names, "item", "id_column"))
    times = the_only(grid, found, "times that items were seen", "lists")
    items = _items_column(grid, layout, times)
    seen, weights = grid.counts(times), [1] * len(grid.lines)
    if items is not None:
        weights = grid.counts(items, lambda row: not seen[row])
    elif layout.count is None:
        _tell_of_items(grid, layout, times, seen)
    counts: dict[str, Counter[int]] = {}
    for name, rows in grid.strata(grid.by(layout)).items():
        counts[name] = Counter()
        for row in rows:
            counts[name][seen[row]] += weights[row]
    how = "each row is one item" if items is None else f"{quoted(items.name)} counts the items in each row"
    return _Tallies(counts, [times, items, *names], f"The times are in {quoted(times.name)}, and {how}.")


def _tell_of_items(grid: Grid, layout: Layout, times: Column, seen: list[int]) -> None:
    """Each row was taken for an item, which a table of species or of frequencies alone may belie."""
    species = grid.called("species")
    if species and not grid.identifiers(layout) and _repeats(grid, layout, species[0]):
        grid.source.notice(
            "a species has several rows, and each was taken for a different item. If the species are the "
            f"items, give each one row, or name the column of sites with {option('by')}."
        )
    if len(grid.columns) == 1 and seen == sorted(seen, reverse=True):
        grid.source.notice(
            f"each number in {quoted(times.name)} was taken for the sightings of one item. If they count the "
            "items seen once, twice and so on, add a column 'times' with 1, 2 and so on."
        )


def _from_columns(grid: Grid, layout: Layout, columns: dict[int, Column]) -> _Tallies:
    used = list(columns.values())
    if open_ended := [column for column in used if re.search(r"[+>≥]", column.name)]:
        raise grid.source.error(
            f"{quoted(open_ended[0].name)} must say exactly how often its items were seen."
        )
    if not {1, 2} <= columns.keys() and layout.shape is None:
        raise grid.source.error(
            f"{listed(used)} lack the items seen once or twice. Name all with {option('lists')}."
        )
    for column in grid.others(layout, used):
        if column.holds_numbers and grid.columns.index(column) > grid.columns.index(used[0]):
            grid.source.notice(
                f"{quoted(column.name)} was not taken for a frequency. If it is one, use {option('lists')}."
            )
    strata, labels = rows_as_strata(grid, layout, used)
    counts = {times: grid.counts(column) for times, column in columns.items()}
    tallies = {
        name: Counter({times: sum(each[row] for row in rows) for times, each in counts.items()})
        for name, rows in strata.items()
    }
    return _Tallies(tallies, [*used, *labels], f"They are in the columns {listed(used)}.")


def _from_sightings(grid: Grid, layout: Layout, item: Column) -> _Tallies:
    identities.check_spelling(grid, item)
    identities.check_placeholders(grid, layout, item, None)
    occasion = [grid.named(layout.occasion, "occasion")] if layout.occasion else []
    for column in grid.others(layout, [item]):
        if (
            column.holds_numbers
            and (_TIMES.fullmatch(column.key) or column.key in words.COUNT)
            and not layout.count
        ):
            raise ask(
                grid,
                f"{quoted(item.name)} repeats, as if each row were one sighting, but {quoted(column.name)} "
                "may count them.",
                Reading("it does", "give each item one row, with its total"),
                Reading("each row is one sighting", say("count", NONE)),
            )
    keys, counts = grid.keys([item, *occasion]), {}
    for name, rows in grid.strata(grid.by(layout)).items():
        sightings = [keys[row] for row in rows]
        counts[name] = Counter(
            Counter(key[0] for key in (set(sightings) if occasion else sightings)).values()
        )
    how = f"Each row is a sighting of the item in {quoted(item.name)}"
    how += f", which counts once in each {quoted(occasion[0].name)}." if occasion else "."
    return _Tallies(counts, [item], how)


def _repeats(grid: Grid, layout: Layout, column: Column) -> bool:
    return len(set(grid.keys([*grid.by(layout), column]))) < len(grid.lines)


def _times_columns(grid: Grid, layout: Layout) -> list[Column]:
    """The columns whose headings suggest that they say how often."""
    if layout.lists:
        return grid.called(layout.lists[0]) if len(layout.lists) == 1 else []
    free = [column for column in grid.unclaimed(layout) if column.holds_numbers]
    if named := [column for column in free if _TIMES.fullmatch(column.key)]:
        return named
    # Of a table's two columns, the times are those that rise from 1.
    symbols = [column for column in free if _SYMBOL.fullmatch(column.key) and column.numbers[0] in (0, 1)]
    if symbols and (len(free) > 1 or layout.count):
        return symbols[:1]
    # Beside 1, 2 and 3 under another heading, "count" may count the items, or the catch of a pass.
    if len(free) > 1 and any(column.is_serial and not words.is_identifier(column.name) for column in free):
        return []
    return [column for column in free if column.key in words.COUNT | {"n"}]


def _any_numbers(grid: Grid, layout: Layout) -> list[Column]:
    """Where the user has said that the file holds frequencies, the columns that could say how often."""
    if layout.lists:
        return [grid.named(layout.lists[0], "lists")]
    free = [c for c in grid.unclaimed(layout) if c.holds_numbers and not words.is_identifier(c.name)]
    if not free and layout.count is not None and layout.count != NONE:
        return [grid.named(layout.count, "count")]
    rising = [c for c in free if all((a or 0) < (b or 0) for a, b in pairwise(c.numbers))]
    return rising if len(free) == 2 and len(rising) == 1 else [c for c in free if c.key not in words.TRAIT]


def _item_counts(grid: Grid, layout: Layout, times: Column) -> list[Column]:
    if layout.count is not None:
        return (
            [] if layout.count == NONE else [c for c in [grid.named(layout.count, "count")] if c is not times]
        )
    return [c for c in grid.others(layout, [times]) if c.holds_numbers and _counts_items(c.key)]


def _items_column(grid: Grid, layout: Layout, times: Column) -> Column | None:
    """The column that counts the items in each row, if the table has a row for each number of times."""
    likely = _item_counts(grid, layout, times)
    # A row that has a name of its own is one item, whatever else is counted in it.
    names = [c for c in [*grid.identifiers(layout), *grid.called("species")] if not c.holds_numbers]
    if layout.count is None and not likely and any(not _repeats(grid, layout, c) for c in names):
        return None
    if layout.count is not None or len(likely) == 1:
        return next(iter(likely), None)
    numeric = [c for c in grid.others(layout, [times]) if c.holds_numbers and not words.is_identifier(c.name)]
    # Items share their frequencies, so if no two rows do, the rows are not items.
    is_table = not _repeats(grid, layout, times)
    if is_table and len(numeric) == 1:
        return numeric[0]
    strata = [c for c in grid.others(layout, [times]) if 2 * len(c.tally) <= len(grid.lines)]
    is_table = is_table or len(set(grid.keys([times, *grid.by(layout), *strata]))) == len(grid.lines)
    if doubtful := likely or [column for column in numeric if is_table and column.key not in words.TRAIT]:
        raise which_count(grid, doubtful)
    return None
