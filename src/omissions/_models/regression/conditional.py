"""Fits a likelihood that is conditional on each item's having been found, whose chance is pi.

The total is the sum of 1 / pi over the items found. Its variance is sum((1 - pi) / pi^2), plus the delta
method's term from the expected information. In the interval the number missed is log-normal (Chao, 1987).
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from omissions._arrays import threads
from omissions._arrays.coercion import Floats, as_result
from omissions._core.huggins.conditional import Conditional
from omissions._data.tables import Tables
from omissions._models.covariates import Columns, as_numbers, columns_of
from omissions._models.notes import Status, note_where, precision_notes, status_notes
from omissions._progress import announce
from omissions._results.note import Note
from omissions._results.solutions import Goodness, PointEstimate
from omissions._results.strata import log_interval

# A coefficient that drifts to infinity stops with a variance beyond 1e8, and chances below 1e-8.
_ENDLESS_VARIANCE = 1e6
_VANISHING = 1e-6
_GRAIN = 64


class Coefficients(NamedTuple):
    """Each of the `slopes` is the places of an intercept and of the first slope that goes with it."""

    labels: list[str]
    slopes: list[tuple[int, int]]


class Regression(Protocol):
    """The form of a model, for given lists."""

    @property
    def equal_lists(self) -> bool: ...

    def coefficients(self, columns: Sequence[str]) -> Coefficients: ...

    def job(self, finds: NDArray[np.bool_], columns: Columns) -> tuple[type[Conditional], tuple[Any, ...]]:
        """The core's job for these rows, and its own settings."""


class Fitted(NamedTuple):
    """For each table. `size` counts the coefficients, and `endless` says of each covariate whether its effect
    has no finite estimate. `values` and `errors` are the coefficients', by label.
    """

    found: Floats
    missed: Floats
    sd: Floats
    deviance: Floats
    size: Floats
    status: Floats
    values: dict[str, Floats]
    errors: dict[str, Floats]
    endless: dict[str, Floats]

    @property
    def aic(self) -> Floats:
        return self.deviance + 2 * self.size

    def separation(self) -> str:
        """What is wrong with the covariates whose effects have no finite estimate, if there are any."""
        names = [name for name, is_endless in self.endless.items() if np.any(is_endless > 0)]
        return (
            f"the effect of {' and '.join(map(repr, names))} has no finite estimate, as when the items of "
            "one category, or beyond some value, were all found just once or all found by one list. Merge "
            "categories, or leave out the covariate"
            if names
            else ""
        )

    def solution(self, lists: int, more_notes: Callable[[], tuple[Note, ...]] = tuple) -> PointEstimate:
        found, missed, sd = self.found, self.missed, self.sd
        details = {
            key: {label: as_result(column) for label, column in columns.items()}
            for key, columns in [("coefficients", self.values), ("standard_errors", self.errors)]
        }
        df = np.where(found > 0, found * lists - self.size, np.nan)
        goodness = Goodness(
            self.deviance, df, self.aic, self.deviance + self.size * np.log(np.maximum(found, 1))
        )
        interval, notes = partial(log_interval, found, missed, sd), partial(_notes, self, more_notes)
        return PointEstimate(found, missed, sd, interval, notes, details, goodness)


def _notes(fitted: Fitted, more_notes: Callable[[], tuple[Note, ...]]) -> tuple[Note, ...]:
    separated = np.nansum(list(fitted.endless.values()), axis=0) > 0
    return (
        *status_notes(fitted.status, fitted.found),
        *note_where(separated, "separation", f"T{fitted.separation()[1:]}."),
        *precision_notes(fitted.missed, fitted.sd, fitted.found),
        *more_notes(),
    )


