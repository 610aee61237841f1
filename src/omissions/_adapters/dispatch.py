"""The decorators that let a function of NumPy arrays take labelled and lazy ones."""

import copy
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ParamSpec, TypeVar

import numpy as np

from omissions._adapters import lazy
from omissions._adapters.arrays import ENTRIES_CHECKED, Array, computed, is_lazy, read, shared_labels
from omissions._adapters.calls import Call, common_rows, map_result
from omissions._adapters.labels import Indexes, Labels, Shape, row_name
from omissions._errors import InvalidCountsError

_P = ParamSpec("_P")
_R = TypeVar("_R")

# The parameters that never hold a value for each row. A prior or a search may have fields that do.
_SETTINGS = ("invalid", "log_weight", "method", "order", "prior", "random_state", "search", "size", "workers")
_SCALARS = frozenset({int, float, str, type(None)})


@dataclass(frozen=True, eq=False)
class ArrayFields:
    """A dataclass whose fields broadcast with the counts."""


@dataclass(frozen=True, eq=False)
class _Origin:
    source: Any  # the same object without labels, or the `Call` that makes it for each block
    labels: Labels | None
    shape: Shape


class Deferring:
    """A result with methods. If it has an origin, those that are `adapted` pass the question on to that."""

    _engine: Any
    _origin: _Origin | None = None

    @property
    def _shape(self) -> Shape:
        return self._origin.shape if self._origin else tuple(self._engine.shape)

    @property
    def _is_lazy(self) -> bool:
        return self._origin is not None and isinstance(self._origin.source, Call)


def is_plain(value: Any) -> bool:
    """Whether the statistics can take it as it is. This is all that NumPy input pays."""
    if type(value) in _SCALARS:
        return True
    if isinstance(value, np.ndarray):
        return not value.dtype.hasobject
    if isinstance(value, Deferring):
        return value._origin is None
    if isinstance(value, ArrayFields):
        return all(is_plain(field) or name in _SETTINGS for name, field in vars(value).items())
    if isinstance(value, list | tuple):
        first = value[:ENTRIES_CHECKED]
        return _SCALARS.issuperset(map(type, first)) or all(map(is_plain, first))
    return isinstance(value, np.generic)


def is_setting(parameter: str, value: Any) -> bool:
    """Whether an argument is the same for every row, and needs no reading."""
    return parameter in _SETTINGS or type(value) in _SCALARS


def adapted(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Labelled arrays in give labelled arrays out, and lazy ones give lazy ones.

    Each row of the result must depend only on the same row of the arguments.
    """
    return _decorate(function, stay_lazy=True)


def adapted_eagerly(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """As `adapted`, for a function that needs all rows together: lazy arguments are computed."""
    return _decorate(function, stay_lazy=False)


def _decorate(function: Callable[_P, _R], stay_lazy: bool) -> Callable[_P, _R]:
    @functools.wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> Any:
        for value in (*args, *kwargs.values()) if kwargs else args:
            if type(value) not in _SCALARS and not is_plain(value):
                break
        else:
            return function(*args, **kwargs)
        bound = inspect.signature(function).bind(*args, **kwargs)
        bound.apply_defaults()
        return _adapt(function, wrapper, dict(bound.arguments), stay_lazy)

    return wrapper


def _adapt(function: Any, wrapper: Any, given: dict[str, Any], stay_lazy: bool) -> Any:
    owner = given.pop("self", None)
    call = Call(function, {name: _read(name, value, name) for name, value in given.items()})
    arrays, own_labels = list(call.arrays()), None
    if owner is not None:
        origin = owner._origin or _Origin(owner, None, owner._shape)
        own_labels = origin.labels
        # A posterior that is already in memory cannot be cut into blocks.
        stay_lazy &= owner._is_lazy
        rows = np.broadcast_to(False, origin.shape)
        arrays.insert(0, Array("the posterior", rows, own_labels, listed=False))
    labels = shared_labels(arrays, own_labels)
    shape = common_rows(array.arranged(labels) for array in arrays)
    labels = labels and labels.covering(shape)
    call = call.map(lambda array: array.arranged(labels))
    if owner is not None:
        call = Call(function, {"self": origin.source, **call.arguments})

    data = [array.data for array in call.arrays()]
    source: Any
    if stay_lazy and any(map(is_lazy, data)):
        if isinstance(labels, Indexes):
            raise TypeError(
                "a pandas result cannot be lazy; use to_numpy() on one side, or compute() on the other"
            )
        # pickle finds a function by its name, and that belongs to the wrapper.
        named = wrapper if owner is None else functools.partial(_member, function.__name__)
        result, source = _lazily(Call(named, call.arguments), shape)
    else:
        result = source = _at_once(call.holding(computed(data)), labels)
    if isinstance(result, Deferring) and (labels or source is not result):
        result = copy.copy(result)
        result._origin = _Origin(source, labels, shape)
    return map_result(result, labels.wrap) if labels else result


def _lazily(call: Call, shape: Shape) -> tuple[Any, Call]:
    if call.arguments.get("workers", 1) is None:
        # Dask already runs a task on each core.
        call = Call(call.function, {**call.arguments, "workers": 1})
    call = call.holding(array.data if is_lazy(array.data) else array.data.copy() for array in call.arrays())
    return lazy.defer(call, shape, lazy.rehearse(call)), call


def _at_once(call: Call, labels: Labels | None) -> Any:
    try:
        return call.run()
    except InvalidCountsError as error:
        if labels and error.index:
            error.args = (f"{error}. That row's label is {row_name(labels, error.index)}",)
        raise


def _read(parameter: str, value: Any, name: str) -> Any:
    if isinstance(value, ArrayFields):
        held = {field.name: getattr(value, field.name) for field in fields(value)}
        kind = type(value)
        return Call(kind, {key: _read(key, each, f"{kind.__name__}'s {key}") for key, each in held.items()})
    if parameter == "search" and isinstance(value, list | tuple | np.ndarray):
        return Call(_as_list, {str(i): _read(parameter, each, name) for i, each in enumerate(value)})
    if is_setting(parameter, value):
        return value
    array = read(name, value, parameter)
    # A scalar stays one in every block, since it can decide whether there is a closed form.
    return array if array.data.ndim or array.labels or is_lazy(array.data) else array.data


def _as_list(**entries: Any) -> list[Any]:
    return list(entries.values())


def _member(name: str, /, self: Any, **arguments: Any) -> Any:
    member = getattr(self, name)
    return member(**arguments) if callable(member) else member


def in_memory(result: Deferring) -> tuple[Any, Labels | None]:
    """The same result without labels, computed if it was lazy, and the labels."""
    if result._origin is None:
        return result, None
    source = result._origin.source
    if isinstance(source, Call):
        source = source.holding(computed([array.data for array in source.arrays()])).run()
    return source, result._origin.labels
