"""One call for every model."""

from omissions._arrays.dispatch import adapted
from omissions._arrays.threads import check_workers
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._models.catalogue import default_model
from omissions._models.model import Model, checked_model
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
    return _fit(data, default_model(data._kind) if model is None else checked_model(model), workers, invalid)


def checked_data(data: object) -> Data:
    if not isinstance(data, Data):
        raise TypeError(
            f"histories must be a Histories, Removals or Frequencies, not {type(data).__name__}; of what "
            "match or overlap returned, pass its .histories"
        )
    return data


@adapted()
def _fit(histories: Data, model: Model, workers: int | None, invalid: Invalid) -> Fit:
    tables = histories._checked(invalid)
    if (reason := model._refusal(tables)) is not None:
        raise ValueError(f"{type(model).__name__} does not suit these data: {reason}")
    solution = model._solve(tables, workers)
    return Fit(model, solution, None if isinstance(solution, Bayesian) else tables.overlap())
