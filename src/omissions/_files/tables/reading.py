"""Read a table of counts, in any format, a batch at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from omissions._files.cells import Cell, cell_text, is_blank
from omissions._files.delimited import DelimitedReader
from omissions._files.errors import quoted
from omissions._files.limits import MAX_TITLE_ROWS
from omissions._files.references.tagged import opens_record
from omissions._files.sheets import find_sheet, likely_header
from omissions._files.source import Source
from omissions._files.tables.batches import SheetBatches
from omissions._files.tables.column_batches import Batch, Column, Numbers, to_cells
from omissions._files.tables.headers import (
    KNOWN_SCHEMES,
    CountColumns,
    Scheme,
    locate_counts,
    no_header_cause,
    schemes_in,
)
from omissions._files.tables.numbers import parse_counts
from omissions._files.tables.parquet import read_parquet
from omissions._files.text import text_lines
from omissions._options import option

# Enough of a cell to recognise it in a message.
_SHOWN_CHARACTERS = 40


@dataclass(frozen=True)
class CountBatch:
    """Some rows of a table of counts.

    Attributes
    ----------
    columns : list
        One for each of the table's names.
    written : list
        The three of those that hold the counts.
    counts : tuple of arrays
        `(n_a, n_b, n_ab)`, with NaN where a count is empty or the row has a fault.
    faults : dict
        Why a row, by position, cannot be read.
    """

    columns: list[Column]
    written: list[Numbers]
    lines: NDArray[np.intp]
    counts: tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]
    faults: dict[int, str]


class CountTable:
    """A table with three columns of counts. Iterating gives at least one `CountBatch`.

    Attributes
    ----------
    names : list of str
        The header, less any column with neither a name nor a value.
    count_positions : list of int
        Where the counts are among `names`.
    exclusive : bool
        Whether the first two counts, as the file writes them, leave out the overlap.
    """

    def __init__(self, source: Source, scheme: Scheme | None = None) -> None:
        self.source = source
        self._schemes = KNOWN_SCHEMES if scheme is None else (scheme,)
        self._decimal_comma = False
        header, (positions, self.exclusive), self._batches = self._open()
        unused = self._unused_columns(header)
        self._kept = [position for position in range(len(header)) if position not in unused]
        self.names = [header[position] for position in self._kept]
        self.count_positions = [self._kept.index(position) for position in positions]

    def batches(self) -> Iterator[CountBatch]:
        """The same as iterating, for a caller that deals with a row of totals itself."""
        return map(self._with_counts, self._batches)

    def __iter__(self) -> Iterator[CountBatch]:
        rows, sums, last = 0, np.zeros(3), np.zeros(3)
        for batch in self.batches():
            if len(batch.lines):
                rows += len(batch.lines)
                sums += np.nansum(batch.counts, axis=1)
                last = np.array([counts[-1] for counts in batch.counts])
            yield batch
        if rows > 2 and last.any() and np.array_equal(sums, 2 * last):
            self.source.notice(
                "the last row is the total of those above. Its estimate pools them as one search, "
                "and is not the sum of their estimates."
            )

    def describe(self, batch: CountBatch, row: int) -> str:
        """A row's counts under the file's own names, for a message."""
        pairs = zip(self.count_positions, batch.written, strict=True)
        return ", ".join(f"{self._name(position)}={_shown(counts.cell(row))}" for position, counts in pairs)

    def _name(self, position: int) -> str:
        return quoted(self.names[position])[1:-1]

    def _open(self) -> tuple[list[str], CountColumns, Iterable[Batch]]:
        if self.source.kind == "parquet":
            header, batches = read_parquet(self.source)
            if self._is_header(header):
                return header, self._locate(header, None), batches
        elif sheet := find_sheet(self.source, self._is_header):
            records = sheet.records
            self._decimal_comma = isinstance(records, DelimitedReader) and records.delimiter == ";"
            counts = self._locate(sheet.header, sheet.line)
            return sheet.header, counts, SheetBatches(sheet, counts.positions)
        elif self.source.kind == "text" and any(
            map(opens_record, islice(text_lines(self.source), MAX_TITLE_ROWS))
        ):
            raise self.source.error(
                f"the file holds references, not counts. Use {option('command', 'lists')}."
            )
        else:
            header = likely_header(self.source)
        raise self.source.error(no_header_cause(header, self._schemes) if header else "the file is empty.")

    def _locate(self, header: list[str], line: int | None) -> CountColumns:
        try:
            return locate_counts(header, self._schemes)
        except ValueError as error:
            raise self.source.error(str(error), line) from None

    def _is_header(self, names: list[str]) -> bool:
        return bool(schemes_in(names, self._schemes))

    def _unused_columns(self, header: list[str]) -> set[int]:
        """The empty, unnamed columns that spreadsheets leave. Only a look at every row can tell."""
        unused = {position for position, name in enumerate(header) if not name}
        if unused:
            for batch in self._batches:
                if not (unused := {p for p in unused if is_blank(to_cells(batch.columns[p]))}):
                    break
            _, _, self._batches = self._open()
        return unused

    def _with_counts(self, batch: Batch) -> CountBatch:
        columns = [batch.columns[position] for position in self._kept]
        faults = dict(batch.faults)
        written = []
        for position in self.count_positions:
            numbers, rules = parse_counts(columns[position], self._decimal_comma)
            columns[position] = numbers
            written.append(numbers)
            for row, rule in rules.items():
                faults.setdefault(row, f"{self._name(position)} {rule}")
        n_a, n_b, n_ab = (numbers.values for numbers in written)
        if faults:
            n_ab = n_ab.copy()
            n_ab[list(faults)] = np.nan
        counts = (n_a + n_ab, n_b + n_ab, n_ab) if self.exclusive else (n_a, n_b, n_ab)
        return CountBatch(columns, written, batch.lines, counts, faults)


def _shown(cell: Cell) -> str:
    text = cell_text(cell)
    if len(text) > _SHOWN_CHARACTERS:
        text = text[:_SHOWN_CHARACTERS] + "..."
    return repr(text) if isinstance(cell, str) or not text else text
