"""The posterior of a Poisson count, the log of whose rate is a mixture of normals."""

from dataclasses import replace

from omissions._data.counts import Counts
from omissions._models.dependence.engine import Dependent
from omissions._models.dependence.odds_ratio import Dependence, Normals
from omissions._models.dependence.rate import of_normals
from omissions._models.dependence.reweighted import Reweighted, least_of
from omissions._models.paper.design import Prior, resolve
from omissions._results.posterior import Posterior
from omissions._results.warning import warn_about


def mixture_posterior(
    counts: Counts, normals: Normals, prior: Prior, workers: int | None, *, dependence: Dependence = None
) -> Posterior:
    """The counts must already have been checked. A `prior` reweights by its ratio to the default one."""
    design, default = (resolve("exhaustive", each, "auto", counts.searchers) for each in (prior, None))
    rate = of_normals(counts, normals)
    if type(design.prior) is type(default.prior):
        return Posterior(Dependent(counts, rate, workers), None, design.prior, dependence)
    engine = Reweighted(counts, rate, design, default.prior, least_of(counts), workers)
    warn_about(replace(engine.moments()[1], no_mean=0, diverged=0))
    return Posterior(engine, None, design.prior, dependence)
