"""The lists of a table that has a row for each capture: their names and their order."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from omissions._core.common.counts import MOST_SEARCHERS
from omissions._files.errors import quoted, quoted_row
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import Layout
from omissions._files.histories.questions import Reading, ask, joined, say
from omissions._options import option

TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d.*")

_JOINED = re.compile(r"[;,|/+&]| and ")
# An occasion commonly has at least this many captures, and a slip of the pen has one.
_USUAL_CATCH = 5
_DATE_FORMATS = (
    "%d %m %Y",
    "%m %d %Y",
    "%Y %m %d",
    "%Y %m %d %H %M %S",
    "%d %m %y",
    "%m %d %y",
    "%d %b %Y",
    "%d %b %y",
    "%b %d %Y",
)


def occasions_in(grid: Grid, column: Column, layout: Layout) -> Sequence[str]:
    names = list(dict.fromkeys(column.texts))
    if layout.lists is not None:
        if absent := [name for name in layout.lists if name not in names]:
            raise grid.source.error(
                f"{option('lists')} names {quoted(absent[0])}, but {quoted(column.name)} holds "
                f"{quoted_row(names)}."
            )
        return layout.lists
    _check_joined(grid, column, names)
    _check_times(grid, column, names)
    if not 2 <= len(names) <= MOST_SEARCHERS:
        raise grid.source.error(
            f"there must be 2 to {MOST_SEARCHERS} occasions, and {quoted(column.name)} holds {len(names):,}. "
            f"Name another column with {option('occasion')}, or pool the occasions. To use only how often "
            f"each item was seen, {say('shape', 'frequencies')}."
        )
    _check_slips(grid, column, names)
    return in_order(grid, names)


def _check_joined(grid: Grid, column: Column, names: list[str]) -> None:
    known = set(names)
    for name in names:
        parts = [part.strip() for part in _JOINED.split(name)]
        if len(parts) > 1 and set(parts) <= known:
            raise grid.error(
                f"{quoted(name)} seems to name several lists. Give each a row of its own. If it is one list, "
                f"name all the lists with {option('lists')}.",
                column.texts.index(name),
            )


def _check_times(grid: Grid, column: Column, names: list[str]) -> None:
    timed = [name for name in names if TIME_OF_DAY.search(name)]
    # A few sittings in a day are occasions, and each has many captures.
    if len({TIME_OF_DAY.sub("", name) for name in timed}) < len(timed) > len(column.texts) / _USUAL_CATCH:
        raise grid.source.error(
            f"{quoted(column.name)} has times of day, such as {quoted(timed[0])}, and each would be an "
            "occasion of its own. Add a column with the date or the visit alone, and name it with "
            f"{option('occasion')}."
        )


def _check_slips(grid: Grid, column: Column, names: list[str]) -> None:
    """A misspelt occasion would be a list of its own."""
    rows = Counter(column.texts)
    if len(names) == rows.total():
        grid.source.notice(f"each {quoted(column.name)} has just one row, and was taken for a list.")
    if len(names) < 3 or set(names) == set(map(str, range(1, len(names) + 1))):
        return
    for name in (name for name in names if rows[name] == 1):
        others = [other for other in names if other != name]
        forms = set(map(words.form, others))
        if (
            len(forms) == 1
            and "9" in min(forms)
            and words.form(name) not in forms
            and len(others) < rows.total() / 2
        ):
            raise ask(
                grid,
                f"{quoted(column.name)} holds {quoted(name)} only here, and it is unlike "
                f"{quoted(others[0])}.",
                Reading("it is a slip", "mend it"),
                Reading("it is a list", say("lists", joined(names))),
                row=column.texts.index(name),
            )
        if median(rows[other] for other in others) >= _USUAL_CATCH:
            grid.source.notice(
                f"{quoted(name)} is in just one row of {quoted(column.name)}, and was taken for a list of "
                "its own."
            )


def in_order(grid: Grid, names: list[str]) -> Sequence[str]:
    orders = set()
    for form in _DATE_FORMATS:
        with suppress(ValueError):
            dates = {name: datetime.datetime.strptime(re.sub(r"\W+", " ", name), form) for name in names}
            orders.add(tuple(sorted(names, key=dates.__getitem__)))
    if len(orders) > 1 and tuple(names) not in orders:
        grid.source.notice(
            f"the dates may have the day or the month first. Give their order with {option('lists')}."
        )
    if orders:
        return orders.pop() if len(orders) == 1 else names
    if len({words.stem(name) or name for name in names}) == 1:
        return sorted(names, key=lambda name: [(len(n), n) for n in re.findall(r"0*(\d+)", name)])
    return names
