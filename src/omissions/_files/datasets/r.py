"""R's .rds and .RData, as rdata parses them. Nothing in them is run, and only tables are converted."""

import datetime
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from omissions._extras import require
from omissions._files import limits
from omissions._files.cells import Cell, Label
from omissions._files.datasets.signatures import unpacked
from omissions._files.datasets.values import Table, check_size, decoded, reading
from omissions._files.source import Source

_VECTORS = ("LGL", "INT", "REAL", "STR")
_LATIN_1_FLAG = 1 << 2
_EPOCH = datetime.datetime(1970, 1, 1)
_SECONDS_IN = {"Date": 86_400, "POSIXct": 1}
# RMark's processed data are a list that holds a data frame, and a workspace may hold such a list.
_DEEPEST = 2


def r_tables(source: Source) -> Iterator[Table]:
    """The data frames and matrices in the file. If it has none, its vectors."""
    parser = require("rdata.parser", "Reading a file of R")
    with reading(source, "R"), warnings.catch_warnings(action="ignore"):
        content = unpacked(source.stream, limits.MAX_DATASET_BYTES + 1)
        check_size(source, size=len(content))
        compact = {
            name: partial(_expanded, source, name, make) for name, make in parser.DEFAULT_ALTREP_MAP.items()
        }
        parsed = parser.parse_data(content, altrep_constructor_dict=compact)
        objects = _Objects(source, source.encoding or parsed.extra.encoding or "utf-8")
        found = list(objects.within("", parsed.object, 0))
        frames = [pair for pair in found if "data.frame" in objects.classes(pair[1])]
        matrices = [pair for pair in found if objects.attribute(pair[1], "dim")]
        tables = [objects.table(*pair) for pair in frames + matrices or found]
    if not tables:
        raise source.error(
            "it holds no data frame or matrix. Save the table with saveRDS, or a capthist of secr with "
            "write.capthist."
        )
    yield from tables


def _expanded(source: Source, name: bytes, make: Any, state: Any) -> Any:
    """A few bytes can stand for 1:n, however large n is."""
    if name.startswith(b"compact"):
        check_size(source, int(state.value[0]), 1)
    return make(state)


@dataclass
class _Objects:
    source: Source
    encoding: str
    cells: int = 0

    def within(self, title: str, item: Any, depth: int) -> Iterator[tuple[str, Any]]:
        """The objects that could be tables, each with its name."""
        kind, classes = item.info.type.name, self.classes(item)
        if "data.frame" in classes:
            yield title, item
        elif kind in _VECTORS and classes in ([], ["factor"]) and depth < _DEEPEST:
            if len(item.value) > 1 and len(self.attribute(item, "dim")) <= 2 and title != ".Random.seed":
                yield title, item
        elif kind in ("LIST", "VEC") and depth < _DEEPEST:
            for name, member in self.members(item):
                yield from self.within(f"{title}${name}" if title else name, member, depth + 1)

    def members(self, item: Any) -> list[tuple[str, Any]]:
        if item is not None and item.info.type.name == "VEC":
            names = self.attribute(item, "names") or [""] * len(item.value)
            return [(name or "", member) for name, member in zip(names, item.value, strict=True)]
        members = []
        while item is not None and item.info.type.name == "LIST":
            symbol = item.tag and (item.tag.referenced_object or item.tag)
            members.append((self.text(symbol.value) or "" if symbol else "", item.value[0]))
            item = item.value[1]
        return members

    def attributes(self, item: Any) -> dict[str, Any]:
        return dict(self.members(item.attributes))

    def attribute(self, item: Any, name: str) -> list[Any]:
        return self.values(self.attributes(item).get(name))

    def classes(self, item: Any) -> list[str]:
        return self.attribute(item, "class")

    def text(self, item: Any) -> str | None:
        if item.value is None:
            return None
        try:
            return str(item.value.decode("latin-1" if item.info.gp & _LATIN_1_FLAG else "utf-8"))
        except UnicodeDecodeError:
            return str(item.value.decode(self.encoding, "backslashreplace"))

    def values(self, item: Any) -> list[Any]:
        """A vector as it is stored, with None for NA."""
        if item is None or item.info.type.name not in _VECTORS:
            return []
        if item.info.type.name == "STR":
            return [self.text(each) for each in item.value]
        return list(np.ma.asarray(item.value).tolist())

    def column(self, item: Any) -> list[Cell]:
        classes, values = self.classes(item), self.values(item)
        self.cells += len(values)
        check_size(self.source, self.cells, 1)
        if "factor" in classes:  # Its codes only number the levels, and so are never passed on.
            levels = [None if text is None else Label(text) for text in self.attribute(item, "levels")]
            return [None if code is None else levels[code - 1] for code in values]
        if "integer64" in classes:
            whole = np.array(values, np.float64).view(np.int64).tolist()
            return [None if value == np.iinfo(np.int64).min else value for value in whole]
        labels = self.attributes(item).get("labels")
        names = (
            {}
            if labels is None
            else dict(zip(self.values(labels), self.attribute(labels, "names"), strict=False))
        )
        codes, span = self.attribute(item, "na_values"), self.attribute(item, "na_range")
        cells = decoded(
            values, names, lambda value: value in codes or (bool(span) and span[0] <= value <= span[1])
        )
        if unit := next((name for name in classes if name in _SECONDS_IN), None):
            return [_moment(cell, unit) if isinstance(cell, int | float) else cell for cell in cells]
        return cells

    def table(self, title: str, item: Any) -> Table:
        if item.info.type.name == "VEC":
            members = self.members(item)
            names, columns = [name for name, _ in members], [self.column(each) for _, each in members]
            rows = self.attribute(item, "row.names")
        else:
            cells = self.column(item)
            height = (self.attribute(item, "dim") or [len(cells)])[0]
            columns = [cells[start : start + height] for start in range(0, len(cells), height)]
            margins = [self.values(each) for _, each in self.members(self.attributes(item).get("dimnames"))]
            rows, names = [*margins, [], []][:2]
            names = names or [""] * len(columns)
        height = abs(rows[1]) if len(rows) == 2 and rows[0] is None else len(rows or columns[0])
        if nested := [name for name, column in zip(names, columns, strict=True) if len(column) != height]:
            raise self.source.error(
                f"the column {nested[0]!r} is a list or a matrix. Flatten it, or leave it out."
            )
        if rows and isinstance(rows[0], str):
            names, columns = ["", *names], [rows, *columns]
        return Table(title, [name or "" for name in names], columns)


def _moment(value: float, unit: str) -> datetime.date:
    moment = _EPOCH + datetime.timedelta(seconds=value * _SECONDS_IN[unit])
    return moment.date() if unit == "Date" else moment
