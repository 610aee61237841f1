"""Whether a summed posterior is as accurate as the library promises."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._core.summed.summation import TOLERANCE

__all__ = ["TOLERANCE", "WEIGHTED_TOLERANCE", "missed_tolerance"]

# The relative error that is promised with dependence or with checks.
WEIGHTED_TOLERANCE = 1e-6


def missed_tolerance(error: ArrayLike) -> NDArray[np.bool_]:
    """For each row of `Posterior._excess_error`, whether it earned a `ConvergenceWarning`."""
    return np.asarray(np.greater(error, TOLERANCE))
