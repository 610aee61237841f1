"""Point estimates as results."""

from dataclasses import dataclass

import numpy as np

from omissions._columns import Values, as_result
from omissions._display import describe


@dataclass(frozen=True, repr=False)
class Estimate:
    """How many items were missed.

    Attributes
    ----------
    missed : float or array
        Items that no searcher found.
    total : float or array
        Items found, plus `missed`.
    sd : float or array
        The standard deviation of either.
    """

    missed: Values
    total: Values
    sd: Values

    def sum(self, axis: int | tuple[int, ...] | None = None) -> "Estimate":
        """Add independent strata. A missing stratum makes the sum missing.

        Examples
        --------
        >>> import omissions as om
        >>> om.chapman([323, 21], [101, 19], [3, 1]).sum()
        Estimate(missed=8020, total=8480, sd=3601.11)
        """
        missed, total, variance = (
            np.sum(part, axis) for part in (self.missed, self.total, np.square(self.sd))
        )
        return Estimate(as_result(missed), as_result(total), as_result(np.sqrt(variance)))

    def __repr__(self) -> str:
        return describe("Estimate", vars(self))


@dataclass(frozen=True, repr=False)
class CrossCheck:
    """The same estimate twice, and the largest relative difference in any row's missed, total or sd."""

    closed: Estimate
    numeric: Estimate
    max_relative_error: float

    def __repr__(self) -> str:
        return describe("CrossCheck", vars(self))
