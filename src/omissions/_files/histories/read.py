"""Read capture histories in whatever shape the file's content shows them to have."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import NamedTuple

from omissions._data.histories import Histories
from omissions._data.inputs import Input, checksum, inputs_at
from omissions._errors import warn
from omissions._files.errors import FileError
from omissions._files.histories import captures, schnabel, words
from omissions._files.histories.assembly import assemble
from omissions._files.histories.columns import marked_columns, read_columns
from omissions._files.histories.grid import Grid
from omissions._files.histories.layout import Layout, Shape
from omissions._files.histories.loading import load_grid
from omissions._files.histories.mark import is_mark, read_mark
from omissions._files.histories.strings import history_columns, read_strings
from omissions._files.source import Source, open_source
from omissions._files.tables.headers import KNOWN_SCHEMES, schemes_in

_READERS = {"columns": read_columns, "strings": read_strings, "captures": captures.read_captures}
# Enough rows to tell a file of histories from a list of references.
_SAMPLE_ROWS = 300


class HistoriesFile(NamedTuple):
    """What a file holds. `description` is a sentence that lets the user check how it was read."""

    histories: Histories
    strata: tuple[str, ...] | None
    shape: str
    description: str


def read_histories(
    path: str | PathLike[str],
    *,
    shape: Shape | None = None,
    lists: Sequence[str] | None = None,
    count: str | None = None,
    id_column: str | None = None,
    occasion: str | None = None,
    groups: int | Sequence[str] | None = None,
    covariates: Sequence[str] | None = None,
    by: str | None = None,
    encoding: str | None = None,
) -> Histories:
    """Read who found what from a text file, a workbook, Parquet or MARK's `.inp`.

    Most files need no option. One that could mean two things raises a `ValueError` that names the option
    that settles it, as the command spells it, and what had to be assumed gives a `UserWarning`.

    Parameters
    ----------
    shape : {"columns", "strings", "mark", "captures", "schnabel"}, optional
        A column for each list; histories such as `0110`; MARK's input; a row for each capture; or a row
        for each occasion.
    lists : sequence of str, optional
        The columns, or the occasions of captures, to use as lists, in order. In other shapes, their names.
    count, id_column : str, optional
        The column that counts the items in each row, and the one that names the item, or `"none"`.
    occasion : str, optional
        The column that names the occasion or list of each capture.
    groups : int or sequence of str, optional
        The number or the names of a MARK file's groups. They form a column called `group`.
    covariates : sequence of str, optional
        The columns to keep for `models.Huggins`. By default, all that have no other part.
    by : str, optional
        A column of strata. Each count is then an array, in the order of `Histories.strata`.
    encoding : str, optional
        The code page of text that is not Unicode, such as `"cp1251"`.
    """
    layout = Layout(
        shape=shape,
        lists=lists,
        count=count,
        id_column=id_column,
        occasion=occasion,
        groups=groups,
        covariates=covariates,
        by=by,
    )
    with open_source(path, encoding) as source:
        file = read_file(source, layout)
    for notice in source.notices:
        warn(notice, UserWarning)
    return file.histories._described(inputs=inputs_at([path]))


def read_source(source: Source, layout: Layout) -> Histories:
    """The data in `source`, with how they were read in their provenance."""
    file = read_file(source, layout)
    source.stream.seek(0)
    inputs = (Input(source.name, checksum(source.stream)),)
    return file.histories._described(
        description=file.description, notices=tuple(source.notices), inputs=inputs
    )


def read_file(source: Source, layout: Layout) -> HistoriesFile:
    """Read `source`, and leave in its `notices` what had to be assumed."""
    if layout.shape == "mark" or (layout.shape is None and is_mark(source)):
        if source.kind != "text":
            raise source.error("MARK's input is plain text, and this file is not.")
        if layout.count or layout.id_column or layout.occasion:
            raise source.error("--count, --id and --occasion do not apply to MARK's input.")
        shape, finds = "mark", read_mark(source, layout)
    else:
        grid = load_grid(source, partial(_is_header, layout))
        if not grid.lines:
            raise source.error("the table has no rows." if grid.columns else "the file is empty.")
        if layout.groups is not None:
            raise source.error("--groups is for MARK's input. To name a column of groups, use --by.")
        if (shape := layout.shape or _shape(grid, layout)) == "schnabel":
            histories, description = schnabel.read_schnabel(grid, layout)
            return HistoriesFile(histories, None, shape, description)
        finds = _READERS[shape](grid, layout)
    return HistoriesFile(*assemble(finds, layout), shape, finds.description)


def holds_histories(source: Source) -> bool:
    """Whether the rows of `source` stand for patterns or occasions, and so cannot be records.

    A table with a row for each item or capture is also a list of records, and gives False.
    """
    source, layout = replace(source, notices=[]), Layout()
    try:
        if is_mark(source):
            return bool(read_mark(source, Layout(groups=1)))
        grid = load_grid(source, partial(_is_header, layout), _SAMPLE_ROWS)
        if not grid.lines or any(column.key in ("title", "doi", "pmid") for column in grid.columns):
            return False
        if (shape := _shape(grid, layout)) == "schnabel":
            return bool(schnabel.read_schnabel(grid, layout))
        if shape == "captures" or grid.identifiers(layout):
            return False
        counts = _READERS[shape](grid, layout).counts
        return max(counts) > 1 or bool(history_columns(grid, layout, by_content=False))
    except FileError:
        return False


def _is_header(layout: Layout, headings: list[str]) -> bool:
    keys = set(map(words.key, headings))
    if len(named := set(map(words.key, layout.columns))) > 1 and named <= keys:
        return True
    long = any(map(words.is_identifier, headings)) and any(map(captures.is_occasion, headings))
    return long or not keys.isdisjoint(words.HISTORY) or schnabel.is_header(headings)


def _shape(grid: Grid, layout: Layout) -> str:
    headings = [column.name for column in grid.columns]
    if layout.occasion is not None:
        return "captures"
    if layout.lists and set(map(words.key, layout.lists)) <= set(map(words.key, headings)):
        return "columns"
    marked = marked_columns(grid, layout)
    named = history_columns(grid, layout, by_content=False)
    spelled = history_columns(grid, layout, by_content=True)
    # Beside columns of marks, "history" may head a medical history, and "CH" a hospital's list.
    if named and (len(marked) < 2 or any(column in spelled for column in named)):
        return "strings"
    items = captures.item_columns(grid, layout)
    long = bool(items and captures.occasion_columns(grid, layout))
    if len(marked) > 1:
        if long and len(items[0].tally) < len(grid.lines) and layout.by is None:
            raise grid.source.error(
                "each row could be one capture, or one item with a column for each list. Say which with "
                "--shape captures or --shape columns."
            )
        return "columns"
    if schnabel.is_header(headings):
        return "schnabel"
    if schemes_in(headings, KNOWN_SCHEMES):
        raise grid.source.error(
            "the file holds the counts of two searches, not histories. Use omissions table."
        )
    if long:
        return "captures"
    return "strings" if spelled else "columns"
