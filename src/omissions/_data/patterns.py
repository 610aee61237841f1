"""Reads and checks the patterns, names and rows from which `Histories` are made."""

import numbers
import string
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._arrays.coercion import is_missing
from omissions._arrays.declarations import Listed
from omissions._arrays.unwrapping import computed, is_a, named_columns, read
from omissions._core.common.counts import MOST_SEARCHERS
from omissions._data.counts import count_fault, not_counts
from omissions._data.covariates import Stray, misfit
from omissions._data.tables import Items
from omissions._errors import InvalidCountsError

_EXAMPLE = '{"10": 6, "01": 94, "11": 171}'


def spell(finds: Iterable[object]) -> str:
    return "".join("1" if found else "0" for found in finds)


def by_pattern(counts: Mapping[Any, Any]) -> dict[str, Any]:
    """The same counts, keyed by strings of 0 and 1 that are all of one length."""
    if not hasattr(counts, "items"):
        raise TypeError(
            f"counts must map patterns to numbers, as in {_EXAMPLE}; for a table of 0 and 1, use "
            "Histories.from_rows"
        )
    checked: dict[str, Any] = {}
    for key, value in counts.items():
        pattern = spell(key) if isinstance(key, tuple) and all(bit in (0, 1) for bit in key) else key
        if not isinstance(pattern, str):
            raise TypeError(
                f"a pattern must be text, so that leading zeros count, as in {_EXAMPLE}, not {key!r}"
            )
        if not pattern or pattern.strip("01"):
            raise ValueError(f"a pattern must have a 0 or a 1 for each list and nothing else, not {key!r}")
        if len(pattern) != len(first := next(iter(checked), pattern)):
            raise ValueError(f"every pattern needs one digit for each list, but {first!r} and {key!r} differ")
        if pattern in checked:
            raise ValueError(f"the pattern {pattern!r} is given twice; add up its counts")
        checked[str(pattern)] = value
    return checked


def list_names(names: Sequence[str] | None, lists: int | None) -> tuple[str, ...]:
    """The names of `lists` lists, or of as many as are named if that number is not known."""
    if isinstance(names, str | bytes | set | frozenset):
        raise TypeError(f"names must be a sequence with one name for each list, not {names!r}")
    given = None if names is None else tuple(map(str, names))
    if lists is None:
        if given is None:
            raise ValueError("there are no patterns, so the number of lists is unknown; give their names")
        lists = len(given)
    if not 2 <= lists <= MOST_SEARCHERS:
        raise ValueError(f"there must be 2 to {MOST_SEARCHERS} lists, not {lists}")
    if given is None:
        letters = string.ascii_uppercase
        return tuple([*letters, *(first + second for first in "AB" for second in letters)][:lists])
    if len(given) != lists:
        raise ValueError(f"there are {lists} lists, but {len(given)} names")
    if repeated := [name for name, times in Counter(given).items() if times > 1]:
        raise ValueError(f"two lists are both named {repeated[0]!r}")
    return given


def positions(names: Sequence[str], lists: Iterable[str | int]) -> list[int]:
    """The places of lists that are given by name, or numbered from 0."""
    if isinstance(lists, str):
        raise TypeError(f"give a sequence of lists, such as {list(names[:2])}, not {lists!r}")
    places = []
    for each in lists:
        if isinstance(each, str) and each in names:
            places.append(names.index(each))
        elif (
            isinstance(each, numbers.Integral) and not isinstance(each, bool) and 0 <= int(each) < len(names)
        ):
            places.append(int(each))
        else:
            raise ValueError(
                f"there is no list {each!r}; the lists are {list(names)}, or 0 to {len(names) - 1}"
            )
    if len(set(places)) < len(places):
        raise ValueError(f"the list {names[max(places, key=places.count)]!r} is given twice")
    return places


def refuse_unseen(count: Any) -> None:
    if np.any(np.asarray(count) > 0) or np.any(np.asarray(count) < 0):
        raise ValueError(
            "items that no list found cannot be counted, since their number is what is estimated; leave "
            "out the pattern, or the rows, of zeros alone"
        )


