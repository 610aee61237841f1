"""The average over all decomposable graphs of dependence between lists (Madigan and York, 1997).

Each of the 2^t histories has Dirichlet weight delta, so a cell of the margin over a set S of lists has weight
a = delta 2^(t - |S|), and the weights sum to A. With X missed and N = found + X, let

    m(S) = Gamma(A) / Gamma(A + N) * product over the margin's cells of Gamma(a + count) / Gamma(a).

All graphs are equally likely beforehand, and the posterior of a graph and N is proportional to

    prior(N) N! / X! * product of m over its cliques / product of m over its separators.
"""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from omissions._arrays.coercion import Floats, as_result
from omissions._arrays.threads import Tally
from omissions._data.tables import Tables
from omissions._errors import UndefinedWarning, warn
from omissions._models.graphical.engine import DEFAULT_PRIOR, OverGraphs
from omissions._models.graphical.graphs import MOST_LISTS, decomposable, interactions
from omissions._models.graphical.likelihood import POWER_LAW_FROM, Parts
from omissions._models.model import Model, Offers
from omissions._models.notes import Status, note_where, status_notes
from omissions._models.paper.design import Prior
from omissions._models.prior_weights import prior_weight
from omissions._models.regression.summary import Deferred
from omissions._models.regression.terms import masks_of
from omissions._models.row_priors import PRIOR_TOO_LOW, row_priors, shape_with_prior
from omissions._progress import announce
from omissions._results.engine import Engine
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, Solution
from omissions._results.stacked import Stacked
from omissions._results.warning import warn_about
from omissions._results.weight import Weight

# Rounding in the log likelihood grows with the number found, and the work with its square root.
_MOST_FOUND = 1e9
# With these weights the complete graph can set the median, or an end of the 95% interval.
_SETS_MEDIAN, _SETS_END = 0.5, 0.025
# Lighter graphs are left out of the details.
_LEAST_LISTED = 1e-9
# More probability than this, where the likelihood is only approximated, earns a warning.
_NOTICEABLE = 1e-6


@dataclass(frozen=True)
class Averaged(Model):
    """The Bayesian average over every decomposable graph of dependence among 2 to 6 lists.

    The fit's `details["graphs"]` gives the graphs by weight. The complete graph, in which each list depends
    on all the others, learns nothing about the total. Its weight is `details["complete_graph"]`, and one
    above a half earns an `UndefinedWarning`.

    Parameters
    ----------
    delta : float, optional
        The prior weight of each history. By default it is 2 ** -lists, so that the weights sum to 1.
    prior : optional
        A prior on the total, as in `estimate`. By default it is 1 / N, with no upper limit.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"100": 120, "010": 80, "001": 95, "110": 31, "101": 35, "011": 22, "111": 9})
    >>> f = om.fit(h, om.models.Averaged())
    >>> f.details["graphs"][0]["interactions"], round(f.details["graphs"][0]["weight"], 2)
    ((), 0.9)
    """

    delta: float | None = None
    prior: Prior = None

    _offers = Offers.POSTERIOR | Offers.PRIOR

    def __post_init__(self) -> None:
        number = isinstance(self.delta, numbers.Real) and not isinstance(self.delta, bool)
        if self.delta is not None and not (number and 1e-12 <= self.delta <= 1e6):
            raise ValueError(f"delta must be a number from 1e-12 to 1e6, not {self.delta!r}")

    def _unsuited(self, tables: Tables) -> str | None:
        if tables.lists > MOST_LISTS:
            return (
                f"{tables.lists} lists have too many graphs to average; select or merge lists until at most "
                f"{MOST_LISTS} remain, or use LatentClass()"
            )
        return None

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        prior = DEFAULT_PRIOR if self.prior is None else self.prior
        delta = 2.0**-tables.lists if self.delta is None else float(self.delta)
        shape, margins = shape_with_prior(tables.shape, prior), tables.margins()
        finds, found = masks_of(tables.finds), np.broadcast_to(margins.found(), shape)
        counts = np.broadcast_to(tables.counts(), (*shape, len(finds)))
        engines: list[Engine | None] = []
        tally, complete = Tally(math.prod(shape)), np.full(shape, np.nan)
        heavy: dict[tuple[int, ...], dict[int, float]] = {}
        endless = 0
        for place, own_prior in zip(np.ndindex(shape), row_priors(prior, shape), strict=True):
            announce("Averaging over graphs", len(engines) / tally.rows)
            engines.append(None)
            if 0 < found[place] <= _MOST_FOUND:
                parts = Parts.of(tables.lists, finds, counts[place], delta)
                weight = Weight() if self.prior is None else prior_weight(own_prior, DEFAULT_PRIOR)
                engine = OverGraphs(margins, parts, workers, weight)
                tally.add(vars(own := engine.tally()))
                if not (own.improper or own.weightless):
                    missed, masses = engine.as_points()
                    engines[-1], weights = engine, parts.shares(missed, masses)
                    endless += masses[missed > POWER_LAW_FROM].sum() > _NOTICEABLE
                    (listed,), complete[place] = np.nonzero(weights >= _LEAST_LISTED), weights[-1]
                    heavy[place] = dict(zip(listed.tolist(), weights[listed].tolist(), strict=True))
        # Moments warn when they are asked for, and `_notes` knows why a posterior is improper.
        warn_about(replace(tally, no_mean=0, diverged=0, improper=0))
        posterior = Posterior(Stacked(margins, engines, shape), None, prior)
        details = Deferred(partial(_details, heavy, complete, tables.names))
        return Bayesian(posterior, _notes(found, complete, endless, tally), details)


