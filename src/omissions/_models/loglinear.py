"""Log-linear models (Fienberg, 1972; Cormack, 1989), in the forms of Rivest and Baillargeon (2007).

The count of a history w, which has k finds, is Poisson, and the logarithm of its mean is

    g + sum over lists j of b_j w_j + sum over interactions S of c_S prod(w_j, j in S) + h(k),

where h(0) = 0 stands for unequal findability. The number missed is exp(g). The interval is that of the
multinomial profile likelihood (Cormack, 1992). `regression/by_list.py` has the model with covariates.
"""

import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.patterns import positions
from omissions._data.tables import Tables
from omissions._models.covariates import checked_names, unknown_covariate
from omissions._models.model import Model, Offers
from omissions._models.regression import by_list
from omissions._models.regression.conditional import fit_tables
from omissions._models.regression.fitting import Design, Form, fit_rows, profile_interval
from omissions._models.regression.summary import Deferred, coefficient_details, fit_notes
from omissions._models.regression.terms import implied, joined_widths, masks_of
from omissions._models.settings import check_switch
from omissions._results.solutions import PointEstimate, Solution

FORMS: dict[str | None, tuple[Form, Callable[[Floats], Floats]]] = {
    None: (Form.PLAIN, np.zeros_like),
    "chao": (Form.CHAO, np.zeros_like),
    "darroch": (Form.CURVE, lambda k: k**2 / 2),
    "poisson": (Form.CURVE, lambda k: 2**k - 1),
    "gamma": (Form.CURVE, lambda k: -np.log1p(k / 3.5)),
    "normal": (Form.NORMAL, np.zeros_like),
}
# Each step of a fit sums over the histories of every group of joined lists: here a million.
_MOST_JOINED = 20
# An interaction of this many lists implies a thousand terms.
_LARGEST_INTERACTION = 10


@dataclass(frozen=True)
class LogLinear(Model):
    """A log-linear model, fitted by maximum likelihood, with a profile likelihood interval.

    Parameters
    ----------
    interactions : sequence of sequences
        Groups of lists that depend on each other, by name or numbered from 0, such as `[("P", "Q")]`.
        A group implies all the smaller groups within it.
    heterogeneity : {None, "chao", "darroch", "poisson", "gamma", "normal"}
        How some items are easier to find than others. It needs three lists or more.
    equal_lists : bool
        Whether all lists are equally likely to find an item.
    covariates : sequence of str
        Names of columns, as in `Huggins`. Each list has its own slopes, unless the lists are equal. The
        likelihood is then conditional on being found, so its AIC can be compared with that of `Huggins`,
        and the interval is log-normal.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    >>> round(om.fit(h, om.models.LogLinear([("A", "B")])).total, 1)
    416.0
    """

    interactions: Sequence[Sequence[str | int]] = ()
    heterogeneity: Literal["chao", "darroch", "poisson", "gamma", "normal"] | None = None
    equal_lists: bool = False
    covariates: Sequence[str] = ()

    _offers = Offers.COVARIATES

    def __post_init__(self) -> None:
        if not isinstance(self.heterogeneity, str | None) or self.heterogeneity not in FORMS:
            raise ValueError(f"heterogeneity must be one of {list(FORMS)}, not {self.heterogeneity!r}")
        check_switch("equal_lists", self.equal_lists)
        object.__setattr__(self, "interactions", _groups(self.interactions))
        object.__setattr__(self, "covariates", checked_names(self.covariates))

    def _terms(self, tables: Tables) -> list[int]:
        return implied(positions(tables.names, group) for group in self.interactions)

    def _unsuited(self, tables: Tables) -> str | None:
        terms, lists = self._terms(tables), tables.lists
        if self.heterogeneity and lists < 3:
            return "unequal findability can be estimated only from three lists or more"
        if 2**lists - 1 in terms:
            return (
                "an interaction of all the lists fits any total equally well, so the total is not identified"
            )
        if (
            self.heterogeneity == "darroch"
            and sum(t.bit_count() == 2 for t in terms) == lists * (lists - 1) // 2
        ):
            return "the interactions of all pairs already include Darroch's heterogeneity; leave one out"
        if self.heterogeneity and not self.equal_lists and 1 + lists + len(terms) == 2**lists - 1:
            return "it has more coefficients than there are patterns, so the total is not identified"
        if (widest := max(joined_widths(terms), default=0)) > _MOST_JOINED:
            return (
                f"its interactions join {widest} lists in one chain, and at most {_MOST_JOINED} can be joined"
            )
        return self._unsuited_covariates(tables, widest) if self.covariates else None

    def _unsuited_covariates(self, tables: Tables, widest: int) -> str | None:
        if self.heterogeneity and FORMS[self.heterogeneity][0] != Form.CURVE:
            return "with covariates, the heterogeneity must be 'darroch', 'poisson' or 'gamma', or none"
        if (joined := tables.lists if self.heterogeneity else widest) > by_list.MOST_JOINED:
            cause = "heterogeneity joins" if self.heterogeneity else "interactions join"
            return (
                f"its {cause} {joined} lists, and with covariates at most {by_list.MOST_JOINED} can be joined"
            )
        return unknown_covariate(tables, self.covariates)

    def _with_slopes(self, tables: Tables) -> by_list.ByList:
        curve = FORMS[self.heterogeneity][1](np.arange(tables.lists + 1.0)) if self.heterogeneity else None
        return by_list.ByList(tables.names, self._terms(tables), curve, self.equal_lists)

    def _is_slow(self, tables: Tables) -> bool:
        return self._with_slopes(tables).is_slow(tables.items, self.covariates)

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        if self.covariates:
            return fit_tables(self._with_slopes(tables), tables, self.covariates, workers).solution(
                tables.lists
            )
        terms, (form, curve) = self._terms(tables), FORMS[self.heterogeneity]
        design = Design(
            tables.lists,
            masks_of(tables.finds),
            np.array([terms or [0]], np.uint64),
            2 * tables.lists + sum(2**width for width in joined_widths(terms)),
            self.equal_lists,
            form,
            curve(np.arange(tables.lists + 1.0)),
        )
        counts = tables.rows()
        fitted = fit_rows(design, counts, workers).shaped(tables.shape)
        return PointEstimate(
            fitted.found,
            fitted.missed,
            fitted.sd(),
            partial(profile_interval, design, counts, fitted, workers),
            partial(fit_notes, fitted, tables.lists),
            Deferred(partial(coefficient_details, design, counts, tables.names, tables.shape, workers)),
            fitted.likelihood(tables.lists),
        )


def _groups(interactions: object) -> tuple[tuple[str | int, ...], ...]:
    wrong = TypeError(f"interactions must be groups of lists, such as [('A', 'B')], not {interactions!r}")
    if isinstance(interactions, str) or not isinstance(interactions, Iterable):
        raise wrong
    groups = []
    for given in interactions:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise wrong
        group = tuple(given)
        if not all(isinstance(each, str | numbers.Integral) for each in group):
            raise wrong
        if not 2 <= len(group) <= _LARGEST_INTERACTION:
            raise ValueError(f"an interaction joins 2 to {_LARGEST_INTERACTION} lists, and {group} does not")
        groups.append(group)
    return tuple(groups)
