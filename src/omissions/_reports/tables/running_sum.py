"""One more row for a table, with the total of the others."""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._files.tables.column_batches import Column, Notes, Numbers, one_more_cell, to_cells
from omissions._files.tables.reading import CountBatch, CountTable
from omissions._options import option
from omissions._reports.tables.rows import result_columns
from omissions._reports.tables.total import Total
from omissions._reports.wording import counted

_LABEL = "Total"
_SAYS_TOTAL = re.compile(r"(?i)\b(?:(?:sub)?totals?|sum|summe|gesamt|all)\b")


class RunningSum:
    """Keeps the counts of each batch as it passes. Messages name the option that it `serves`."""

    def __init__(self, table: CountTable, serves: str) -> None:
        self._table, self._serves = table, serves
        self._counts: list[Floats] = []
        self._lines: list[Floats] = []
        self._labelled: list[int] = []  # The rows that call themselves totals.
        self._rows = 0
        self._columns: list[Column] = []

    def add(self, batch: CountBatch) -> None:
        counts = np.array(batch.counts)
        counts[:, counts[2] > counts[:2].min(axis=0)] = np.nan
        for position, column in enumerate(batch.columns):
            if position not in self._table.count_positions:
                cells = to_cells(column)
                texts = set(filter(_SAYS_TOTAL.search, {cell for cell in cells if isinstance(cell, str)}))
                rows = enumerate(cells if texts else (), self._rows)
                self._labelled += [row for row, cell in rows if isinstance(cell, str) and cell in texts]
        self._counts.append(counts)
        self._lines.append(batch.lines.astype(np.float64))
        self._rows += len(batch.lines)
        self._columns = batch.columns

    def last_row(self, total: Total) -> list[Column]:
        counts = self.strata()
        for note in total.notes:
            self._table.source.notice(note)
        note = " ".join([f"The total of {counted(counts.shape[1], 'row')}.", *total.notes])
        results = result_columns({name: np.array([value]) for name, value in total.values.items()})
        return [*self._own_columns(counts.sum(axis=1)), *results, Notes(np.zeros(1, np.intp), [note])]

    def strata(self) -> Floats:
        """The counts of the rows that are strata."""
        return np.concatenate(self._counts, axis=1)[:, self.is_stratum]

    @cached_property
    def is_stratum(self) -> NDArray[np.bool_]:
        """A row that already adds up others would count them twice. Ask once all the rows have passed."""
        counts, lines = np.concatenate(self._counts, axis=1), np.concatenate(self._lines)
        labelled = set(self._labelled)
        before = np.cumsum(np.nan_to_num(counts), axis=1) - np.nan_to_num(counts)
        totals, start, left_out = [], 0, np.zeros(3)
        for row in sorted(labelled | ({self._rows - 1} if self._rows > 2 else set())):
            # It may add up all that is above it, the rows since the last total, or all the other rows.
            sums = [before[:, row] - left_out]
            if row in labelled:
                sums += [before[:, row] - before[:, start], before[:, -1] + counts[:, -1] - counts[:, row]]
            if counts[:, row].any() and any(np.array_equal(counts[:, row], each) for each in sums):
                totals.append(row)
                start, left_out = min(row + 1, self._rows - 1), left_out + counts[:, row]
        name = option(self._serves, True)
        if totals:
            self._tell(
                lines[totals],
                f"the counts are the sum of other rows, so {name} left them out.",
            )
        if doubtful := sorted(labelled - set(totals)):
            self._tell(
                lines[doubtful],
                f"the label suggests a total, but the counts do not, so {name} added them.",
            )
        return np.isin(np.arange(self._rows), totals, invert=True)

    def _tell(self, lines: Floats, text: str) -> None:
        unit = "line" if self._table.source.kind == "text" else "row"
        more = f" and {len(lines) - 1:,} more" if len(lines) > 1 else ""
        self._table.source.notice(f"in {unit} {lines[0]:.0f}{more}, {text}")

    def _own_columns(self, sums: Floats) -> list[Column]:
        """The summed counts, as the table writes them, and a label in the first column that holds text."""
        if self._table.exclusive:
            sums[:2] -= sums[2]
        counts = dict(zip(self._table.count_positions, sums, strict=True))
        columns: list[Column] = []
        label: str | None = _LABEL
        for position, column in enumerate(self._columns):
            if position in counts:
                columns.append(Numbers(np.array([counts[position]]), integer=True))
            else:
                columns.append(one_more_cell(column, label))
                label = None if to_cells(columns[-1]) == [label] else label
        return columns
