"""Tell which columns hold the counts."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from omissions._options import option


@dataclass(frozen=True)
class Scheme:
    """Three headings: search A's, search B's and the overlap's.

    Attributes
    ----------
    exclusive : bool
        Whether the first two counts leave out the overlap.
    """

    names: tuple[str, ...]
    exclusive: bool = False
    case_matters: bool = False

    def __str__(self) -> str:
        return ",".join(f'"{name}"' if "," in name else name for name in self.names)


class CountColumns(NamedTuple):
    """Where a table keeps its three counts, and whether the first two leave out the overlap."""

    positions: tuple[int, ...]
    exclusive: bool


_SIZES = Scheme(("n_a", "n_b", "n_ab"))
_EXCLUSIVE = Scheme(("only_a", "only_b", "both"), exclusive=True)
KNOWN_SCHEMES = (
    _SIZES,
    Scheme(("marked", "captured", "recaptured")),
    Scheme(("M", "n", "m"), case_matters=True),
    _EXCLUSIVE,
    Scheme(("a_only", "b_only", "both"), exclusive=True),
    Scheme(("A Yes, B No", "A No, B Yes", "A Yes, B Yes"), exclusive=True),  # Covidence
)

_SPACING = re.compile(r"[\s\u200b_.,:;()-]+")
_ONLY = re.compile(r"(?<![A-Za-z])(?:only|ONLY)|Only")


def parse_columns(text: str) -> Scheme:
    """Read the option `columns`: ``A,B,BOTH``, or ``ROLE=NAME`` three times. Names with commas are quoted."""
    fields = [name.strip() for name in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]
    if len(fields) != len(_SIZES.names) or not all(fields):
        raise ValueError(
            f"{option('columns')} takes three names joined by commas, as in first,second,shared: {text!r}"
        )
    roles = {_key(role): name.strip() for role, _, name in (field.partition("=") for field in fields) if name}
    for scheme in (_SIZES, _EXCLUSIVE):
        if roles.keys() == set(map(_key, scheme.names)):
            return Scheme(tuple(roles[_key(role)] for role in scheme.names), scheme.exclusive)
    # Naming only_a,only_b,both must not turn them into list sizes.
    exclusive = {_key(name) for known in KNOWN_SCHEMES if known.exclusive for name in known.names[:2]}
    return Scheme(tuple(fields), all(_key(name) in exclusive or _ONLY.search(name) for name in fields[:2]))


def schemes_in(header: Sequence[str], schemes: Sequence[Scheme]) -> list[Scheme]:
    """Those of `schemes` that have all three of their headings in `header`."""
    cased = {_key(cell, case_matters=True) for cell in header}
    keys = {True: cased, False: set(map(str.casefold, cased))}
    return [s for s in schemes if all(_key(name, s.case_matters) in keys[s.case_matters] for name in s.names)]


def locate_counts(header: Sequence[str], schemes: Sequence[Scheme]) -> CountColumns:
    """The count columns of a header that holds some scheme. Raises ValueError if there is a choice."""
    scheme, *others = schemes_in(header, schemes)
    if others:
        raise ValueError(f"the counts could be {scheme} or {others[0]}. Choose with {option('columns')}.")
    positions = []
    for name in scheme.names:
        found = _matches(header, name, scheme)
        if scheme not in KNOWN_SCHEMES:
            found = [position for position in found if header[position] == name] or found
        if len(found) > 1:
            raise ValueError(f"columns {found[0] + 1} and {found[1] + 1} could both be {name}. Rename one.")
        positions += found
    if len(set(positions)) < len(positions):
        raise ValueError(f"{scheme} names the same column twice.")
    return CountColumns(tuple(positions), scheme.exclusive)


def no_header_cause(header: Sequence[str], schemes: Sequence[Scheme]) -> str:
    """Why no scheme fits, given the row that looks most like a header."""
    shown = ", ".join(map(repr, header))
    shown = shown if len(shown) <= 300 else shown[:300] + "..."
    if len(header) == 1 and len(header[0].split()) > 2:
        return f"{shown} is one cell. Part the columns with commas, semicolons or tabs, under a header."
    if sum(cell.isdigit() for cell in header) >= len(_SIZES.names):
        return f"there seems to be no header above {shown}. Add one that names the counts, such as {_SIZES}."
    absent = min(([name for name in s.names if not _matches(header, name, s)] for s in schemes), key=len)
    if schemes is not KNOWN_SCHEMES:
        return f"no column is called {' or '.join(map(repr, absent))}. The columns seem to be {shown}."
    missing = f" ({absent[0]} is missing)" if len(absent) == 1 else ""
    return (
        f"no header names the three counts{missing}. The columns seem to be {shown}. "
        f"Name them with {option('columns', 'A,B,BOTH')} (only_a=A,only_b=B,both=BOTH if the first two "
        "leave out the overlap), or use one of these headers: "
        + "; ".join(f"{known} (in that case)" if known.case_matters else str(known) for known in schemes)
    )


def _matches(header: Sequence[str], name: str, scheme: Scheme) -> list[int]:
    key = _key(name, scheme.case_matters)
    return [position for position, cell in enumerate(header) if _key(cell, scheme.case_matters) == key]


def _key(name: str, case_matters: bool = False) -> str:
    key = _SPACING.sub("", unicodedata.normalize("NFKC", name))
    return key if case_matters else key.casefold()
