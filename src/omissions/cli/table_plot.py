"""`--plot` for a table: one interval per row."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from omissions.cli.options import Settings
from omissions.cli.picture import write_plot
from omissions.cli.summary import summarise
from omissions.files.cells import cell_text
from omissions.files.tables.columns import to_cells
from omissions.files.tables.reading import CountBatch, CountTable
from omissions.plots import MAX_ROWS


def batches_to_plot(table: CountTable) -> list[CountBatch]:
    """The whole table, if a picture can hold it."""
    batches, rows = [], 0
    for batch in table:
        batches.append(batch)
        if (rows := rows + len(batch.lines)) > MAX_ROWS:
            raise ValueError(f"--plot draws at most {MAX_ROWS:,} rows, and the table has more.")
    if not rows:
        raise ValueError("--plot has nothing to draw: the table has no rows.")
    return batches


def plot_table(table: CountTable, batches: list[CountBatch], settings: Settings, path: Path) -> None:
    """Draw every row, labelled by the first column that is not a count."""
    n_a, n_b, n_ab = np.concatenate([batch.counts for batch in batches], axis=1)
    write_plot(summarise((n_a, n_b, n_ab), settings, invalid="nan"), path, list(_labels(table, batches)))


def _labels(table: CountTable, batches: list[CountBatch]) -> Iterator[str]:
    others = [position for position in range(len(table.names)) if position not in table.count_positions]
    for batch in batches:
        cells = to_cells(batch.columns[others[0]]) if others else [""] * len(batch.lines)
        for cell, line in zip(cells, batch.lines, strict=True):
            yield cell_text(cell).strip() or f"row {line}"
