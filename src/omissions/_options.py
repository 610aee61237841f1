"""Lets a message name an option, without knowing which front end the user is at."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

# From an option's keyword in Python, and a value or None, to what the user would write or choose.
Naming: TypeAlias = Callable[[str, object], str]


def as_keyword(keyword: str, value: object) -> str:
    if keyword == "command":
        return f"omissions {value}"
    if keyword == "pool" and value is ...:
        return "models.Pooled()"
    return f"{keyword}=" if value is None or value is ... else f"{keyword}={value!r}"


_naming: ContextVar[Naming] = ContextVar("naming", default=as_keyword)


@contextmanager
def naming_options(naming: Naming) -> Iterator[None]:
    """Let `naming` word the options in the messages that this thread makes meanwhile."""
    token = _naming.set(naming)
    try:
        yield
    finally:
        _naming.reset(token)


def option(keyword: str, value: object = None) -> str:
    """Such as `shape='long'` in Python, and `--shape long` in the command. Call it as the message is made.

    A `value` of `...` asks how the option is given. The keyword "command" names the command in `value`.
    """
    return _naming.get()(keyword, value)
