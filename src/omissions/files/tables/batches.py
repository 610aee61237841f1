"""Gather the records of a sheet into batches of columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from omissions.files.cells import Cell, Record, cell_text, is_blank
from omissions.files.delimited import DelimitedReader
from omissions.files.limits import BATCH_CELLS, MEGABYTE
from omissions.files.sheets import Sheet, too_many_cells
from omissions.files.tables.arrow_csv import read_block
from omissions.files.tables.columns import Batch, has_arrow

# Below this, importing pyarrow takes longer than it saves.
_ARROW_FROM_BYTES = MEGABYTE // 2

_SPLIT_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def sheet_batches(sheet: Sheet) -> Iterator[Batch]:
    """The rows that are not empty, in at least one batch."""
    empty = True
    for batch in _batches(sheet):
        empty = False
        yield batch
    if empty:
        yield _batch(sheet, [])


def _batches(sheet: Sheet) -> Iterator[Batch]:
    reader = sheet.records
    if not isinstance(reader, DelimitedReader):
        yield from _gather(sheet, reader)
        return
    fast = sheet.source.size >= _ARROW_FROM_BYTES and has_arrow()
    for block in reader.blocks:
        if fast and (batch := read_block(reader, block)):
            yield batch
        else:
            yield from _gather(sheet, reader.parse(block))


def _gather(sheet: Sheet, records: Iterable[Record]) -> Iterator[Batch]:
    filled = (record for record in records if not is_blank(record.cells))
    while some := list(islice(filled, BATCH_CELLS // len(sheet.header))):
        yield _batch(sheet, some)


def _batch(sheet: Sheet, records: list[Record]) -> Batch:
    width = len(sheet.header)
    rows = [record.cells for record in records]
    ragged = len(set(map(len, rows))) > 1
    faults = {}
    for position, cells in enumerate(rows):
        if len(cells) == width:
            continue
        if any(sheet.header[len(cells) :]):
            sheet.source.notice("some rows have fewer cells than the header; the rest were taken as empty.")
        # A spare separator is harmless, unless an unquoted 1,234 has pushed an empty last cell out.
        if len(cells) > width and (not is_blank(cells[width:]) or (ragged and _may_be_split(cells))):
            faults[position] = f"{too_many_cells(len(cells), width)} (left over: {list(cells[width:])})"
        rows[position] = [*cells[:width], *[""] * (width - len(cells))]
    columns = [[cells[column] for cells in rows] for column in range(width)]
    return Batch(list(columns), np.array([record.line for record in records], np.intp), faults)


def _may_be_split(cells: Sequence[Cell]) -> bool:
    return any(_SPLIT_THOUSANDS.fullmatch(",".join(pair)) for pair in pairwise(map(cell_text, cells)))
