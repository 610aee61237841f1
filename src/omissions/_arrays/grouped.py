"""Reads the `by` of a sum: a label for each stratum."""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import is_missing
from omissions._arrays.dispatch import summed_axes
from omissions._arrays.labels import Dimensions, Indexes, Labels, Shape, merge
from omissions._arrays.unwrapping import is_a


class Grouped(NamedTuple):
    """`which` numbers the `groups` along the `axes`. `labels` are those of the totals."""

    axes: Shape
    which: NDArray[np.intp]
    groups: int
    labels: Labels | None


def grouped(by: Any, axis: Any, labels: Labels | None, shape: Shape) -> Grouped:
    by = _named(by, labels) if isinstance(by, str) else by
    if isinstance(labels, Dimensions) and is_a(by, "xarray", "DataArray"):
        # It is an error if their indexes differ.
        own = Dimensions(dict(by.sizes), sys.modules["xarray"].Dataset(coords=by.coords))
        merge([("the strata", labels), ("by", own)], None)
        axis = by.dims if axis is None else axis
        by = by.transpose(*labels.sizes, ..., missing_dims="ignore")
        if sorted(labels.positions(axis)) != sorted(labels.positions(by.dims)):
            raise ValueError(f"by must have the dimensions that are summed, and has {list(by.dims)}")
    axes, kept = summed_axes(axis, labels, len(shape))
    axes = tuple(sorted(axes))
    if isinstance(labels, Indexes) and is_a(by, "pandas", "Series", "DataFrame") and by.ndim == len(axes):
        summed = Indexes(tuple(labels.axes[each] for each in axes))
        merge([("the strata", summed), ("by", Indexes(tuple(by.axes)))], None)
    values, along = _values(by), tuple(shape[each] for each in axes)
    if values.shape != along:
        hint = "; say along which axis they lie" if axis is None and 0 < values.ndim < len(shape) else ""
        raise ValueError(
            f"by must have a label for each stratum, in the shape {along}, not {values.shape}{hint}"
        )
    names, which = _distinct(values.ravel())
    title = getattr(by, "name", None) or None
    return Grouped(axes, which.reshape(along), len(names), labels and _with_groups(kept, names, title))


def _named(name: str, labels: Labels | None) -> Any:
    if isinstance(labels, Dimensions) and name in labels.coords:
        return labels.coords[name]
    if isinstance(labels, Indexes) and name in labels.axes[0].names:
        return labels.axes[0].get_level_values(name)
    raise ValueError(
        f"the strata have no coordinate or index named {name!r}; give by a label for each stratum"
    )


def _values(by: Any) -> NDArray[Any]:
    values = np.asarray(by)
    # NumPy would turn a NaN among words into the word "nan".
    if isinstance(by, list | tuple) and values.dtype.kind == "U":
        return np.array(by, object)
    return np.where(by.mask, np.array(None), values) if np.ma.is_masked(by) else values


def _distinct(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The labels in sorted order, and the place of each value among them."""
    if not values.dtype.hasobject:
        names, which = np.unique(values, return_inverse=True)
        _refuse_missing(bool((names != names).any()))
        return names, which
    distinct = set(values)
    _refuse_missing(any(map(is_missing, distinct)))
    try:
        places = {name: place for place, name in enumerate(sorted(distinct))}
    except TypeError:
        raise TypeError("the labels of by cannot be sorted; make them all numbers, or all text") from None
    return np.fromiter(places, object), np.fromiter(map(places.get, values), np.intp)


def _refuse_missing(is_any: bool) -> None:
    if is_any:
        raise ValueError(
            "by has no label for a stratum; fill it in, if need be with a word such as 'unknown'"
        )


def _with_groups(kept: Labels | None, names: NDArray[Any], title: Any) -> Labels:
    index = sys.modules["pandas"].Index(names.tolist() if names.dtype.hasobject else names)
    if not isinstance(kept, Dimensions):
        return Indexes((*(kept.axes if kept else ()), index if index.nlevels > 1 else index.rename(title)))
    title = "group" if title is None else title
    if title in kept.sizes:
        raise ValueError(f"the totals already have a dimension {title!r}; give by another name")
    return Dimensions({**kept.sizes, title: len(names)}, kept.coords.assign_coords({title: index.to_numpy()}))
