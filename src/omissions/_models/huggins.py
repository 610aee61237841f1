"""Huggins' (1989) model, in which an item's covariates tell how easy it is to find.

List j finds item i with the log-odds a_j + slopes . x_i, plus b if an earlier list has found it.
`regression/conditional.py` gives the likelihood and the estimate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._core.huggins.conditional import Conditional, SharedSlopes
from omissions._data.tables import Tables
from omissions._models.covariates import Columns, checked_names, unknown_covariate
from omissions._models.model import Model, Offers
from omissions._models.notes import note_where
from omissions._models.regression.by_list import ByList
from omissions._models.regression.conditional import Coefficients, fit_tables
from omissions._models.regression.terms import masks_of
from omissions._models.settings import check_switch
from omissions._results.note import Note
from omissions._results.solutions import Solution

# A model whose AIC is this much worse than another's has essentially no support (Burnham and Anderson, 2002).
_MUCH_WORSE = 10


@dataclass(frozen=True)
class Huggins(Model):
    """Findability from each item's covariates, and a response to having been found.

    Parameters
    ----------
    covariates : sequence of str
        Names of columns, of numbers or of categories, that were given to `Histories.from_rows` or read
        from a file. A missing value is an error, and so is a covariate that predicts finds perfectly.
        `"weight^2"` is the square of `weight`. A note says if the lists should not share their slopes.
    equal_lists : bool
        Whether all lists are equally likely to find an item.
    behaviour : bool
        Whether an item's chance changes once it has been found. The lists must be in order of time.

    Examples
    --------
    >>> import omissions as om
    >>> rows, counts = [[1, 0], [0, 1], [1, 1]] * 2, [10, 10, 5, 4, 4, 16]
    >>> h = om.Histories.from_rows(rows, counts, covariates={"size": ["small"] * 3 + ["large"] * 3})
    >>> round(om.fit(h, om.models.Huggins(["size"])).total, 1)
    70.0
    """

    covariates: Sequence[str] = ()
    equal_lists: bool = False
    behaviour: bool = False

    _offers = Offers.COVARIATES

    def __post_init__(self) -> None:
        object.__setattr__(self, "covariates", checked_names(self.covariates))
        check_switch("equal_lists", self.equal_lists)
        check_switch("behaviour", self.behaviour)

    def _unsuited(self, tables: Tables) -> str | None:
        if self.behaviour and tables.lists == 2 and not self.equal_lists:
            return "with two lists, a response to capture can be estimated only if equal_lists is True"
        return unknown_covariate(tables, self.covariates)

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        form = _SharedSlopes(tables.names, bool(self.equal_lists), bool(self.behaviour))
        fitted = fit_tables(form, tables, self.covariates, workers)
        if not self.covariates:
            return fitted.solution(tables.lists)
        # One stratum's fault must not cost the others their answers, so there it is a note.
        if not tables.shape and (fault := fitted.separation()):
            raise ValueError(f"separation: {fault}")
        return fitted.solution(tables.lists, partial(_slope_notes, form, tables, self.covariates, fitted.aic))


@dataclass(frozen=True)
class _SharedSlopes:
    names: tuple[str, ...]
    equal_lists: bool
    behaviour: bool

    def coefficients(self, columns: Sequence[str]) -> Coefficients:
        intercepts = ["each list"] if self.equal_lists else list(self.names)
        labels = [*intercepts, *columns, *(["behaviour"] if self.behaviour else [])]
        return Coefficients(labels, [(place, len(intercepts)) for place in range(len(intercepts))])

    def job(self, finds: NDArray[np.bool_], columns: Columns) -> tuple[type[Conditional], tuple[Any, ...]]:
        return SharedSlopes, (len(self.names), self.equal_lists, self.behaviour, masks_of(finds))


def _slope_notes(
    form: _SharedSlopes, tables: Tables, covariates: Sequence[str], aic: Floats
) -> tuple[Note, ...]:
    """Own slopes must also beat shared ones with unequal lists, or the gain may be only the intercepts'."""
    if (by_list := ByList(tables.names)).is_slow(tables.items, covariates):
        text = "With so many coefficients, it was not tested whether each list needs slopes of its own."
        return (Note("slopes_untested", text),)
    own = fit_tables(by_list, tables, covariates, 1)
    if (plain := replace(form, equal_lists=False, behaviour=False)) != form:
        aic = np.fmin(aic, fit_tables(plain, tables, covariates, 1).aic)
    gap = aic - own.aic
    figures = "" if tables.shape else f" Its AIC is lower by {gap:,.0f}."
    return note_where(
        gap > _MUCH_WORSE,
        "unequal_slopes",
        "The lists differ in how the covariates affect them, but this model gives them all the same slopes, "
        "so its estimate may be far out. Use the log-linear model with the same covariates, in which each "
        f"list has its own.{figures}",
    )
