"""Fit several models to the same histories."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from omissions._arrays.coercion import as_level
from omissions._arrays.threads import check_workers
from omissions._data.data import Checked, Data
from omissions._data.occasions import Occasions
from omissions._data.tables import Tables
from omissions._errors import ConvergenceWarning, UndefinedWarning
from omissions._models.catalogue import CANDIDATES
from omissions._models.fit import checked_data, fit
from omissions._models.model import Model, Offers, checked_model
from omissions._models.model_spellings import naming
from omissions._models.paper.design import Prior, Search
from omissions._models.track_record import unseen
from omissions._options import option
from omissions._progress import announce
from omissions._results.comparison import Comparison, Row
from omissions._results.note import Note

# The most that `compare` gives to a model of covariates unasked.
_MOST_COVARIATES, _MOST_CATEGORIES = 5, 6

_IGNORES_PRIOR = Note("prior_ignored", "This model takes no prior on the total, so it ignores yours.")


def compare(
    histories: Data,
    models: Iterable[Model] | None = None,
    *,
    prior: Prior = None,
    level: float = 0.95,
    workers: int | None = None,
) -> Comparison:
    """Fit several models, to see how far the answer depends on the choice.

    A model that fails gets a row with a note. If the counts are arrays they are taken as strata, and each
    row is a model's total for them all.

    Parameters
    ----------
    histories : Histories, Removals or Frequencies
    models : sequence, optional
        From `omissions.models`. By default, every model that suits the data, with the calibrated one first.
    prior : optional
        A prior on the total, for each model that takes one and has none of its own. The row of any other
        says that it ignores the prior.
    level : float
        The probability of the intervals.
    workers
        As in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"10": 6, "01": 94, "11": 171})
    >>> om.compare(h, [om.models.Independent()]).fits["independent"].total
    275.0
    """
    data, level = checked_data(histories)._flattened(), one_level(level)
    check_workers(workers)
    chosen = [] if models is None else checked_models(models)
    return compared(data, chosen, models is None, prior, "exhaustive", level, workers)


def compared(
    data: Data,
    models: Sequence[Model],
    with_usual: bool,
    prior: Prior,
    search: Search,
    level: float,
    workers: int | None = None,
) -> Comparison:
    """A row for each of the `models`, after every usual one that suits. The data must be flattened."""
    # Bad counts are an error, and not a failure of each model.
    tables = data._checked("raise")
    usual = list(suitable(tables)) if with_usual else []
    chosen = usual + [model for model in models if model not in usual]
    if not chosen:
        raise ValueError("there are no models to compare")
    rows: dict[str, Row] = {}
    for done, model in enumerate(chosen):
        announce("Comparing models", done / len(chosen))
        if model not in models and model._is_slow(tables):
            ask = option("models", naming(model)[0])
            row = _without_fit(
                model, "left_out", f"It was left out, as it is slow on these data. {ask} adds it."
            )
        else:
            row = fitted_row(data, model._assuming(prior, search), level, workers)
        if prior is not None and row.fit is not None and Offers.PRIOR not in model._offers:
            row = row._replace(notes=(_IGNORES_PRIOR, *row.notes))
        if row.name in rows:
            row = row._replace(name=f"{row.name} ({done + 1})", title=f"{row.title} ({done + 1})")
        rows[row.name] = row
    return Comparison(float(np.sum(tables.found())), level, tuple(rows.values()))


def one_level(level: Any) -> float:
    if np.ndim(checked := as_level(level)) or math.isnan(checked):
        raise ValueError(f"level must be one number between 0 and 1, not {level!r}")
    return float(checked)


def checked_models(models: Any) -> list[Model]:
    """One model, or several, as a list."""
    listed = list(models) if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    return list(map(checked_model, listed))


def suitable(tables: Checked) -> Iterator[Model]:
    """The candidates that can be fitted to data of this form."""
    covariates = _plausible_covariates(tables) if isinstance(tables, Tables) else ()
    for candidate in CANDIDATES:
        if (
            candidate.is_usual
            and tables.lists >= candidate.least_lists
            and candidate.model._refusal(tables) is None
        ):
            yield candidate.model
            richer = candidate.model._assuming(covariates=covariates)
            if richer != candidate.model and richer._refusal(tables) is None:
                yield richer


def _plausible_covariates(tables: Tables) -> tuple[str, ...]:
    """A file's spare columns also hold names and remarks. If many remain, the user must choose."""

    def is_plausible(column: Any) -> bool:
        if column.dtype != object:
            return bool(np.isfinite(column).all() and np.ptp(column) > 0)
        return None not in (kinds := set(column)) and 1 < len(kinds) <= _MOST_CATEGORIES

    columns = {} if tables.items is None else tables.items.covariates
    names = tuple(name for name, column in columns.items() if len(column) and is_plausible(column))
    return names if len(names) <= _MOST_COVARIATES else ()


def _without_fit(model: Model, kind: str, reason: str) -> Row:
    return Row(*naming(model), model, None, (Note(kind, reason),))


def fitted_row(data: Data, model: Model, level: float, workers: int | None = None) -> Row:
    """One model's answer, for one table or for the sum of strata. If it fails, the row says why."""
    try:
        return _row(data, model, level, workers)
    except (ValueError, ArithmeticError, MemoryError) as error:
        cause = str(error).removesuffix(".") or type(error).__name__
        return _without_fit(model, "failed", f"It could not be fitted: {cause}.")


def _row(data: Data, model: Model, level: float, workers: int | None) -> Row:
    name, title = naming(model)
    with warnings.catch_warnings():
        # The row's notes say what these would.
        warnings.simplefilter("ignore", UndefinedWarning)
        warnings.simplefilter("ignore", ConvergenceWarning)
        result = fit(data, model, workers=workers)
        if not data._is_single:
            result = result.sum()
        missed, (low, high), notes = result.missed, result.interval(level), result.notes
    if not (notes or math.isfinite(missed)):
        notes = (Note("no_estimate", "It has no estimate for these counts."),)
    # The track record is of lists, and says nothing of other kinds of data.
    record = (
        unseen(name, tables.lists, level)
        if isinstance(tables := data._checked("raise"), Tables | Occasions)
        else None
    )
    held, width = (None, None) if record is None else (record.held, record.width)
    figures = (held, missed, result.found + missed, low, high, result.aic, width)
    return Row(name, title, model, result, notes, *(math.nan if x is None else float(x) for x in figures))
