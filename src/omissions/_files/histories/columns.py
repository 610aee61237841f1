"""A column for each list, which says whether it found the row's item: 1 or 0, TRUE or FALSE, x or blank.

A yes-or-no fact about the items looks just like a list. Three things tell them apart: a list's heading or
marks are like those of the other lists, the lists together find every row, and a list finds items of its own.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial

from omissions._data.patterns import spell
from omissions._files.errors import FileError, quoted
from omissions._files.histories import words
from omissions._files.histories.counting import counted
from omissions._files.histories.grid import Claim, Column, Finds, Grid, Support
from omissions._files.histories.layout import Layout
from omissions._files.histories.marks import digits, like_marks, style_of
from omissions._files.histories.questions import UNLIKELY, Reading, ask, joined, listed, say
from omissions._options import option

# The share of a list's cells that could be slips.
_SLIPS = 0.05
# Where this many are expected, there are none only one time in twenty.
_SURELY_SOME = 3
# That some columns have a find in every row is evidence, if mere facts would do so less often than this.
_COINCIDENCE = 0.1


def claim(grid: Grid, layout: Layout) -> Claim | None:
    if len(lists := _likely_lists(grid, layout)) < 2:
        return None
    meaning = f"the columns {listed(lists)} are lists"
    # Occasions numbered 0, 1 and 2 are mostly marks too, and a column of nothing but yes says little.
    if sum(_has_few_slips(column) and not all(column.finds) for column in lists) < 2:
        return Claim(Support.SLIGHT, meaning)
    full = _cover(lists) or len(_families(lists)) == len(lists)
    # What changes between the rows of one item cannot be a fact about it.
    for item in [] if full else grid.identifiers(layout)[:1]:
        changing = [column for column in lists if len(set(grid.keys([item, column]))) > len(set(item.texts))]
        full = full or sum(not words.DETECTED.fullmatch(column.key) for column in changing) > 1
    return Claim(Support.FULL if full else Support.PARTIAL, meaning, partial(_patterns, lists))


def _patterns(lists: Sequence[Column]) -> list[str]:
    return list(map(spell, zip(*(column.finds for column in lists), strict=True)))


def read_columns(grid: Grid, layout: Layout) -> Finds:
    if layout.lists is not None:
        return _finds(grid, layout, [grid.named(name, "lists") for name in layout.lists])
    lists = _inferred(grid, layout)
    finds = _finds(grid, layout, lists)
    if (kept := _without_constants(grid, lists, finds)) != lists:
        lists, finds = kept, _finds(grid, layout, kept)
    _check_other_lists(grid, layout, lists, finds)
    _check_unfound(grid, layout, lists, finds)
    _tell_of_idle_lists(grid, lists, finds)
    return finds


def _finds(grid: Grid, layout: Layout, lists: list[Column]) -> Finds:
    patterns = list(map("".join, zip(*(digits(grid, column) for column in lists), strict=True)))
    names = None if all(column.unnamed for column in lists) else [column.name for column in lists]
    return counted(grid, layout, lists, patterns, names, f"The lists are the columns {listed(lists)}")


def marked_columns(grid: Grid, layout: Layout) -> list[Column]:
    """The columns that hold only marks, and that no heading or option gives another part."""
    return [column for column in _likely_lists(grid, layout) if column.holds_marks]


def _candidates(grid: Grid, layout: Layout) -> list[Column]:
    def is_count(column: Column) -> bool:
        perhaps = column.key in words.PERHAPS_COUNT and (
            column.tally.keys() == {"1"} or not column.holds_marks
        )
        return perhaps or column.key in words.COUNT

    identifiers = grid.identifiers(layout)
    headed = not all(column.unnamed for column in grid.columns)
    return [
        column
        for column in grid.unclaimed(layout)
        if not (column in identifiers or column.key in words.TRAIT or is_count(column))
        and not (headed and column.unnamed and column is grid.columns[0])
    ]


def _likely_lists(grid: Grid, layout: Layout) -> list[Column]:
    """A list with a slip in it is among them: it must be refused, and never passed over."""
    candidates = _candidates(grid, layout)
    marked = [column for column in candidates if like_marks(column)]
    plain = [column for column in marked if style_of(column) not in words.WORDED_STYLES]
    for style in words.WORDED_STYLES:
        worded = [column for column in marked if style_of(column) == style]
        if len(worded) == 1 or (worded and len(plain) > 1 and _cover(plain) and not _cover(worded)):
            marked = [column for column in marked if column not in worded]
    families = {words.family(c.name) for c in marked if c.holds_marks and not c.unnamed} - {None}
    chosen = set(marked)
    return [c for c in candidates if c in chosen or (not c.unnamed and words.family(c.name) in families)]


def _has_few_slips(column: Column) -> bool:
    slips = sum(column.filled[text] for text in column.filled.keys() - words.MARKS)
    return slips <= _SLIPS * len(column.cells) + 1


def _cover(lists: Sequence[Column]) -> bool:
    """Whether between them they find every row."""
    return bool(lists) and all(map(any, zip(*(column.finds for column in lists), strict=True)))


def _families(lists: Sequence[Column]) -> dict[Column, str]:
    """The columns whose headings show them to belong with others, as y1 does with y2."""
    families = {column: words.family(column.name) for column in lists}
    sizes = Counter(families.values())
    return {column: family for column, family in families.items() if family and sizes[family] > 1}


def _inferred(grid: Grid, layout: Layout) -> list[Column]:
    lists = _likely_lists(grid, layout)
    others = set(_candidates(grid, layout)) - set(lists)
    for column in grid.columns:
        if column in others and grid.source.is_workbook and all(t[:1] == "=" for t in column.tally if t):
            grid.check_calculated(column)
    if len(lists) < 2:
        raise grid.source.error(
            f"two or more columns must say who found what, with marks such as 1 and 0. The columns are "
            f"{grid.headings}. Name the lists with {option('lists')}."
        )
    for column in lists:
        digits(grid, column)
    _check_alike(grid, lists)
    for column in grid.unclaimed(layout):
        if column.key in words.TRAIT and column.holds_marks:
            grid.source.notice(
                f"{quoted(column.name)} was not taken for a list. If it is one, use {option('lists')}."
            )
    for column in grid.columns[grid.columns.index(lists[0]) : grid.columns.index(lists[-1]) + 2]:
        if column in others and column.tally.keys() == {""}:
            grid.source.notice(f"{quoted(column.name)} is empty, and was not taken for a list.")
    return lists


def _without_constants(grid: Grid, lists: list[Column], finds: Finds) -> list[Column]:
    """A column that says yes of every item, as `case` might, would make it seem that nothing was missed."""
    families = _families(lists)
    constant = [column for column in lists if column not in families and all(column.finds)]
    rest = [column for column in lists if column not in constant]
    always = f"every row says yes in {listed(constant)}"
    if not constant:
        return lists
    times: Counter[int] = Counter()
    for pattern, count in zip(finds.patterns, finds.counts, strict=True):
        times[pattern.count("1") - len(constant)] += count
    # A list that found everything would have found what the others missed, which is about Chao's bound.
    if len(rest) > 1 and not times[0] and times[1] ** 2 / (2 * times[2] + 1) >= _SURELY_SOME:
        grid.source.notice(
            f"{always}, which was not taken for a list. If it is one that found every item, "
            f"{say('lists', joined(lists))}."
        )
        return rest
    grid.source.notice(
        f"{always}, which was taken for a list that found every item. If it is no list, name those that are "
        f"with {option('lists')}."
    )
    return lists


def _which_lists(grid: Grid, why: str, lists: Sequence[Column], odd: Sequence[Column]) -> FileError:
    rest = [column for column in lists if column not in odd]
    fewer = say("lists", joined(rest)) if len(rest) > 1 else f"name the lists with {option('lists')}"
    return ask(
        grid,
        why,
        Reading("such a column only describes the items", fewer),
        Reading("all are lists", say("lists", joined(lists))),
    )


def _check_alike(grid: Grid, lists: list[Column]) -> None:
    families = _families(lists)
    usual = Counter(map(style_of, lists)).most_common(1)[0][0]
    alike = [
        column
        for column in lists
        if usual in {words.STYLE_OF[t] for t in column.tally if t} or not column.filled
    ]
    tests = [(list(families), "headings"), (alike, "marks")]
    for family in dict.fromkeys(families.values()):
        # One question's choices may find every item, and leave those of another nothing to add.
        if _cover(members := [column for column in families if families[column] == family]):
            tests.append((members, "headings"))
    for likely, how in tests:
        among = set(likely)
        if likely and (odd := [column for column in lists if column not in among]):
            raise _which_lists(grid, f"the {how} set {listed(odd)} apart from {listed(likely)}.", lists, odd)


def _tell_of_idle_lists(grid: Grid, lists: list[Column], finds: Finds) -> None:
    """A fact about the items never stands alone in a row, since some list must have found the item.

    That is no proof: real lists that draw on the others have no items of their own either.
    """
    families = _families(lists)
    patterns = {pattern for pattern, count in zip(finds.patterns, finds.counts, strict=True) if count}
    alone = {pattern.index("1") for pattern in patterns if pattern.count("1") == 1}
    idle = [c for place, c in enumerate(lists) if place not in alone and (c not in families or c.unnamed)]
    if idle and len(lists) > 2:
        grid.source.notice(
            f"no item was found only by {' or only by '.join(quoted(column.name) for column in idle)}, which "
            "is how a yes-or-no fact about the items would look. If such a column is no list, name those "
            f"that are with {option('lists')}."
        )


def _check_other_lists(grid: Grid, layout: Layout, lists: list[Column], finds: Finds) -> None:
    """If the lists leave rows unfound, columns with unknown marks that find every row may be the lists."""
    if all("1" in pattern for pattern in finds.patterns):
        return
    # The columns that have each word that may mean "found". Those with blanks go under the empty word.
    alike: dict[str, list[Column]] = {}
    for column in grid.others(layout, lists):
        has_blanks = "" in column.tally
        if not column.holds_marks and column.filled and (has_blanks or len(column.filled) == 2):
            for word in [""] if has_blanks else column.filled:
                alike.setdefault(word, []).append(column)
    for word, rivals in alike.items():
        marks = [[text.casefold() == word if word else bool(text) for text in c.texts] for c in rivals]
        times = set(map(sum, zip(*marks, strict=True)))
        missed = math.prod(1 - sum(each) / len(each) for each in marks)
        if min(times) > 0 and max(times) > 1 and (1 - missed) ** len(grid.lines) < _COINCIDENCE:
            raise ask(
                grid,
                f"some rows are on none of {listed(lists)}, but every row "
                f"{f'says {quoted(word)}' if word else 'has something'} in one of {listed(rivals)}.",
                Reading(
                    "those are the lists", f"write their marks as 1 and 0, and {say('lists', joined(rivals))}"
                ),
                Reading("they are not", say("lists", joined(lists))),
            )


def _check_unfound(grid: Grid, layout: Layout, lists: list[Column], finds: Finds) -> None:
    """Rows that no list found may be the finds of a list whose marks were not understood."""
    unfound = [row for row, pattern in enumerate(finds.patterns) if "1" not in pattern and finds.counts[row]]
    for column in grid.others(layout, lists) if unfound else ():
        if column not in finds.spare.columns:
            continue
        # Such a list has two words, or is blank where it found nothing.
        has_blanks = "" in column.tally and len(column.tally) > 2
        values = [bool(text) if has_blanks else text for text in column.texts]
        tally, value = Counter(values), values[unfound[0]]
        if (
            len(tally) == 2
            and value
            and tally[value] > len(unfound)
            and all(values[row] == value for row in unfound)
            and (tally[value] / len(values)) ** len(unfound) < UNLIKELY
        ):
            mend = "" if column.holds_marks else "write its marks as 1 and 0, and "
            shown = "is filled in" if has_blanks else f"says {quoted(value)}"
            raise ask(
                grid,
                f"{len(unfound):,} rows are on none of {listed(lists)}, and {quoted(column.name)} {shown} in "
                "all of them.",
                Reading("it is a list too", mend + say("lists", joined([*lists, column]))),
                Reading("it is not", say("lists", joined(lists))),
            )
