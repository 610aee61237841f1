"""Two searches whose odds ratio the user has stated, as a model whose strata can be added up."""

import math
from dataclasses import dataclass
from functools import partial

from omissions import priors
from omissions._data.counts import Counts
from omissions._data.tables import Tables
from omissions._models.model import Model, Offers
from omissions._models.paper.design import Prior, Search, resolve
from omissions._models.paper.posterior import posterior
from omissions._models.paper.total import total_under
from omissions._results.groups import Groups
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, Solution
from omissions._results.strata import own_where_alone, summed_counts


@dataclass(frozen=True)
class StatedDependence(Model):
    """`posterior` with a log-normal `dependence`. The same two searches went through every stratum."""

    dependence: priors.LogNormal
    search: Search = "exhaustive"
    prior: Prior = None

    _offers = Offers.POSTERIOR | Offers.PRIOR | Offers.SEARCH

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        strata = self._posterior(tables.margins(), workers)
        searchers = resolve(self.search, self.prior, "auto").search
        uninformed = self.prior is None and all(isinstance(each, str) for each in searchers)
        summed = partial(self._summed, strata, workers) if uninformed else None
        return Bayesian(strata, summed=summed, shared_doubt=True)

    def _posterior(self, counts: Counts, workers: int | None) -> Posterior:
        return posterior(
            *counts.columns,
            search=self.search,
            prior=self.prior,
            dependence=self.dependence,
            workers=workers,
            invalid="nan",
        )

    def _summed(self, strata: Posterior, workers: int | None, groups: Groups) -> Posterior:
        centre, sigma = math.log(self.dependence.median), float(self.dependence.sigma)
        return own_where_alone(
            groups,
            partial(self._posterior, summed_counts(strata, groups), workers),
            partial(total_under, strata, centre, sigma, workers, groups),
        )
