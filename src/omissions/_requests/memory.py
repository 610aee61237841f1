"""Lets the page reuse slow work, since most requests differ from the last in one setting."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Memory:
    """The results that the latest piece of work used, and no others. It serves one thread at a time."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[Any, set[Hashable]]] = {}
        self._used: list[set[Hashable]] = []

    @contextmanager
    def in_use(self) -> Iterator[None]:
        token, self._used = _memory.set(self), [set()]
        try:
            yield
            # Work that failed or was given up says nothing of what is still wanted.
            self._kept = {key: self._kept[key] for key in self._used[0]}
        finally:
            _memory.reset(token)

    def keep_all(self) -> None:
        """Say that this piece of work is an aside, after which the earlier results are still wanted."""
        self._used[0] |= self._kept.keys()

    def _recall(self, key: Hashable, work: Callable[[], _T]) -> _T:
        if key not in self._kept:
            self._used.append(set())
            try:
                self._kept[key] = work(), self._used[-1]
            finally:
                self._used.pop()
        result: _T
        result, parts = self._kept[key]
        self._used[-1] |= {key, *parts}
        return result


_memory: ContextVar[Memory | None] = ContextVar("memory", default=None)


def recalled(function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
    """Call a function, unless a `Memory` in use has its result. The arguments must be hashable."""
    if (memory := _memory.get()) is None:
        return function(*args, **kwargs)
    return memory._recall((function, args, frozenset(kwargs.items())), lambda: function(*args, **kwargs))
