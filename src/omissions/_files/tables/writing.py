"""Write batches of columns in the format that a file's name asks for."""

import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, TypeAlias

from omissions._extras import require
from omissions._files.cells import Cell, cell_text
from omissions._files.csv_output import write_csv
from omissions._files.tables.arrow_csv import write_batch
from omissions._files.tables.column_batches import Batches, distinct_names, has_arrow, rows_of
from omissions._files.tables.parquet import write_parquet
from omissions._files.tables.xlsx_output import write_xlsx
from omissions._options import option

Writer: TypeAlias = Callable[[IO[bytes], Sequence[str], Batches], None]

# Below this, importing pyarrow takes longer than it saves.
_ARROW_FROM_ROWS = 5_000


def choose_writer(path: Path | None, as_json: bool) -> Writer:
    """The writer for `path`'s extension. Without one it is CSV, or JSON if that is asked for."""
    suffix = (path.suffix.lower() if path else "") or (".json" if as_json else ".csv")
    if as_json and suffix != ".json":
        raise ValueError(
            f"{option('json')} asks for JSON, but the output is {path}. Leave out one or the other."
        )
    match suffix:
        case ".csv":
            return _write_csv
        case ".json":
            return _write_json
        case ".xlsx":
            require("xlsxwriter", "Writing xlsx")
            return write_xlsx
        case ".parquet":
            require("pyarrow", "Writing Parquet")
            return write_parquet
    raise ValueError(f"cannot write {path}: the name must end in .csv, .xlsx, .parquet or .json.")


def _write_csv(stream: IO[bytes], names: Sequence[str], batches: Batches) -> None:
    write_csv(stream, [names])
    for columns in batches:
        if len(columns[0]) >= _ARROW_FROM_ROWS and has_arrow():
            write_batch(stream, columns)
        else:
            write_csv(stream, rows_of([columns]))


def _write_json(stream: IO[bytes], names: Sequence[str], batches: Batches) -> None:
    """An array with one object to a line."""
    keys = distinct_names(names)
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=cell_text).encode
    stream.write(b"[")
    for row, cells in enumerate(rows_of(batches)):
        record = dict(zip(keys, map(_finite, cells), strict=True))
        stream.write(((",\n" if row else "\n") + encode(record)).encode())
    stream.write(b"\n]\n")


def _finite(cell: Cell) -> Cell:
    """JSON has no NaN or infinity, even inside Parquet's lists and structures."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, dict):
        return dict(zip(cell, map(_finite, cell.values()), strict=True))
    return list(map(_finite, cell)) if isinstance(cell, list | tuple) else cell
