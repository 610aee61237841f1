"""`--plot` for a table: one interval per row."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

from omissions._files.tables.reading import CountBatch
from omissions._reports.document import Picture
from omissions._reports.plots import MAX_ROWS, figure_size, plot_posterior
from omissions._reports.settings import Settings
from omissions._reports.summary import summarise
from omissions._reports.tables.estimates import Estimates
from omissions._reports.tables.rows import row_labels
from omissions.cli.output import write_plot


def batches_to_plot(table: Iterable[CountBatch], settings: Settings) -> list[CountBatch]:
    """The whole table, if a picture can hold it."""
    batches, rows = [], 0
    for batch in table:
        batches.append(batch)
        if (rows := rows + len(batch.lines)) > MAX_ROWS and not settings.pool:
            raise ValueError(f"--plot draws at most {MAX_ROWS:,} rows, and the table has more.")
    if not rows:
        raise ValueError("--plot has nothing to draw: the table has no rows.")
    return batches


def plot_table(estimates: Estimates, batches: list[CountBatch], path: Path) -> None:
    """Draw every row, labelled by the columns that are not counts."""
    labels = row_labels(estimates.table, batches)
    if estimates.pooled is None:
        n_a, n_b, n_ab = np.concatenate([batch.counts for batch in batches], axis=1)
        posterior = summarise((n_a, n_b, n_ab), estimates.settings, invalid="nan").posterior
        draw = partial(plot_posterior, posterior, level=estimates.settings.level, labels=labels)
        pictures = [Picture("The number missed in each row", figure_size(posterior)[1], draw)]
    elif not (pictures := estimates.pooled.pictures(labels)):
        raise ValueError("--plot has nothing to draw: no row has counts.")
    write_plot(pictures, path)