def read_items(rows: ArrayLike, counts: ArrayLike | None, covariates: Any) -> tuple[Items, list[str] | None]:
    """The rows, and the headings of a data frame's columns."""
    table = computed([read("rows", rows, Listed("rows")).data])[0]
    if table.ndim != 2:
        raise ValueError(f"rows must be a table with a column for each list, not of shape {table.shape}")
    headings = [name for name, _ in named_columns(rows)]
    if (bad := (table != 0) & (table != 1)).any():
        row, column = np.argwhere(bad)[0].tolist()
        heading = headings[column] if headings else column
        raise ValueError(
            f"rows must hold only 0 and 1, but row {row}, column {heading!r} has {table[row, column]:g}. "
            "Fill in what is missing, and pass any counts or covariates apart"
        )
    for name, beside in (("counts", counts), ("covariates", covariates)):
        columns = list(beside.values()) if isinstance(beside, Mapping) else [beside]
        given: list[Any] = [rows, *columns]
        labelled = [each for each in given if is_a(each, "pandas", "Series", "DataFrame")]
        if not all(each.index.equals(labelled[0].index) for each in labelled):
            raise ValueError(f"the indexes of rows and {name} differ; they are never aligned for you")
    weights = np.ones(len(table)) if counts is None else _row_counts(counts, len(table))
    finds = table.astype(bool)
    refuse_unseen(weights[~finds.any(axis=1)])
    items = Items(finds, weights, _covariates(covariates, len(table)))
    named = headings and headings != list(range(len(headings)))
    return items, list(map(str, headings)) if named else None


def _row_counts(counts: ArrayLike, length: int) -> NDArray[np.float64]:
    weights = np.asarray(computed([read("counts", counts).data])[0], np.float64)
    if weights.shape != (length,):
        raise ValueError(
            f"counts must have one number for each of the {length} rows, not shape {weights.shape}"
        )
    if (bad := not_counts(weights) | np.isnan(weights)).any():
        row = int(bad.argmax())
        rule = f"each count {count_fault(weights[row]) or 'must be present'}"
        raise InvalidCountsError(f"invalid counts at index {row} ({weights[row]:g}): {rule}", (row,), rule)
    return weights


def _covariates(covariates: Any, length: int) -> dict[str, NDArray[Any]]:
    if covariates is None:
        return {}
    if is_a(covariates, "pandas", "Series") and covariates.name is not None:
        covariates = {covariates.name: covariates}
    named = list(covariates.items()) if isinstance(covariates, Mapping) else named_columns(covariates)
    if not named and not isinstance(covariates, Mapping):
        raise TypeError("covariates must be a data frame, or a mapping from names to columns")
    columns = {str(name): _covariate(str(name), column) for name, column in named}
    for name, column in columns.items():
        if column.shape != (length,):
            raise ValueError(f"the covariate {name!r} must have one value for each of the {length} rows")
    return columns


def _covariate(name: str, column: Any) -> NDArray[Any]:
    """Floats with NaN for what is missing, or else categories as text with None."""
    if isinstance(column, np.ndarray) and not np.ma.isMaskedArray(column) and column.dtype.kind in "biuf":
        return column.astype(np.float64)
    kind = str(getattr(column, "dtype", getattr(column, "type", ""))).lower()
    values: Any = np.ma.array(column.to_pylist() if hasattr(column, "to_pylist") else column, object)
    if values.ndim != 1:
        return np.asarray(values)
    present = [None if is_missing(value) else value for value in values.tolist()]
    numeric = all(value is None or isinstance(value, numbers.Number | np.bool_) for value in present)
    categorical = kind.startswith(("categor", "dictionary", "enum"))
    if numeric and not categorical:
        return np.array(present, np.float64)
    # A value that was marked as a stray, with its place in a file, keeps its mark.
    texts = [value if value is None or isinstance(value, Stray) else str(value) for value in present]
    # The kinds of text that a file gives, its labels and its strays, have been judged there.
    judged = categorical or any(isinstance(v, str) and type(v) not in (str, np.str_) for v in present)
    if not judged and (row := misfit(present)) is not None:
        stray = str(present[row])
        texts[row] = Stray.of(
            stray,
            f"the covariate {name!r} holds numbers, but the text {stray!r} at index {row}. Mend that "
            "value; or if they are all categories, give them a categorical type or names such as "
            "'class 1'",
        )
    return np.array(texts, object)
