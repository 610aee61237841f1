"""What coded values stand for, so that no code is taken for a count or a mark."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from omissions._files import limits
from omissions._files.cells import Cell, Label, RawRow
from omissions._files.errors import FileError, quoted
from omissions._files.source import Source

# A declared code, such as 9 for "not asked". Unlike a blank, this never means "not found".
MISSING_CODE = "NA"

_DENIAL = re.compile(r"(?i)(?:no|not|non|never|absent|missed)\b|un(?!known)")
# A reader's own message may quote a whole cell.
_CAUSE_CHARACTERS = 200


class Table(NamedTuple):
    """One table of a file, by columns. `title` is its name in R, or else empty."""

    title: str
    names: Sequence[str]
    columns: Sequence[Sequence[Cell]]

    def rows(self) -> Iterator[RawRow]:
        """The header, and then the rows as their program numbers them."""
        yield RawRow(0, self.names)
        yield from (RawRow(line, cells) for line, cells in enumerate(zip(*self.columns, strict=True), 1))


def decoded(values: Iterable[Any], labels: Mapping[Any, str], is_code: Callable[[Any], bool]) -> list[Cell]:
    """Each value as its label, if it has one. `is_code` tells the codes that are declared missing."""
    values = list(values)
    codes = {*labels, *values} if labels else ()
    is_binary = all(code in (0, 1) or _is_null(code) or is_code(code) for code in codes)
    if is_binary and denies(labels.get(0, "no")) and not denies(labels.get(1, "")):
        labels = {}  # "Not in the registry" and "In the registry" mean just what 0 and 1 do.
    named = {code: Label.of(text, code) for code, text in labels.items() if text.strip()}
    return [
        None if _is_null(value) else MISSING_CODE if is_code(value) else named.get(value, value)
        for value in values
    ]


def denies(label: str) -> bool:
    return _DENIAL.match(label.strip()) is not None


def _is_null(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def check_size(source: Source, rows: int = 0, columns: int = 0, size: int = 0) -> None:
    if size > limits.MAX_DATASET_BYTES or rows * columns > limits.MAX_DATASET_CELLS:
        raise source.error(
            f"the file is past the limit of {limits.MAX_DATASET_CELLS:,} cells, or "
            f"{limits.MAX_DATASET_BYTES // limits.MEGABYTE} MB unpacked. Save only the columns that are "
            "needed, or save it as CSV or Parquet."
        )


@contextmanager
def reading(source: Source, program: str) -> Iterator[None]:
    """The libraries meet damage with errors of every kind."""
    try:
        yield
    except FileError:
        raise
    except Exception as error:
        cause = quoted(str(error).strip() or type(error).__name__, _CAUSE_CHARACTERS)[1:-1]
        raise source.error(
            f"the {program} file is damaged, cut short or of a kind that cannot be read ({cause}). "
            f"Open it in {program}, and save the table as CSV."
        ) from None
