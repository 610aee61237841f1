"""Stata's .dta, and SPSS's .sav and .zsav, through pyreadstat."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from omissions._extras import require
from omissions._files import limits
from omissions._files.datasets.values import Table, check_size, decoded, reading
from omissions._files.source import Source


def stata_spss_tables(source: Source) -> Iterator[Table]:
    program = "Stata" if source.kind == "stata" else "SPSS"
    library = require("pyreadstat", f"Reading a file of {program}")
    check_size(source, size=source.size)
    source.stream.seek(0)
    content = source.stream.read()
    read = partial(
        library.read_dta if source.kind == "stata" else library.read_sav,
        output_format="dict",
        user_missing=True,
        encoding=source.encoding,
    )
    with reading(source, program):
        _, about = read(io.BytesIO(content), metadataonly=True)
        width = max(about.number_columns, 1)
        check_size(source, about.number_rows or 0, width)
        # A file need not state its length.
        most = 0 if about.number_rows else limits.MAX_DATASET_CELLS // width + 1
        values, about = read(io.BytesIO(content), row_limit=most)
        check_size(source, max(map(len, values.values()), default=0), width)
        columns = [
            decoded(column, about.variable_value_labels.get(name, {}), partial(_is_code, about, name))
            for name, column in values.items()
        ]
    yield Table("", list(values), columns)


def _is_code(about: Any, name: str, value: Any) -> bool:
    """Stata's .a to .z come as letters, and SPSS declares values and ranges."""
    return value in about.missing_user_values.get(name, ()) or any(
        each["lo"] <= value <= each["hi"] for each in about.missing_ranges.get(name, ())
    )
