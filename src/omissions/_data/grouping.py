"""Reads `by`: the stratum of each row."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import is_missing
from omissions._arrays.unwrapping import is_a, named_columns


def take_named(by: Any, rows: Any, covariates: Any) -> tuple[Any, Any, Any]:
    """If `by` names columns of `rows` or `covariates`, move them from there into it."""
    names = [by] if isinstance(by, str) else by
    if not (isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names)):
        return by, rows, covariates
    in_rows, beside = _by_name(rows), _by_name(covariates)
    if unknown := [name for name in names if name not in in_rows and name not in beside]:
        if len(names) == len(rows) and not isinstance(by, str):
            return by, rows, covariates
        raise ValueError(
            f"by names {unknown[0]!r}, but the columns are {[*in_rows, *beside]}; give the name of a column, "
            "or a label for each row"
        )
    taken = {name: (in_rows | beside)[name] for name in names}
    if own := [name for name in taken if name in in_rows]:
        rows = rows.drop(columns=own) if is_a(rows, "pandas", "DataFrame") else rows.drop(own)
    return taken, rows, {name: column for name, column in beside.items() if name not in taken} or None


def strata_of(by: Any, rows: Any, length: int) -> tuple[NDArray[np.intp], tuple[str, ...]]:
    """Each row's stratum, and the names of the strata in the order in which they first appear."""
    several = isinstance(by, list | tuple) and len(by) > 0 and all(np.ndim(each) == 1 for each in by)
    if several and len(by) == length and all(isinstance(each, tuple) and len(each) < length for each in by):
        by = list(zip(*by, strict=True))  # A tuple for each row.
    columns = list(_by_name(by).values()) or (list(by) if several else [by])
    for column in columns:
        labelled = is_a(column, "pandas", "Series") and is_a(rows, "pandas", "DataFrame")
        if labelled and not column.index.equals(rows.index):
            raise ValueError("the indexes of rows and by differ; they are never aligned for you")
    places: dict[tuple[Any, ...], int] = {}
    keys = zip(*(_labels(column, length) for column in columns), strict=True)
    strata = np.fromiter((places.setdefault(key, len(places)) for key in keys), np.intp, length)
    return strata, tuple(", ".join(map(str, key)) for key in places)


def _by_name(table: Any) -> dict[Any, Any]:
    if is_a(table, "pandas", "Series"):
        return {table.name: table}
    return dict(table) if isinstance(table, Mapping) else dict(named_columns(table))


def _labels(column: Any, length: int) -> Sequence[Any]:
    values: Any = np.ma.array(
        column.to_pylist() if is_a(column, "pyarrow", "Array", "ChunkedArray") else column, object
    )
    if values.shape != (length,):
        raise ValueError(f"by must have one label for each of the {length} rows, not shape {values.shape}")
    labels: list[Any] = values.tolist()
    for row, label in enumerate(labels):
        if is_missing(label):
            raise ValueError(
                f"by has no label for row {row}, so it has no stratum; fill it in, if need be with a word "
                "such as 'unknown'"
            )
    return labels
