"""The model of Webster and Kemp (2013), for histories.

Lists are independent and all items are equally easy to find, so only each list's size and the number
found matter. With X missed and N = found + X, the posterior is proportional to

    prior(N) N! / X! * product over lists j of Gamma(N - size_j + beta_j) / Gamma(N + alpha_j + beta_j).
"""

from dataclasses import dataclass
from functools import partial

from omissions._data.occasions import Occasions
from omissions._data.tables import Tables
from omissions._models.model import Model, Offers
from omissions._models.paper.design import Prior, Search, resolve
from omissions._models.paper.posterior import posterior_of
from omissions._models.paper.total import total_of
from omissions._results.fit import Bayesian, Solution


@dataclass(frozen=True)
class Independent(Model):
    """The paper's model, in which lists are independent. `search` and `prior` are as in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> om.fit(om.Histories({"10": 6, "01": 94, "11": 171}), om.models.Independent()).interval(0.95)
    (271.0, 281.0)
    """

    search: Search = "exhaustive"
    prior: Prior = None

    _takes = (Tables, Occasions)
    _offers = Offers.POSTERIOR | Offers.PRIOR | Offers.SEARCH

    def _unsuited(self, tables: Tables | Occasions) -> str | None:
        if isinstance(tables, Occasions) and not tables.all_released:
            return "it assumes that every animal caught was released with a mark, and some were not"
        return None

    def _solve(self, tables: Tables | Occasions, workers: int | None) -> Solution:
        design = resolve(self.search, self.prior, "auto", tables.lists)
        made = tables.made if isinstance(tables, Occasions) and (tables.made < tables.lists).any() else None
        strata = posterior_of(tables.margins(), design.first(made), workers, "nan")
        uninformed = self.prior is None and all(isinstance(each, str) for each in design.search)
        summed = partial(total_of, strata, design, made, workers)
        return Bayesian(strata, summed=summed if uninformed else None)
