"""Exact capture-recapture estimates of how many items a search missed."""

from omissions._errors import ConvergenceWarning, InvalidCountsError, UndefinedWarning
from omissions._overlap import Overlap, overlap
from omissions._planning import plan
from omissions._version import __version__

__all__ = [
    "ConvergenceWarning",
    "InvalidCountsError",
    "Overlap",
    "UndefinedWarning",
    "__version__",
    "overlap",
    "plan",
]
