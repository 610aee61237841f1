"""The result of fitting any model."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, Values, as_level, as_result, common_shape
from omissions._arrays.dispatch import Deferring, adapted, each_block, in_memory, labelled, summed_axes
from omissions._arrays.display import as_html, describe
from omissions._arrays.grouped import grouped
from omissions._arrays.lazy import Block
from omissions._data.counts import Invalid
from omissions._public import public
from omissions._results import imputations, strata
from omissions._results.groups import Groups
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Axes, Bayesian, PointEstimate, Solution, notes_of
from omissions._results.weight import Check

__all__ = ["Bayesian", "Fit", "PointEstimate", "Solution"]

Axis: TypeAlias = int | str | tuple[int | str, ...] | None


@public
class Fit(Deferring):
    """What a model says of the total. `fit` makes one.

    For a Bayesian model `missed` and `total` are the medians of `posterior`. For any other they are its
    estimates, and `posterior` is None.
    """

    def __init__(
        self, model: Any, solution: Solution, overlap: Floats | None = None, of_lists: bool = True
    ) -> None:
        # A posterior of lists tells the overlap by its own counts.
        self._model, self._solution, self._overlap, self._of_lists = model, solution, overlap, of_lists
        # If this is a total: the fit of its strata, and how they were grouped unless a check has come since.
        self._strata: tuple[Fit, Groups | None] | None = None
        # If this is a mixture: the fit of its parts, and their axes.
        self._imputations: tuple[Fit, Axes] | None = None

    def _with(self, solution: Solution, overlap: Floats | None) -> "Fit":
        if isinstance(solution, Bayesian) and isinstance(self._solution, Bayesian):
            solution.posterior._heeding(self._solution.posterior._invalid)
        return Fit(self.model, solution, overlap, self._of_lists)

    @property
    def _is_pooled(self) -> bool:
        return isinstance(self._solution, Bayesian) and self._solution.pooling is not None

    @property
    def _whole(self) -> "Fit":
        """A fit whose solution speaks for every row. That of pooled strata does, even if they are lazy."""
        whole: Fit = self if self._is_pooled and self._is_lazy else in_memory(self)[0]
        return whole

    @property
    def _own_shape(self) -> tuple[int, ...]:
        solution = self._solution
        return solution.posterior._shape if isinstance(solution, Bayesian) else solution.missed.shape

    @property
    def model(self) -> Any:
        """The model that was fitted."""
        return self._as_given("model", self._model)

    @property
    @adapted()
    def posterior(self) -> Posterior | None:
        """The whole posterior of a Bayesian model, and otherwise None."""
        return self._solution.posterior if isinstance(self._solution, Bayesian) else None

    @property
    @adapted()
    def found(self) -> Values:
        """The number of different items found."""
        solution = self._solution
        return solution.posterior.found if isinstance(solution, Bayesian) else _copy(solution.found)

    @property
    @adapted()
    def missed(self) -> Values:
        """The number that no list found."""
        solution = self._solution
        return (
            solution.posterior.missed.median() if isinstance(solution, Bayesian) else _copy(solution.missed)
        )

    @property
    @adapted()
    def total(self) -> Values:
        """Found plus missed."""
        return self.found + self.missed

    @property
    @adapted()
    def sd(self) -> Values:
        """The posterior's SD, or the estimate's standard error. The interval is a better guide."""
        solution = self._solution
        return solution.posterior.missed.std() if isinstance(solution, Bayesian) else _copy(solution.sd)

    @adapted("level")
    def interval(self, level: ArrayLike = 0.95) -> tuple[Values, Values]:
        """The interval `(low, high)` for the total. `level` is above 0 and below 1."""
        levels, solution = as_level(level), self._solution
        if isinstance(solution, Bayesian):
            return solution.posterior.total.interval(levels)
        common_shape([solution.missed, levels])
        low, high = solution.interval(levels)
        return _copy(low), _copy(high)

    @adapted()
    def _likelihood(self, name: str) -> Values:
        likelihood = getattr(self._solution, "likelihood", None)
        return None if likelihood is None else _copy(getattr(likelihood, name))

    @property
    def deviance(self) -> Values:
        """How far the counts lie from those fitted. It is None unless the fit is by maximum likelihood."""
        return self._likelihood("deviance")

    @property
    def df(self) -> Values:
        """The degrees of freedom of `deviance`, or None."""
        return self._likelihood("df")

    @property
    def aic(self) -> Values:
        """Akaike's information criterion, or None. Of two fits to one table, it prefers the lower."""
        return self._likelihood("aic")

    @property
    def bic(self) -> Values:
        """The Bayesian information criterion, or None."""
        return self._likelihood("bic")

    @property
    def notes(self) -> tuple[Note, ...]:
        """What should make you doubt the result. A lazy fit is computed."""
        solution = self._whole._solution
        return notes_of(solution) + (solution.posterior.notes if isinstance(solution, Bayesian) else ())

    @property
    def details(self) -> dict[str, Any]:
        """What is particular to the model, such as the terms that it chose. A lazy fit is computed."""
        return dict(self._whole._solution.details)

    def given(self, *checks: Check, invalid: Invalid | None = None) -> "Fit":
        """The fit of a Bayesian model once the `checks` are taken into account, as in `Posterior.given`.

        For a check on all the strata together, take their `sum` first.

        Examples
        --------
        >>> import omissions as om
        >>> review = om.fit(om.Histories({"10": 6, "01": 94, "11": 171}))
        >>> review.given(om.checks.Limits(most=100)).interval(0.95)
        (274.0, 366.0)
        """
        if not isinstance(self._solution, Bayesian):
            raise ValueError(
                f"a check narrows a posterior, and this fit of {type(self._model).__name__} has none. Fit a "
                "Bayesian model, such as the default, or use guarantee, which needs no model"
            )
        return self._given(list(checks), invalid) if checks else self

    @adapted()
    def _given(self, checks: list[Check], invalid: Invalid | None) -> "Fit":
        assert isinstance(self._solution, Bayesian)
        posterior = self._solution.posterior.given(*checks, invalid=invalid)
        # A model's own way to add up strata knows nothing of checks.
        after = self._with(
            replace(self._solution, posterior=posterior, summed=None, pooling=None), self._overlap
        )
        after._strata = self._strata and (self._strata[0], None)
        return after

    def sum(self, axis: Axis = None, *, by: Any = None) -> "Fit":
        """Add up strata, and give their total an interval. A lazy fit is computed.

        If a stratum has no estimate, neither has the total. Strata whose lists share fewer than about 4 items
        earn a `RuntimeWarning` and a note: merge them first, or fit `models.Pooled`.

        Parameters
        ----------
        axis : optional
            The axes to add along, which by default are all. For DataArrays it may name dimensions.
        by : optional
            A label for each stratum along those axes, or the name of a coordinate or index that holds them.
            There is then one total for each label, in sorted order along the last axis.

        Examples
        --------
        >>> import omissions as om
        >>> lakes = om.Histories({"10": [163, 39, 80], "01": [132, 21, 80], "11": [57, 33, 15]})
        >>> om.fit(lakes).sum().found
        620.0
        >>> om.fit(lakes).sum(by=["north", "east", "north"]).found
        array([ 93., 527.])
        """
        if by is None:
            axes, labels = summed_axes(axis, self._labels, len(self._shape))
            groups = Groups.over(self._shape, axes)
        else:
            axes, which, count, labels = grouped(by, axis, self._labels, self._shape)
            groups = Groups.over(self._shape, axes, which, count)
        return labelled(self._whole._added(groups), labels) if axes or by is not None else self

    def _added(self, groups: Groups) -> "Fit":
        if self._strata is not None and self._strata[1] is not None:
            return self._strata[0]._added(self._strata[1].then(groups))
        if self._imputations is not None:
            # An imputation fills in every stratum at once, so each one's totals come first.
            parts, axes = self._imputations
            return parts._added(groups.for_each(parts._shape, axes))._mixed((0,))
        if self._is_pooled:
            assert isinstance(self._solution, Bayesian)
            sums = np.sum(each_block(self, partial(_pooled_sums, groups)), axis=0)
            total = self._with(strata.add_pooled(self._solution, sums), None)
        else:
            solution = strata.add(self._solution, self._overlap, self._of_lists, groups)
            total = self._with(solution, None if self._overlap is None else groups.add(self._overlap))
        total._strata = self, groups
        return total

    def mix(self, axis: Axis = None) -> "Fit":
        """One answer from the fits to several imputations, which lie along `axis`. A lazy fit is computed.

        For a Bayesian model it is the equal mixture of their posteriors. Other estimates are combined by
        Rubin's rules.

        Examples
        --------
        >>> import omissions as om
        >>> imputed = om.Histories({"10": [30, 26], "01": [20, 20], "11": [10, 14]})
        >>> om.fit(imputed, om.models.Independent()).mix().interval(0.95)
        (77.0, 183.0)
        """
        axes, labels = summed_axes(axis, self._labels, len(self._shape))
        if not math.prod(self._shape[each] for each in axes):
            raise ValueError("there are no imputations to mix")
        return labelled(in_memory(self)[0]._mixed(axes), labels) if axes else self

    def _mixed(self, axes: Axes) -> "Fit":
        if all(self._shape[axis] == 1 for axis in axes):
            return self._added(Groups.over(self._shape, axes))
        overlap = None if self._overlap is None else np.broadcast_to(self._overlap, self._shape).mean(axes)
        mixture = self._with(imputations.mix(self._solution, axes), overlap)
        mixture._imputations = self, axes
        return mixture

    def _view(self) -> tuple[str, dict[str, Values]]:
        low, high = self.interval()
        columns = {"found": self.found, "missed": self.missed, "total": self.total, "low": low, "high": high}
        return type(self._model).__name__, columns

    def __repr__(self) -> str:
        name, columns = self._view()
        return describe("Fit", {"model": name} | columns)

    def _repr_html_(self) -> str:
        name, columns = self._view()
        return as_html(f"Fit of {name}, with the 95% interval for the total", columns)


def _pooled_sums(groups: Groups, part: Fit, block: Block) -> Floats:
    assert isinstance(part._solution, Bayesian)
    assert part._solution.pooling is not None
    return part._solution.pooling.sums(groups.within(block))


def _copy(values: ArrayLike) -> Values:
    return as_result(np.array(values, np.float64))