def fit_tables(form: Regression, tables: Tables, covariates: Sequence[str], workers: int | None) -> Fitted:
    """With covariates, each table has rows and coefficients of its own."""
    if not (covariates and tables.items and len(tables.items.counts)):
        none = Columns.none(len(tables.finds))
        return _fit(form, tables.finds, tables.counts(), none, workers)
    items, sources = as_numbers(tables.items, covariates)
    each: list[Fitted] = []
    for own in items.by_table(tables.usable.size):
        announce("Fitting covariates", len(each) / tables.usable.size)
        columns = columns_of(own, sources) if len(own.counts) else Columns.none(0)
        each.append(_fit(form, own.finds, own.counts, columns, workers))

    def stacked(values: Sequence[Any]) -> Floats:
        return np.array(values, np.float64).reshape(tables.shape)

    def by_key(keys: Sequence[str], parts: Sequence[dict[str, Floats]]) -> dict[str, Floats]:
        return {key: stacked([part.get(key, np.nan) for part in parts]) for key in keys}

    *figures, values, errors, endless = zip(*each, strict=True)
    found, missed, sd, deviance, size, status = map(stacked, figures)
    labels = form.coefficients(list(sources)).labels
    named = by_key(labels, values), by_key(labels, errors), by_key(list(sources.values()), endless)
    return Fitted(found, missed, sd, deviance, size, status, *named)


def _fit(
    form: Regression, finds: NDArray[np.bool_], counts: Floats, columns: Columns, workers: int | None
) -> Fitted:
    """`counts` has the rows of `finds` along its last axis."""
    found, sizes = np.asarray(counts.sum(axis=-1)), counts @ finds
    labels, starts = form.coefficients(columns.labels)
    # From the coefficients of the centred and scaled columns to those of the covariates as given.
    contrasts, width = np.eye(len(labels)), len(columns.labels)
    for intercept, first in starts:
        contrasts[intercept, first : first + width] = -columns.centres / columns.scales
        contrasts[first : first + width, first : first + width] = np.diag(1 / columns.scales)
    results = np.full((found.size, 2, len(labels)), np.nan)
    job, own = form.job(finds, columns)
    rows = np.ascontiguousarray(counts.reshape(found.size, len(finds)))
    (missed, sampling, variance, log_likelihood, rarest, settled), _ = threads.run(
        job, [found], 6, columns.values, rows, contrasts, results, *own, workers=workers, grain=_GRAIN
    )
    alone = np.count_nonzero(sizes, axis=-1) < (1 if form.equal_lists else 2)
    status = _status(found, missed, variance, rarest, settled, alone)
    endless: dict[str, Any] = {}
    if width and settled != 1 and not alone and sizes.sum() > found:
        for size, (_, first) in zip([found] if form.equal_lists else sizes, starts, strict=True):
            # A list that found nothing has no slopes to speak of.
            if size > 0:
                variances = results[0, 1, first : first + width] * columns.scales**2
                pairs = zip(columns.sources, variances, strict=True)
                endless |= {name: 1.0 for name, each in pairs if not each < _ENDLESS_VARIANCE}
    exists, unbounded = status <= Status.SPARSE, status == Status.UNBOUNDED
    missed = np.select([exists, status == Status.NONE_MISSED, unbounded], [missed, 0, np.inf], np.nan)
    sd = np.select([exists, unbounded], [np.sqrt(sampling + variance), np.inf], np.nan)
    results[~exists.reshape(-1)] = np.nan
    values, errors = (
        {label: column.reshape(found.shape) for label, column in zip(labels, table.T, strict=True)}
        for table in (results[:, 0] @ contrasts.T, results[:, 1] ** 0.5)
    )
    deviance = np.where(status == Status.FAILED, np.nan, -2 * log_likelihood)
    return Fitted(
        found, missed, sd, deviance, np.asarray(float(len(labels))), status, values, errors, endless
    )


def _status(
    found: Floats, missed: Floats, variance: Floats, rarest: Floats, settled: Floats, alone: Any
) -> Any:
    """`alone` says that a single list found everything."""
    cases = {
        Status.NO_DATA: ~(found > 0),
        Status.UNIDENTIFIED: alone,
        Status.REGULAR: settled == 1,
        Status.UNBOUNDED: rarest < _VANISHING,
        Status.FAILED: np.isnan(settled),
        Status.NONE_MISSED: missed < _VANISHING * np.maximum(1, _VANISHING * found),
        Status.SPARSE: np.sqrt(np.maximum(variance, 0) / _ENDLESS_VARIANCE) < missed,
    }
    return np.select(list(cases.values()), list(cases), Status.UNIDENTIFIED)
