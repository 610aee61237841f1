"""The rows of a table as strata that learn from each other, which must all be read before any is answered."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._reports.document import Picture
from omissions._reports.pooling_plot import pooling_picture
from omissions._reports.settings import Settings
from omissions._reports.summary import Summary, summary_of_both
from omissions._reports.tables.fits import fitted, of_calibrated_columns, quietly


class PooledRows:
    """`counts` has a column for each row of the table. One that adds up others is no stratum."""

    def __init__(self, counts: Floats, is_stratum: NDArray[np.bool_], settings: Settings) -> None:
        self.is_stratum, self._counts, self._settings = is_stratum, counts[:, is_stratum], settings
        self.fits = independent, dependent = fitted(self._counts, settings)
        assert dependent is not None
        self._pooled = dependent
        self.notes = list(map(str, independent.notes))
        self.notes += of_calibrated_columns(dependent.notes, self.notes)
        with quietly():
            empty = np.isnan(self._counts).any(axis=0)
            own = summary_of_both(independent.posterior, dependent.posterior, settings, empty)
        self._summary = replace(
            own,
            columns={name: self._for_every_row(values, np.nan) for name, values in own.columns.items()},
            note_codes=self._for_every_row(own.note_codes, 0),
        )

    def _for_every_row(self, values: NDArray[Any], otherwise: float) -> NDArray[Any]:
        spread = np.full(len(self.is_stratum), otherwise, values.dtype)
        spread[self.is_stratum] = values
        return spread

    def summary(self, rows: slice) -> Summary:
        """Its `posterior` is still that of all the strata."""
        columns = {name: values[rows] for name, values in self._summary.columns.items()}
        return replace(self._summary, columns=columns, note_codes=self._summary.note_codes[rows])

    def pictures(self, labels: Sequence[str]) -> list[Picture]:
        """The `labels` are those of the table's first rows, or of all."""
        alone = fitted(self._counts, replace(self._settings, pool=False)).dependent
        assert alone is not None
        names = [label for label, is_kept in zip(labels, self.is_stratum, strict=False) if is_kept]
        return pooling_picture(names, alone, self._pooled, self._settings.level)
