"""Chooses the engine for two dependent searches."""

from typing import TYPE_CHECKING

from omissions._data.counts import Counts, Invalid
from omissions._models.dependence.engine import Dependent
from omissions._models.dependence.odds_ratio import Dependence, log_odds_ratio
from omissions._models.dependence.rate import of_two_searches
from omissions._models.paper.design import Design, Method, Prior, Search, resolve

if TYPE_CHECKING:
    from omissions._models.dependence.weighted import WeightedDependent


def two_searches(
    counts: Counts,
    search: Search,
    prior: Prior,
    dependence: Dependence,
    method: Method,
    workers: int | None,
    invalid: Invalid,
) -> tuple["Dependent | WeightedDependent", Design]:
    if method == "closed":
        raise ValueError('with dependence the posterior has no closed form, so method cannot be "closed"')
    design, default = resolve(search, prior, method), resolve(search, None, "auto")
    ratio = log_odds_ratio(dependence)
    counts, _ = counts.checked(invalid, workers)
    return Dependent(counts, of_two_searches(counts, default, ratio), workers).under(design.prior), design
