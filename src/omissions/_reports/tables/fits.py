"""The models that a table's settings stand for, fitted to its rows as strata."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from omissions._arrays.coercion import Floats
from omissions._data.histories import Histories
from omissions._models.calibrated.model import Calibrated
from omissions._models.dependence.odds_ratio import Dependence
from omissions._models.fit import fit
from omissions._models.independent import Independent
from omissions._models.model import Model
from omissions._models.pooled.model import Pooled
from omissions._models.stated_dependence import StatedDependence
from omissions._reports.settings import Settings
from omissions._results.fit import Fit


class Fits(NamedTuple):
    """Those of the paper's columns, and of the calibrated ones if the table has them."""

    independent: Fit
    dependent: Fit | None


@contextmanager
def quietly() -> Iterator[None]:
    """The notes say what the warnings would."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        yield


def fitted(counts: Floats, settings: Settings) -> Fits:
    """`counts` has the rows `n_a`, `n_b` and `n_ab`, and a column for each stratum."""
    n_a, n_b, n_ab = counts
    strata = Histories({"10": n_a - n_ab, "01": n_b - n_ab, "11": n_ab})
    with quietly():
        independent = fit(strata, _model(None, settings), invalid="nan")
        if settings.dependence is None:
            return Fits(independent, None)
        return Fits(independent, fit(strata, _model(settings.dependence, settings), invalid="nan"))


def of_calibrated_columns(notes: Iterable[str], told: list[str]) -> list[str]:
    """The notes that the paper's columns have not `told` already."""
    return [f"For the calibrated columns: {note}" for note in notes if note not in told]


def _model(dependence: Dependence, settings: Settings) -> Model:
    if settings.pool:
        return Pooled(dependence)
    if dependence is None:
        return Independent(settings.search, settings.prior)
    if isinstance(dependence, str):
        return Calibrated()._assuming(settings.own_prior, settings.search)
    return StatedDependence(dependence, settings.search, settings.prior)
