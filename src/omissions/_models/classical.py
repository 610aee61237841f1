"""The estimators that the literature quotes. Their arguments are as in `estimate`.

Equations are those of Webster and Kemp (2013).
"""

from numpy.typing import ArrayLike

from omissions._arrays.coercion import as_result
from omissions._arrays.dispatch import adapted
from omissions._data.counts import Counts, Invalid, two_lists
from omissions._errors import UndefinedWarning, warn
from omissions._models.paper.closed_engine import by_formula
from omissions._results.estimate import Estimate
from omissions._results.warning import rows


def _classical(formula: str, counts: Counts, workers: int | None, invalid: Invalid) -> Estimate:
    outputs, tally = by_formula(counts, formula, 0, workers)
    counts.raise_if_invalid(tally, invalid)
    if undefined := tally.diverged + tally.improper:
        warn(
            f"In {rows(undefined, tally.rows)} there is no overlap, so the Lincoln-Petersen estimate divides "
            "by 0 (inf, or NaN if a list is empty). Use chapman, or estimate with a prior such as "
            "priors.AlmostInverseSquare().",
            UndefinedWarning,
        )
    return Estimate(*map(as_result, outputs))


@adapted("n_a", "n_b", "n_ab")
def lincoln_petersen(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Estimate:
    """The total n_a n_b / n_ab (the paper's equation 2), which is infinite where there is no overlap.

    Examples
    --------
    >>> import omissions as om
    >>> om.lincoln_petersen(323, 101, 3)
    Estimate(missed=10453.3, total=10874.3, sd=6184.35)
    """
    return _classical("lincoln_petersen", two_lists(n_a, n_b, n_ab), workers, invalid)


@adapted("n_a", "n_b", "n_ab")
def chapman(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Estimate:
    """The total (n_a + 1)(n_b + 1) / (n_ab + 1) - 1, with Seber's SD (the paper's equations 21 and 22).

    Examples
    --------
    >>> import omissions as om
    >>> om.chapman(323, 101, 3)
    Estimate(missed=7840, total=8261, sd=3599.28)
    """
    return _classical("chapman", two_lists(n_a, n_b, n_ab), workers, invalid)


@adapted("n_a", "n_b", "n_ab")
def bailey(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Estimate:
    """The total n_a (n_b + 1) / (n_ab + 1), for a B who samples with replacement.

    It falls below the number found, and `missed` below 0, if B found all of A's items and more.

    Examples
    --------
    >>> import omissions as om
    >>> om.bailey(323, 101, 3)
    Estimate(missed=7815.5, total=8236.5, sd=3610.53)
    """
    return _classical("bailey", two_lists(n_a, n_b, n_ab), workers, invalid)


@adapted("n_a", "n_b", "n_ab")
def poisson_approximation(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Estimate:
    """Missed = (n_a - n_ab)(n_b - n_ab) / found, with a Poisson SD (the paper's equation 51).

    It holds only where both searchers found nearly everything, and is far too low elsewhere.

    Examples
    --------
    >>> import omissions as om
    >>> om.poisson_approximation(323, 101, 3)
    Estimate(missed=74.4893, total=495.489, sd=8.63072)
    """
    return _classical("poisson_approximation", two_lists(n_a, n_b, n_ab), workers, invalid)
