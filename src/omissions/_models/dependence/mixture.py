"""The posterior of a Poisson count, the log of whose rate is a mixture of normals."""

from omissions._data.counts import Counts
from omissions._models.dependence.engine import Dependent
from omissions._models.dependence.odds_ratio import Dependence, Normals
from omissions._models.dependence.rate import of_normals
from omissions._models.paper.design import Prior, resolve
from omissions._results.posterior import Posterior
from omissions._results.warning import warn_about


def mixture_posterior(
    counts: Counts, normals: Normals, prior: Prior, workers: int | None, *, dependence: Dependence = None
) -> Posterior:
    """The counts must already have been checked. A `prior` reweights by its ratio to the default one."""
    prior = resolve("exhaustive", prior, "auto", counts.searchers).prior
    engine = Dependent(counts, of_normals(counts, normals), workers).under(prior)
    warn_about(engine.without_posterior())
    return Posterior(engine, None, prior, dependence)
