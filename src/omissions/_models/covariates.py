"""Turns the covariates of items into the columns of a regression."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._data.covariates import refuse_strays
from omissions._data.tables import Items, Tables

_MOST_CATEGORIES = 200
# A column of which less than this share is new adds nothing that rounding would not swamp.
_LEAST_NOVELTY = 1e-6
_POWER = re.compile(r"(.+?)\s*\^\s*([2-9])")


@dataclass(frozen=True, eq=False)
class Columns:
    """`values` are (covariate - centre) / scale. `sources` names the covariate behind each label."""

    labels: list[str]
    sources: list[str]
    values: Floats
    centres: Floats
    scales: Floats

    @staticmethod
    def none(rows: int) -> "Columns":
        return Columns([], [], np.empty((rows, 0)), np.empty(0), np.empty(0))


def checked_names(given: object) -> tuple[str, ...]:
    """A model's setting of `covariates`."""
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"covariates must be the names of columns, such as ['weight'], not {given!r}")
    if len(set(names)) < len(names):
        raise ValueError(f"the covariate {max(names, key=names.count)!r} is given twice")
    return names


def _heading(name: str, known: Sequence[str]) -> tuple[str, int] | None:
    """The column that a name means, whatever its case and spacing, and the power to which it is raised."""

    def letters(text: str) -> str:
        return re.sub(r"[\s_]", "", text.casefold())

    alike = [name] if name in known else [each for each in known if letters(each) == letters(name)]
    if alike:
        return (alike[0], 1) if len(alike) == 1 else None
    power = _POWER.fullmatch(name)
    base = _heading(power[1], known) if power else None
    return (base[0], base[1] * int(power[2])) if power and base else None


def unknown_covariate(tables: Tables, names: Sequence[str]) -> str | None:
    """Why a model cannot have these covariates, if the histories lack one."""
    known = list(tables.items.covariates) if tables.items else []
    for name in names:
        if _heading(name, known) is None:
            have = f"theirs are {known}" if known else "give covariates to Histories.from_rows"
            return f"the histories have no covariate {name!r}; {have}"
    return None


def count_columns(items: Items, names: Sequence[str]) -> int:
    """How many columns the covariates that are known will make."""
    headings = filter(None, (_heading(name, list(items.covariates)) for name in names))
    columns = (items.covariates[heading] for heading, _ in headings)
    return sum(len(set(column)) - 1 if column.dtype == object else 1 for column in columns)


def as_numbers(items: Items, names: Sequence[str]) -> tuple[Items, dict[str, str]]:
    """The same items with a numeric covariate for each column of the regression, and the source of each.

    Each category but the first in sorted order gets a column. Every row must stand for some item.
    """
    columns, sources = {}, {}
    for name in names:
        meant = _heading(name, list(items.covariates))
        assert meant is not None
        for label, column in _expand(*meant, items.covariates[meant[0]]):
            if label in columns:
                raise ValueError(f"the covariate {label!r} is given twice")
            columns[label], sources[label] = column.astype(np.float64), label if meant[1] > 1 else meant[0]
    numeric = Items(items.finds, items.counts, columns, items.strata)
    novel = columns_of(numeric, sources).labels
    if repeated := [label for label in columns if label not in novel]:
        hint = ", or first subtract a typical value from one that is far from 0" * ("^" in repeated[0])
        raise ValueError(
            f"the covariate {sources[repeated[0]]!r} repeats what the covariates before it say, so their "
            f"effects cannot be told apart; leave one out{hint}"
        )
    return numeric, sources


def columns_of(items: Items, sources: dict[str, str]) -> Columns:
    """Of items from `as_numbers`. A column that says nothing new, as in some strata, is left out."""
    labels = [label for label, column in items.covariates.items() if column.min() < column.max()]
    if not labels:
        return Columns.none(len(items.counts))
    values = np.stack([items.covariates[label] for label in labels], axis=1)
    centres = np.average(values, axis=0, weights=items.counts)
    scales = np.abs(values - centres).max(axis=0)
    values, kept = (values - centres) / scales, list(range(len(labels)))
    triangle = np.asarray(np.linalg.qr(values / np.linalg.norm(values, axis=0), mode="r"))
    # A column that repeats others spoils the test of those after it, so they go one at a time.
    while True:
        is_novel = np.abs(np.diagonal(np.linalg.qr(triangle[:, kept], mode="r"))) >= _LEAST_NOVELTY
        if is_novel.sum() == len(kept):
            break
        del kept[int(np.append(is_novel, False).argmin())]
    labels = [labels[place] for place in kept]
    values = np.ascontiguousarray(values[:, kept])
    return Columns(labels, [sources[label] for label in labels], values, centres[kept], scales[kept])


def _expand(name: str, power: int, column: NDArray[Any]) -> list[tuple[str, NDArray[Any]]]:
    refuse_strays(column)
    numeric = column.dtype != object
    missing = ~np.isfinite(column) if numeric else np.array([each is None for each in column])
    if missing.any():
        row = int(missing.argmax())
        fault = "infinite" if numeric and np.isinf(column[row]) else "missing"
        raise ValueError(
            f"the covariate {name!r} is {fault} at index {row}, and unusable in {int(missing.sum()):,} of "
            f"{len(column):,} rows. Fill in those values or leave out the covariate: dropping the rows would "
            "lower the total"
        )
    if (column == column[0]).all():
        raise ValueError(
            f"the covariate {name!r} is the same for every item, so it has no effect to estimate"
        )
    if numeric:
        return [(name if power == 1 else f"{name}^{power}", column**power)]
    if power > 1:
        raise ValueError(f"the covariate {name!r} holds categories, so it cannot be raised to a power")
    categories, which = np.unique(column.astype(str), return_inverse=True)
    if len(categories) > _MOST_CATEGORIES:
        raise ValueError(
            f"the covariate {name!r} has {len(categories):,} categories, and at most {_MOST_CATEGORIES} "
            "can be fitted; merge them, or if they are numbers, give them as numbers"
        )
    return [(f"{name}={category}", which == place) for place, category in enumerate(categories) if place]
