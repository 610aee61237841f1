"""Read capture histories, removals or frequencies, in whatever shape the file's content shows."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from omissions._data.data import Data
from omissions._data.inputs import Input, checksum, inputs_at
from omissions._errors import warn
from omissions._files.errors import FileError
from omissions._files.histories import secr
from omissions._files.histories.assembly import assemble
from omissions._files.histories.captures import read_captures
from omissions._files.histories.columns import read_columns
from omissions._files.histories.frames import frame_columns
from omissions._files.histories.frequencies import read_frequencies
from omissions._files.histories.grid import Finds, Grid
from omissions._files.histories.layout import Layout, Shape
from omissions._files.histories.loading import frame_grid, load_grid
from omissions._files.histories.mark import is_mark, read_mark
from omissions._files.histories.removals import read_removals
from omissions._files.histories.schnabel import read_schnabel
from omissions._files.histories.series import with_first_row
from omissions._files.histories.shapes import is_header, shape_of
from omissions._files.histories.strings import history_columns, read_strings
from omissions._files.source import Source, open_source
from omissions._options import option

_READERS: dict[str, Callable[[Grid, Layout], Finds | Data]] = {
    "columns": read_columns,
    "strings": read_strings,
    "captures": read_captures,
    "schnabel": read_schnabel,
    "removals": read_removals,
    "frequencies": read_frequencies,
}
# Enough rows to tell a file of histories from a list of references.
_SAMPLE_ROWS = 300


def read_histories(
    path: str | PathLike[str] | Any,
    *,
    shape: Shape | None = None,
    lists: Sequence[str] | None = None,
    count: str | None = None,
    id_column: str | None = None,
    occasion: str | None = None,
    groups: int | Sequence[str] | None = None,
    covariates: Sequence[str] | None = None,
    by: str | Sequence[str] | None = None,
    occasions: int | None = None,
    encoding: str | None = None,
) -> Any:
    """Read who found what from a file or a data frame.

    Most tables need no option. One that could mean two things raises a `ValueError` that names both readings
    and the option that settles it, and what had to be assumed gives a `UserWarning`.

    Parameters
    ----------
    path : path or data frame
        A text file, a workbook, Parquet, MARK's `.inp`, or a file of Stata, SPSS or R; or a table of pandas,
        Polars or Arrow.
    shape : {"columns", "strings", "mark", "captures", "schnabel", "removals", "frequencies"}, optional
        A column for each list; histories such as `0110`; MARK's input; a row for each capture; a row for
        each occasion; what each pass took away; or how often items were seen.
    lists : sequence of str, optional
        The columns, or the occasions of captures, to use as lists, in order. In other shapes, their names.
    count, id_column : str, optional
        The column that counts the items in each row, and the one that names the item, or `"none"`.
    occasion : str, optional
        The column that names the occasion or list of each capture, or the pass of removals.
    groups : int or sequence of str, optional
        The number or the names of a MARK file's groups. They form a column called `group`.
    covariates : sequence of str, optional
        The columns to keep for the models that take covariates. By default, all that have no other part.
    by : str or sequence of str, optional
        The columns of strata. Each count is then an array, in the order of `strata`. `"none"` says that the
        rows are of one population.
    occasions : int, optional
        For frequencies, the number of occasions, if an item counts at most once on each.
    encoding : str, optional
        The code page of text that is not Unicode, such as `"cp1251"`.

    Returns
    -------
    Histories, Removals or Frequencies
    """
    given: dict[str, Any] = {
        "shape": shape,
        "lists": lists,
        "count": count,
        "id_column": id_column,
        "occasion": occasion,
        "groups": groups,
        "covariates": covariates,
        "by": by,
        "occasions": occasions,
    }
    layout = Layout(**given)
    if isinstance(path, str | PathLike):
        with open_source(path, encoding) as source:
            data = _read(source, layout)._described(inputs=inputs_at([path]))
    else:
        source = Source("the data frame", io.BytesIO(), "frame", 0)
        data = _read(source, layout, frame_grid(source, frame_columns(path)))
    for notice in source.notices:
        warn(notice, UserWarning)
    options = (given | {"encoding": encoding}).items()
    return data._described(options=tuple((name, value) for name, value in options if value is not None))


def read_source(source: Source, layout: Layout) -> Data:
    """The data in `source`. Their provenance says how they were read, and what had to be assumed."""
    data = _read(source, layout)
    source.stream.seek(0)
    return data._described(inputs=(Input(source.name, checksum(source.stream)),))


def _read(source: Source, layout: Layout, grid: Grid | None = None) -> Data:
    read: Finds | Data
    if layout.shape == "mark" or (layout.shape is None and is_mark(source)):
        if source.kind != "text":
            raise source.error("MARK's input is plain text, and this is not.")
        if given := layout.given("count", "id_column", "occasion", "occasions"):
            raise source.error(f"{given[0]} does not apply to MARK's input.")
        read = read_mark(source, layout)
    else:
        grid = grid or load_grid(source, partial(is_header, layout))
        if layout.shape in ("removals", "frequencies") and source.kind != "frame":
            grid = with_first_row(grid)
        grid, layout = secr.as_captures(grid, layout)
        if not grid.lines:
            raise source.error("the table has no rows." if grid.columns else "the file is empty.")
        if layout.groups is not None:
            raise source.error(
                f"{option('groups')} is for MARK's input. To name a column of groups, use {option('by')}."
            )
        if (shape := shape_of(grid, layout)) != "frequencies" and layout.occasions is not None:
            raise source.error(f"{option('occasions')} is only for frequencies.")
        read = _READERS[shape](grid, layout)
    data = assemble(read, layout) if isinstance(read, Finds) else read
    return data._described(notices=tuple(source.notices))


def holds_histories(source: Source) -> bool:
    """Whether the rows of `source` stand for patterns or occasions, and so cannot be records.

    A table with a row for each item or capture is also a list of records, and gives False.
    """
    source, layout = replace(source, notices=[]), Layout()
    try:
        if is_mark(source):
            return bool(read_mark(source, Layout(groups=1)))
        grid = load_grid(source, partial(is_header, layout), _SAMPLE_ROWS)
        if not grid.lines or any(column.key in ("title", "doi", "pmid") for column in grid.columns):
            return False
        shape = shape_of(grid, layout)
        if shape in ("captures", "frequencies") or (shape != "schnabel" and grid.identifiers(layout)):
            return False
        if not isinstance(read := _READERS[shape](grid, layout), Finds):
            return True
        return max(read.counts) > 1 or bool(history_columns(grid, layout, by_content=False))
    except FileError:
        return False
