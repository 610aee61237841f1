"""The columns and notes of the paper's model, for one row or millions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._data.counts import Invalid
from omissions._models.paper.estimate import sensitivity
from omissions._models.paper.posterior import posterior as posterior_of
from omissions._options import option
from omissions._reports.settings import Settings
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.row_notes import cause_codes, most_allowed, row_notes

COLUMNS = ("found", "missed", "sd", "total", "total_low", "total_high", "recall")
ODDS_RATIO_COLUMNS = ("adjusted_missed", "adjusted_sd", "adjusted_total")
CALIBRATED_COLUMNS = (
    "calibrated_missed",
    "calibrated_total",
    "calibrated_total_low",
    "calibrated_total_high",
)
WHOLE_COLUMNS = ("found", "total_low", "total_high", *CALIBRATED_COLUMNS)

Counts = tuple[ArrayLike, ArrayLike, ArrayLike]


@dataclass(frozen=True)
class Summary:
    """A posterior as reports and tables give it.

    Attributes
    ----------
    columns : dict of float64 arrays
        Keyed by `column_names(settings)`. An undefined value is NaN or infinite.
    note_codes : int8 array
        For each row, a position in `notes`.
    """

    posterior: Posterior
    settings: Settings
    columns: dict[str, NDArray[np.float64]]
    note_codes: NDArray[np.int8]

    @property
    def notes(self) -> tuple[Note, ...]:
        return row_notes(f"with {option('prior', ...)}")

    def row(self, position: int = 0) -> tuple[dict[str, float], Note]:
        """The values of one row, and its note."""
        values = {name: column.item(position) for name, column in self.columns.items()}
        return values, self.notes[self.note_codes.item(position)]


def column_names(settings: Settings) -> tuple[str, ...]:
    """The numeric columns of a summary, in order. `note` follows them."""
    adjusted, calibrated = settings.odds_ratio is not None, settings.dependence is not None
    return COLUMNS + ODDS_RATIO_COLUMNS * adjusted + CALIBRATED_COLUMNS * calibrated


def with_whole_numbers(values: dict[str, float]) -> dict[str, float]:
    """The same row, with an int for each count that is whole."""
    return {name: int(x) if name in WHOLE_COLUMNS and x % 1 == 0 else x for name, x in values.items()}


def summarise(counts: Counts, settings: Settings, *, invalid: Invalid = "raise") -> Summary:
    """Summarise two searches. The counts `(n_a, n_b, n_ab)` are numbers or arrays, with NaN for empty."""
    options: dict[str, Any] = {"search": settings.search, "invalid": invalid}
    posterior = posterior_of(*counts, prior=settings.prior, **options)
    values = posterior_values(posterior, settings.level)
    if settings.odds_ratio is not None:
        values += adjusted_columns(counts, settings, invalid).values()
    if settings.dependence is not None:
        dependent = posterior_of(*counts, prior=settings.prior, dependence=settings.dependence, **options)
        values += calibrated_values(dependent, settings.level)
    empty = np.isnan(counts[0]) | np.isnan(counts[1]) | np.isnan(counts[2])
    return _summary(posterior, settings, values, empty)


def summary_of(posterior: Any, settings: Settings) -> Summary:
    """The `COLUMNS` of a posterior that has been fitted."""
    return _summary(posterior, settings, posterior_values(posterior, settings.level), empty=False)


def summary_of_both(independent: Any, dependent: Any, settings: Settings, empty: ArrayLike) -> Summary:
    """The `COLUMNS` of one posterior and the `CALIBRATED_COLUMNS` of another. `empty` rows lack a count."""
    values = posterior_values(independent, settings.level) + calibrated_values(dependent, settings.level)
    return _summary(independent, settings, values, empty)


def adjusted_columns(counts: Any, settings: Settings, invalid: Invalid = "raise") -> dict[str, Any]:
    """The figures at the user's odds ratio, if there is one."""
    if settings.odds_ratio is None:
        return {}
    n_a, n_b, n_ab = counts
    adjusted = sensitivity(n_a, n_b, n_ab, settings.odds_ratio, search=settings.search, invalid=invalid)
    return dict(zip(ODDS_RATIO_COLUMNS, (adjusted.missed, adjusted.sd, adjusted.total), strict=True))


def posterior_values(posterior: Posterior, level: float) -> list[Any]:
    """A value for each of `COLUMNS`."""
    missed = posterior.missed.mean()
    return [
        posterior.found,
        missed,
        posterior.missed.std(),
        posterior.found + missed,
        *posterior.total.interval(level),
        posterior.recall.mean(),
    ]


def calibrated_values(posterior: Any, level: float) -> list[Any]:
    """A value for each of `CALIBRATED_COLUMNS`."""
    median = posterior.total.median()
    return [median - posterior.found, median, *posterior.total.interval(level)]


def _summary(posterior: Posterior, settings: Settings, values: list[Any], empty: ArrayLike) -> Summary:
    arrays = (np.asarray(value, dtype=np.float64) for value in values)
    columns = dict(zip(column_names(settings), arrays, strict=False))
    codes = cause_codes(columns, posterior._excess_error, most_allowed(posterior.prior), empty)
    return Summary(posterior, settings, columns, codes)
