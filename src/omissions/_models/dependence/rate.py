"""The distribution of the rate of a Poisson count, in the form that the core reads."""

from typing import NamedTuple

import numpy as np

from omissions import priors
from omissions._arrays.coercion import Column
from omissions._data.counts import Counts
from omissions._models.dependence.odds_ratio import LogOddsRatio, Normals
from omissions._models.paper.design import Design, Prior
from omissions._results.engine import no_marginal


class Rate(NamedTuple):
    """`columns` are those of `load_row` in `_core/dependent/row.pyx`.

    The posterior that it gives is under the `default` prior, which a weight's prior takes the place of.
    """

    columns: list[Column]
    has_gammas: bool
    weights: tuple[float, ...]
    slope: float
    default: Prior

    @property
    def settings(self) -> tuple[bool, tuple[float, ...], float]:
        return self.has_gammas, self.weights, self.slope

    @property
    def is_almost_flat(self) -> bool:
        return isinstance(self.default, priors.AlmostFlat)


def _rate(own: list[Column], has_gammas: bool, normals: Normals, slope: float, default: Prior) -> Rate:
    parts = [np.asarray(part, np.float64) for _, mean, sd in normals for part in (mean, sd)]
    return Rate([*own, *parts], has_gammas, tuple(weight for weight, _, _ in normals), slope, default)


def of_two_searches(counts: Counts, design: Design, ratio: LogOddsRatio) -> Rate:
    """The odds ratio times G1 G2 / G3. The counts must be checked, and the design have its default prior."""
    if design.shift is None:
        skills = [skill for each in design.searchers for skill in (each.alpha, each.beta)]
    else:
        # Under a flat prior these searchers give the same closed form.
        skills = [0, 1, design.shift, 1]
    own = [*counts.columns, *(np.asarray(skill, np.float64) for skill in skills)]
    return _rate(own, True, ratio.normals, ratio.slope, design.prior)


def of_normals(counts: Counts, normals: Normals) -> Rate:
    """A rate whose log is a mixture of normals."""
    return _rate([counts.found()], False, normals, 0, priors.AlmostFlat())


def no_dependent_marginal() -> ValueError:
    return no_marginal(
        "it is built for the counts that were seen, and gives no chance to others. The counts cannot tell "
        "one dependence from another, and a total of strata is an approximation of the same form"
    )
