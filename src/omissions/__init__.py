"""Capture-recapture estimates of how many items a search missed."""

import importlib
from typing import TYPE_CHECKING

from omissions import checks, priors
from omissions._config import show_config
from omissions._data.histories import Histories
from omissions._data.overlap import Overlap, overlap
from omissions._errors import ConvergenceWarning, InvalidCountsError, UndefinedWarning
from omissions._models.chao_lower_bound import chao_lower_bound
from omissions._models.classical import bailey, chapman, lincoln_petersen, poisson_approximation
from omissions._models.confidence_intervals import confidence_interval
from omissions._models.paper.design import Detection
from omissions._models.paper.estimate import cross_check, estimate, sensitivity
from omissions._models.paper.posterior import multi_posterior, posterior
from omissions._models.planning import plan
from omissions._results.distributions import Distribution
from omissions._results.estimate import CrossCheck, Estimate
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.recall import Recall
from omissions._version import __version__

# These load on first use, so that `import omissions` stays quick.
_ON_USE = {
    "Comparison": "_results.comparison",
    "Extrapolation": "_results.extrapolation",
    "Fit": "_results.fit",
    "Frequencies": "_data.frequencies",
    "Guarantee": "_results.guarantee",
    "Matched": "_matching.matched",
    "NearMatch": "_matching.matched",
    "Reference": "_data.records",
    "References": "_data.records",
    "Removals": "_data.removals",
    "Report": "_requests.report",
    "Screening": "_data.screening",
    "Stopping": "_models.stopping.rule",
    "compare": "_models.compare",
    "extrapolate": "_models.extrapolate",
    "fit": "_models.fit",
    "guarantee": "_models.guarantees",
    "match": "_matching.match",
    "plan_check": "_models.guarantees",
    "read_histories": "_files.histories.read",
    "read_references": "_files.references.read",
    "read_study": "_requests.report",
    "report": "_requests.report",
    "read_screening": "_files.screenings.read",
    "stopping": "_models.stopping.rule",
}

if TYPE_CHECKING:
    from omissions import models
    from omissions._data.frequencies import Frequencies
    from omissions._data.records import Reference, References
    from omissions._data.removals import Removals
    from omissions._data.screening import Screening
    from omissions._files.histories.read import read_histories
    from omissions._files.references.read import read_references
    from omissions._files.screenings.read import read_screening
    from omissions._matching.match import match
    from omissions._matching.matched import Matched, NearMatch
    from omissions._models.compare import compare
    from omissions._models.extrapolate import extrapolate
    from omissions._models.fit import fit
    from omissions._models.guarantees import guarantee, plan_check
    from omissions._models.stopping.rule import Stopping, stopping
    from omissions._requests.report import Report, read_study, report
    from omissions._results.comparison import Comparison
    from omissions._results.extrapolation import Extrapolation
    from omissions._results.fit import Fit
    from omissions._results.guarantee import Guarantee
else:

    def __getattr__(name: str) -> object:
        if name == "models":
            return importlib.import_module("omissions.models")
        if name not in _ON_USE:
            raise AttributeError(f"module 'omissions' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"omissions.{_ON_USE[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Comparison",
    "ConvergenceWarning",
    "CrossCheck",
    "Detection",
    "Distribution",
    "Estimate",
    "Extrapolation",
    "Fit",
    "Frequencies",
    "Guarantee",
    "Histories",
    "InvalidCountsError",
    "Matched",
    "NearMatch",
    "Note",
    "Overlap",
    "Posterior",
    "Recall",
    "Reference",
    "References",
    "Removals",
    "Report",
    "Screening",
    "Stopping",
    "UndefinedWarning",
    "__version__",
    "bailey",
    "chao_lower_bound",
    "chapman",
    "checks",
    "compare",
    "confidence_interval",
    "cross_check",
    "estimate",
    "extrapolate",
    "fit",
    "guarantee",
    "lincoln_petersen",
    "match",
    "models",
    "multi_posterior",
    "overlap",
    "plan",
    "plan_check",
    "poisson_approximation",
    "posterior",
    "priors",
    "read_histories",
    "read_references",
    "read_screening",
    "read_study",
    "report",
    "sensitivity",
    "show_config",
    "stopping",
]
