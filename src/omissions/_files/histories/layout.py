"""What the user says of a file, where its content alone leaves a doubt."""

import csv
from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias, get_args

from omissions._options import option

Shape: TypeAlias = Literal["columns", "strings", "mark", "captures", "schnabel", "removals", "frequencies"]
SHAPES: tuple[str, ...] = get_args(Shape)

# As a count, an identifier or the strata, this says that the file has no such column.
NONE = "none"

# A MARK file with more groups than this has been misdescribed.
_MOST_GROUPS = 10_000


class Layout:
    """The options of `read_histories`. Several names may come as one text, joined by commas."""

    def __init__(
        self,
        *,
        shape: str | None = None,
        lists: str | Sequence[str] | None = None,
        count: str | None = None,
        id_column: str | None = None,
        occasion: str | None = None,
        groups: int | str | Sequence[str] | None = None,
        covariates: str | Sequence[str] | None = None,
        by: str | Sequence[str] | None = None,
        occasions: int | str | None = None,
    ) -> None:
        if shape is not None and shape not in SHAPES:
            raise ValueError(f"the shape must be one of {', '.join(SHAPES)}, not {shape!r}")
        for keyword, name in (("count", count), ("id_column", id_column), ("occasion", occasion)):
            if not isinstance(name, str | None):
                raise TypeError(f"{option(keyword)} must be the heading of one column, not {name!r}")
        self.shape, self.count, self.id_column, self.occasion = shape, count, id_column, occasion
        self.lists = _names("lists", lists)
        self.groups = _group_names(groups)
        self.covariates = _names("covariates", covariates)
        # The user has said that the rows are of one population.
        self.undivided = isinstance(by, str) and by == NONE
        self.by = () if self.undivided else _names("by", by) or ()
        # One heading may have a comma in it.
        self.by_as_typed = by if isinstance(by, str) else ""
        self.occasions = _occasions(occasions)

    @property
    def columns(self) -> list[str]:
        """The headings that were given a part other than that of a list."""
        named = (self.count, self.id_column, self.occasion, *self.by, *(self.covariates or ()))
        return [name for name in named if name not in (None, NONE) and name]

    def given(self, *keywords: str) -> list[str]:
        """Those of the options that were given, as the user spells them."""
        return [option(keyword) for keyword in keywords if getattr(self, keyword) not in (None, (), NONE)]


def _occasions(given: int | str | None) -> int | None:
    if given is None:
        return None
    if not str(given).strip().isdecimal() or int(given) < 1:
        raise ValueError(f"{option('occasions')} must be a whole number above 0, not {given!r}")
    return int(given)


def _names(keyword: str, given: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True), [])
    elif not isinstance(given, Iterable):
        raise TypeError(f"{option(keyword)} takes a name or several, not {given!r}")
    names = tuple(str(name).strip() for name in given)
    if not all(names) or len(set(names)) < len(names):
        raise ValueError(f"{option(keyword)} takes different names joined by commas, not {','.join(names)!r}")
    return names


def _group_names(groups: int | str | Sequence[str] | None) -> tuple[str, ...] | None:
    if isinstance(groups, int) or (isinstance(groups, str) and groups.strip().isdecimal()):
        if not 1 <= int(groups) <= _MOST_GROUPS:
            raise ValueError(f"{option('groups')} must be from 1 to {_MOST_GROUPS:,}, not {groups}")
        return tuple(map(str, range(1, int(groups) + 1)))
    return _names("groups", groups) or None
