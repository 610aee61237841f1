"""One call for every model."""

from omissions._arrays.dispatch import adapted
from omissions._arrays.threads import check_workers
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._data.occasions import Occasions
from omissions._data.tables import Tables
from omissions._models.catalogue import default_model
from omissions._models.model import Model, Solver, checked_model
from omissions._results.fit import Fit
from omissions._results.solutions import Bayesian


def fit(
    histories: Data,
    model: Model | None = None,
    *,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Fit:
    """Estimate the total from who found what.

    Parameters
    ----------
    histories : Histories, Removals or Frequencies
    model : optional
        One of `omissions.models`. The default for histories, `Calibrated()`, allows for the dependence
        between lists that has been found in studies whose total is known. That for removals is `Removal()`,
        and that for frequencies is `Chao()`.
    workers, invalid
        As in `estimate`.
    """
    data = checked_data(histories)
    check_workers(workers)
    model = default_model(data._kind) if model is None else checked_model(model)
    return _fit(data, model, workers, invalid, model._learn(data, workers, invalid))


def checked_data(data: object) -> Data:
    if not isinstance(data, Data):
        raise TypeError(
            f"histories must be a Histories, Removals or Frequencies, not {type(data).__name__}; of what "
            "match or overlap returned, pass its .histories"
        )
    return data


@adapted()
def _fit(histories: Data, model: Model, workers: int | None, invalid: Invalid, solver: Solver | None) -> Fit:
    tables = histories._checked(invalid)
    if (reason := model._refusal(tables)) is not None:
        raise ValueError(f"{type(model).__name__} does not suit these data: {reason}")
    solution = solver(model, tables, workers) if solver else model._solve(tables, workers)
    if isinstance(solution, Bayesian):
        solution.posterior._heeding(invalid)
    of_lists = isinstance(tables, Tables | Occasions)
    return Fit(
        model, solution, None if of_lists and isinstance(solution, Bayesian) else tables.overlap(), of_lists
    )
