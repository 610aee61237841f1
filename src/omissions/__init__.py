"""Exact capture-recapture estimates of how many items a search missed."""

from omissions import priors
from omissions._chao import chao_lower_bound
from omissions._classical import bailey, chapman, lincoln_petersen, poisson_approximation
from omissions._config import show_config
from omissions._design import Detection
from omissions._errors import ConvergenceWarning, InvalidCountsError, UndefinedWarning
from omissions._estimate import cross_check, estimate, sensitivity
from omissions._intervals import confidence_interval
from omissions._overlap import Overlap, overlap
from omissions._planning import plan
from omissions._posterior import Posterior, multi_posterior, posterior
from omissions._results import Estimate
from omissions._version import __version__

__all__ = [
    "ConvergenceWarning",
    "Detection",
    "Estimate",
    "InvalidCountsError",
    "Overlap",
    "Posterior",
    "UndefinedWarning",
    "__version__",
    "bailey",
    "chao_lower_bound",
    "chapman",
    "confidence_interval",
    "cross_check",
    "estimate",
    "lincoln_petersen",
    "multi_posterior",
    "overlap",
    "plan",
    "poisson_approximation",
    "posterior",
    "priors",
    "sensitivity",
    "show_config",
]
