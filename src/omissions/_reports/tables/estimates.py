"""A table of counts on its way through, a batch at a time, so that any length fits in memory."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from omissions._files.tables.column_batches import Column
from omissions._files.tables.reading import CountBatch, CountTable
from omissions._progress import announce
from omissions._reports.settings import Settings
from omissions._reports.summary import summarise
from omissions._reports.tables.pooled_rows import PooledRows
from omissions._reports.tables.rows import output_names, with_estimates
from omissions._reports.tables.running_sum import RunningSum
from omissions._reports.tables.total import Total, total_of_rows

# More than a reader will look through on a page.
ROWS_ON_A_PAGE = 200

_PRIOR_ALONE = "a search found nothing, so these figures come from the prior alone; do not quote them"
_NO_STRATUM = "this row adds up others, so it was not pooled with them"


class Estimates:
    """Pass each of the `batches` to `add`, and then ask for the `last_row`.

    Attributes
    ----------
    names : list of str
        The columns of the output.
    rows : int
        How many have passed.
    first : list of CountBatch
        The batches that hold the rows of a page.
    """

    def __init__(self, table: CountTable, settings: Settings, *, keep_going: bool, summed: bool) -> None:
        if settings.pool:
            settings = replace(settings, dependence=settings.dependence or "calibrated")
        self.table, self.settings, self.summed, self._keep_going = table, settings, summed, keep_going
        self.names = output_names(table, settings)
        self.rows = 0
        self.first: list[CountBatch] = []
        self.pooled: PooledRows | None = None
        self._kept = RunningSum(table, "pool" if settings.pool else "sum")

    def batches(self) -> Iterable[CountBatch]:
        """If the rows are to be pooled, this reads and fits them all."""
        if not self.settings.pool:
            return self.table
        batches = []
        for batch in self.table.batches():
            announce("Reading the table", self.table.source.progress)
            self._kept.add(batch)
            batches.append(batch)
        counts = np.concatenate([batch.counts for batch in batches], axis=1)
        self.pooled = PooledRows(counts, self._kept.is_stratum, self.settings)
        for note in self.pooled.notes if counts.size else ():
            self.table.source.notice(note)
        return batches

    def add(self, batch: CountBatch) -> list[Column]:
        if self.rows < ROWS_ON_A_PAGE:
            self.first.append(batch)
        rows = slice(self.rows, self.rows + len(batch.lines))
        self.rows = rows.stop
        if self.pooled is not None:
            remark = ~self.pooled.is_stratum[rows], _NO_STRATUM
            return with_estimates(self.table, batch, self.pooled.summary(rows), remark, self._keep_going)
        if self.summed:
            self._kept.add(batch)
        n_a, n_b, n_ab = batch.counts
        unfound = (
            None
            if self.settings.dependence is None
            else ((np.minimum(n_a, n_b) == 0) & (n_ab == 0), _PRIOR_ALONE)
        )
        summary = summarise(batch.counts, self.settings, invalid="nan")
        return with_estimates(self.table, batch, summary, unfound, self._keep_going)

    def total(self, settings: Settings) -> Total:
        """That of all the rows that have passed."""
        return total_of_rows(self._kept.strata(), settings, self.pooled.fits if self.pooled else None)

    def last_row(self) -> Iterator[list[Column]]:
        """The total, if one was asked for."""
        if self.summed:
            yield self._kept.last_row(self.total(self.settings))
