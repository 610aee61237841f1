"""Write a sheet for a person to fill in: of near matches, or of records to recheck."""

import codecs
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import IO

from omissions._files.tables.column_batches import Batches
from omissions._files.tables.writing import choose_writer


def check_name(path: str | PathLike[str], content: str) -> None:
    """Refuse a name under which no sheet can be written."""
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise ValueError(f"cannot write {content} to {path}: the name must end in .csv or .xlsx.")
    choose_writer(Path(path), as_json=False)


def write_columns(stream: IO[bytes], name: Path, headings: Sequence[str], batches: Batches) -> None:
    """In the format that the sheet's `name` asks for."""
    if name.suffix.lower() == ".csv":
        # Without the mark, Excel shows UTF-8 as Windows-1252, and names cannot be compared.
        stream.write(codecs.BOM_UTF8)
    choose_writer(name, as_json=False)(stream, headings, batches)
