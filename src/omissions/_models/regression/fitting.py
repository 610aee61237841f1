"""Runs the core's log-linear fits and profiles."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats
from omissions._core.loglinear.fits import Fits, Profiles
from omissions._models.regression.terms import Masks
from omissions._results.solutions import Goodness
from omissions._results.strata import log_interval

# A thread is worth about this many terms of all fits together: some milliseconds.
_TERMS_PER_THREAD = 1 << 13
# A profile takes about this many fits.
_FITS_PER_PROFILE = 16
# With more found than this, rounding moves a log-likelihood by over 0.001, and blurs its profile.
BLURRED_FROM = 1e11
# With a variance of log(missed) below this, the profile is that of a normal curve to within 0.3%.
_NORMAL_BELOW = 1e-5


class Form(IntEnum):
    """How the odds of a history depend on its number of finds, as in the core's `api.h`."""

    PLAIN, CURVE, CHAO, NORMAL = range(4)


@dataclass(frozen=True, eq=False)
class Design:
    """Models of the patterns `finds`. `interactions` has a row for each, padded with zeros and never empty.

    `cells` is room for the histories of all the groups of lists that a model's interactions join.
    """

    lists: int
    finds: Masks
    interactions: Masks
    cells: int
    equal_lists: bool = False
    form: Form = Form.PLAIN
    curve: Floats = field(default_factory=lambda: np.zeros(1))

    @property
    def grain(self) -> int:
        """The fewest fits that are worth a thread."""
        terms = self.lists + self.interactions.shape[1]
        return 1 if self.form == Form.NORMAL else max(_TERMS_PER_THREAD // (terms + self.cells // 8), 1)


class Fitted(NamedTuple):
    """`variance` is that of log(missed), `misfit` is -2 log-likelihood, and `status` is a `Status`."""

    found: Floats
    missed: Floats
    variance: Floats
    deviance: Floats
    misfit: Floats
    parameters: Floats
    status: Floats

    def shaped(self, shape: tuple[int, ...]) -> "Fitted":
        return Fitted(*(values.reshape(shape) for values in self))

    def sd(self) -> Floats:
        """The error in the expected number missed, with the Poisson variation of the actual number."""
        sd = np.sqrt(self.missed * (1 + self.missed * self.variance))
        return np.where(np.isinf(self.missed), np.inf, sd)

    def likelihood(self, lists: int) -> Goodness:
        with np.errstate(divide="ignore"):
            bic = self.misfit + self.parameters * np.log(self.found)
        df = np.where(np.isnan(self.deviance), np.nan, 2.0**lists - 1 - self.parameters)
        return Goodness(self.deviance, df, self.misfit + 2 * self.parameters, bic)


def fit_rows(
    design: Design, counts: Floats, workers: int | None, coefficients: Floats | None = None
) -> Fitted:
    """Fit each row of `counts` with each row's model. A single table, or a single model, is shared."""
    rows = len(counts) if len(design.interactions) == 1 else len(design.interactions)
    outputs, _ = threads.run(
        Fits, [np.empty(rows)], 7, design, counts, coefficients, workers=workers, grain=design.grain
    )
    return Fitted(*outputs)


def fit_in_detail(design: Design, counts: Floats, workers: int | None) -> tuple[Fitted, Floats]:
    """Also the coefficients and their errors, by row: the lists, the interactions, and the form's own."""
    rows = len(counts) if len(design.interactions) == 1 else len(design.interactions)
    own = {Form.PLAIN: 0, Form.CHAO: design.lists - 2}.get(design.form, 1)
    coefficients = np.full((rows, 2, design.lists + design.interactions.shape[1] + own), np.nan)
    return fit_rows(design, counts, workers, coefficients), coefficients


def profile_interval(
    design: Design, counts: Floats, fitted: Fitted, workers: int | None, level: Floats
) -> tuple[Floats, Floats]:
    """The totals at which the multinomial profile likelihood has fallen as far as `level` allows."""
    tables = np.arange(len(counts)).reshape(fitted.found.shape)
    inputs: list[Column] = [
        tables,
        fitted.missed,
        fitted.variance,
        fitted.status,
        np.asarray(-ndtri((1 - level) / 2)),
    ]
    grain = max(design.grain // _FITS_PER_PROFILE, 1)
    (low, _, high), _ = threads.run(Profiles, inputs, 3, design, counts, workers=workers, grain=grain)
    is_huge = (fitted.found > BLURRED_FROM) & (fitted.variance < _NORMAL_BELOW)
    if is_huge.any():
        normal = log_interval(0 * fitted.found, fitted.missed, fitted.sd(), level)
        low, high = np.where(is_huge, normal, (low, high))
    return fitted.found + low, fitted.found + high