def _details(
    heavy: dict[tuple[int, ...], dict[int, float]], complete: Floats, names: Sequence[str]
) -> dict[str, Any]:
    """`heavy` has the weights of each table's graphs, by their rows in `decomposable`."""
    parents, graphs = decomposable(len(names)), np.empty(complete.shape, object)
    for place in np.ndindex(complete.shape):
        by_weight = sorted(heavy.get(place, {}).items(), key=lambda entry: -entry[1])
        graphs[place] = [
            {"interactions": interactions(parents[graph], names), "weight": weight}
            for graph, weight in by_weight
        ]
    return {"graphs": graphs[()], "complete_graph": as_result(complete)}


def _notes(found: Floats, complete: Floats, endless: int, tally: Tally) -> tuple[Note, ...]:
    """The gravest are also given as warnings."""

    def among(count: int) -> Any:
        return np.arange(tally.rows) < count

    share = "much" if complete.ndim else f"{float(complete):.0%}"
    cause = (
        f"The graph in which every list depends on all the others has {share} of the weight, and under it "
        "the counts say nothing about the total."
    )
    grave = (
        *note_where(
            complete > _SETS_MEDIAN,
            "complete_graph",
            f"{cause} So this answer comes mostly from the prior.",
        ),
        *note_where(
            among(tally.improper),
            "no_posterior",
            "The prior falls too slowly for a posterior to exist, because one of the graphs sets no limit on "
            "the total. Use the default prior, or one with an upper limit.",
        ),
        *note_where(
            among(endless),
            "endless_tail",
            "The posterior reaches beyond totals of 1e51, where it is only approximated, so the figures are "
            "inexact. Use a larger delta, or a prior that falls faster.",
        ),
        *note_where(
            found > _MOST_FOUND,
            "too_large",
            f"More than {_MOST_FOUND:,.0f} were found, and rounding would spoil the graphs' weights. With so "
            "many, use BestLogLinear().",
        ),
    )
    for note in grave:
        warn(note, UndefinedWarning)
    return (
        *grave,
        *note_where(
            (complete > _SETS_END) & (complete <= _SETS_MEDIAN),
            "complete_graph_tail",
            f"{cause} So the ends of the interval may come from the prior.",
        ),
        *note_where(among(tally.weightless), *PRIOR_TOO_LOW),
        *status_notes(np.where(found > 0, Status.REGULAR, Status.NO_DATA), found),
    )
