"""Exact capture-recapture estimates of how many items a search missed."""

from omissions._errors import ConvergenceWarning, InvalidCountsError, UndefinedWarning
from omissions._version import __version__

__all__ = ["ConvergenceWarning", "InvalidCountsError", "UndefinedWarning", "__version__"]
