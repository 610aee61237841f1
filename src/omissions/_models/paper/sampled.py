"""Other names for what is in `callable_priors`."""

from omissions._models.paper.callable_priors import CallablePrior as Sampled
from omissions._models.paper.callable_priors import family_columns, weight_of

__all__ = ["Sampled", "family_columns", "weight_of"]
