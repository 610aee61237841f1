"""The columns of a data frame, as the cells of a table."""

import datetime
from typing import Any

from omissions._arrays.coercion import is_missing
from omissions._arrays.unwrapping import is_a, named_columns
from omissions._files.cells import Cell, Label, cell_text


def frame_columns(frame: Any) -> list[tuple[str, list[Cell]]]:
    """Each heading and its cells. The named levels of a pandas index are columns too."""
    named = named_columns(frame)
    if not named:
        raise TypeError(
            "histories are read from a path, or from a pandas, Polars or Arrow table that has columns, not "
            f"from {type(frame).__name__}. For an array of 0 and 1, use Histories.from_rows"
        )
    if [name for name, _ in named] == list(range(len(named))):
        named = [("", column) for _, column in named]
    if is_a(frame, "pandas", "DataFrame"):
        levels = [(name, frame.index.get_level_values(place)) for place, name in enumerate(frame.index.names)]
        named = [pair for pair in levels if pair[0] is not None and pair[0] not in frame.columns] + named
    elif hasattr(frame, "schema") and hasattr(frame.schema, "pandas_metadata"):
        index = (frame.schema.pandas_metadata or {}).get("index_columns", ())
        named = [(n, frame[n]) for n in index if isinstance(n, str) and not n.startswith("__index")] + named
    return [(str(name).strip(), _cells(column)) for name, column in named]


def _cells(column: Any) -> list[Cell]:
    values = column.to_pylist() if is_a(column, "pyarrow", "Array", "ChunkedArray") else column.to_list()
    # A missing time is not equal to itself.
    cells = [None if is_missing(v) or (isinstance(v, datetime.date) and v != v) else v for v in values]
    kind = str(getattr(column, "dtype", getattr(column, "type", ""))).lower()
    if kind.startswith(("categor", "dictionary", "enum")):
        labels = {cell: Label(cell_text(cell)) for cell in set(cells) - {None}}
        return list(map(labels.get, cells))
    return cells
