"""The decorators that let a function of NumPy arrays take labelled and lazy ones."""

import copy
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from omissions._arrays import lazy
from omissions._arrays.calls import Call, common_rows, map_result
from omissions._arrays.declarations import Declaration, HoldsArrays, by_name
from omissions._arrays.labels import Indexes, Labels, Shape, row_name
from omissions._arrays.unwrapping import ENTRIES_CHECKED, Array, computed, is_lazy, read, shared_labels
from omissions._errors import InvalidCountsError

_P = ParamSpec("_P")
_R = TypeVar("_R")
_D = TypeVar("_D", bound="Deferring")

_SCALARS = frozenset({bool, int, float, str, type(None)})


@dataclass(frozen=True, eq=False)
class _Origin:
    source: Any  # the same object without labels, or the `Call` that makes it for each block
    labels: Labels | None
    shape: Shape
    settings: dict[str, Any]  # the undeclared arguments, with any labels and lazy arrays in them


class Deferring:
    """A result with methods. If it has an origin, those that are `adapted` pass the question on to that."""

    _origin: _Origin | None = None

    @property
    def _own_shape(self) -> Shape:
        """The shape of the rows that this object holds, which are none if it is lazy."""
        raise NotImplementedError

    @property
    def _shape(self) -> Shape:
        return self._origin.shape if self._origin else self._own_shape

    def _as_given(self, name: str, own: Any) -> Any:
        """A setting as the user passed it. This object's `own` has no labels, and no rows if it is lazy."""
        given = self._origin.settings.get(name) if self._origin else None
        return given if _holds_arrays(given) else own

    @property
    def _labels(self) -> Labels | None:
        return self._origin.labels if self._origin else None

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
    if isinstance(value, HoldsArrays):
        _, arguments, declared = value._parts()
        return all(
            is_plain(each) for name, each in arguments.items() if name in declared or _holds_arrays(each)
        )
    if isinstance(value, list | tuple):
        first = value[:ENTRIES_CHECKED]
        return _SCALARS.issuperset(map(type, first)) or all(map(is_plain, first))
    return isinstance(value, np.generic)


def _holds_arrays(value: Any) -> bool:
    """Whether an undeclared argument, such as a prior or a list of searchers, has arrays to be read."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return any(isinstance(entry, HoldsArrays) for entry in value[:ENTRIES_CHECKED])
    return isinstance(value, HoldsArrays)


def adapted(*arrays: Declaration, eager: bool = False) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Labelled arrays in give labelled arrays out, and lazy ones give lazy ones.

    `arrays` declares the parameters that hold rows; the others are the same for every row, unless they are
    `HoldsArrays`. Each row of the result must depend only on the same row of the arguments. If the function
    needs all rows together it is `eager`, and lazy arguments are computed.
    """
    declared = by_name(arrays)

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        if unknown := declared.keys() - function.__code__.co_varnames:
            raise TypeError(f"{function.__name__} has no parameter {unknown.pop()}")

        @functools.wraps(function)
        def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> Any:
            for value in (*args, *kwargs.values()) if kwargs else args:
                if type(value) not in _SCALARS and not is_plain(value):
                    break
            else:
                return function(*args, **kwargs)
            bound = inspect.signature(function).bind(*args, **kwargs)
            bound.apply_defaults()
            return _adapt(function, wrapper, dict(bound.arguments), declared, not eager)

        return wrapper

    return decorate


def _adapt(
    function: Any, wrapper: Any, given: dict[str, Any], declared: dict[str, Declaration], stay_lazy: bool
) -> Any:
    owner = given.pop("self", None)
    call = Call(function, {name: _read(name, value, declared.get(name)) for name, value in given.items()})
    arrays, own_labels = list(call.arrays()), None
    if owner is not None:
        origin = owner._origin or _Origin(owner, None, owner._shape, {})
        own_labels = origin.labels
        # A result that is already in memory cannot be cut into blocks.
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
        settings = {name: value for name, value in given.items() if name not in declared}
        result._origin = _Origin(source, labels, shape, settings)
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


def _read(name: str, value: Any, declaration: Declaration | None) -> Any:
    if isinstance(value, HoldsArrays):
        build, arguments, declared = value._parts()
        return Call(
            build, {key: _read(value._title(key), each, declared.get(key)) for key, each in arguments.items()}
        )
    if declaration is None and _holds_arrays(value):
        return Call(_as_list, {str(place): _read(name, each, None) for place, each in enumerate(value)})
    if declaration is None or type(value) in _SCALARS:
        return value
    array = read(name, value, declaration)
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


def each_block(result: Deferring, work: lazy.Work) -> list[Any]:
    """What `work` makes of each block of a lazy result, without its labels. Any other result is one block."""
    if result._origin is not None and isinstance(result._origin.source, Call):
        return lazy.survey(result._origin.source, result._shape, work)
    return [work(in_memory(result)[0], (slice(None),) * len(result._shape))]


def labelled(result: _D, labels: Labels | None) -> _D:
    """The reverse of `in_memory`."""
    if labels is None:
        return result
    wrapped = copy.copy(result)
    wrapped._origin = _Origin(result, labels, result._shape, {})
    return wrapped


def summed_axes(axis: Any, labels: Labels | None, ndim: int) -> tuple[Shape, Labels | None]:
    """The positions of the axes that a sum takes away, and the labels of those that it leaves."""
    axis = tuple(range(ndim)) if axis is None else axis
    positions = labels.positions(axis) if labels else normalize_axis_tuple(axis, ndim)
    return positions, labels and labels.without(positions)
