"""The latent class model of Manrique-Vallier (2016).

Each item belongs to one of K hidden classes, and within a class the lists are independent, so a history w has

    P(w) = sum over classes k of share_k * product over lists j of p_kj^w_j (1 - p_kj)^(1 - w_j).

Each p is uniform. The shares come from breaking a stick at V_k ~ Beta(1, alpha), where alpha is
Gamma(1/4, 1/4), so that classes which the counts do not need stay nearly empty. By default the prior on the
total is 1 / N, with no cap. `_core/latent/chain.h` describes the sampler.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from omissions import priors
from omissions._arrays.coercion import Floats, as_result
from omissions._data.tables import Tables
from omissions._errors import ConvergenceWarning, UndefinedWarning, warn
from omissions._models.mcmc.chains import MOST_R_HAT, OwnPrior, Run, is_slow
from omissions._models.model import Model, Offers
from omissions._models.notes import Status, note_where, status_notes
from omissions._models.paper.design import Prior
from omissions._models.regression.terms import masks_of
from omissions._models.row_priors import PRIOR_TOO_LOW, row_priors, shape_with_prior
from omissions._models.settings import check_whole
from omissions._progress import announce
from omissions._results.drawn import Drawn
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions._results.solutions import Bayesian, Solution

# The posterior keeps this many evenly spaced quantiles of the draws, for each effective draw.
_KEPT = 8


@dataclass(frozen=True)
class LatentClass(Model):
    """A Bayesian mixture of hidden classes of items, in each of which the lists are independent.

    Four Markov chains run until they agree and are worth `effective_size` independent draws. The fit's
    `details` give the `"effective_size"` reached and `"r_hat"`. Falling short earns a `ConvergenceWarning`.

    Parameters
    ----------
    classes : int
        The most classes that there may be. Those that the counts do not need stay empty.
    seed : int
        The same seed gives the same result, whatever `workers` is.
    effective_size : int
        Four times as many halve the error of simulation, and take four times as long.
    prior : optional
        A prior on the total, as in `estimate`. By default it is 1 / N, with no upper limit.

    Examples
    --------
    >>> import omissions as om
    >>> h = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    >>> round(om.fit(h, om.models.LatentClass()).total, -2)
    500.0
    """

    classes: int = 10
    seed: int = 0
    effective_size: int = 2000
    prior: Prior = None

    _offers = Offers.POSTERIOR | Offers.PRIOR

    def __post_init__(self) -> None:
        check_whole("classes", self.classes, 1, 100)
        check_whole("seed", self.seed, 0)
        check_whole("effective_size", self.effective_size, 100, 100_000)

    def _is_slow(self, tables: Tables) -> bool:
        patterns = np.count_nonzero(tables.counts(), axis=-1)
        return is_slow(tables.lists, patterns, tables.found(), int(self.classes), int(self.effective_size))

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        prior = priors.PowerLaw(1) if self.prior is None else self.prior
        shape, wanted = shape_with_prior(tables.shape, prior), int(self.effective_size)
        # In one order, so that the draws do not depend on how the patterns were listed.
        order = np.argsort(finds := masks_of(tables.finds))
        finds, found = finds[order], np.broadcast_to(tables.found(), shape)
        counts = np.broadcast_to(tables.counts()[..., order], (*shape, len(finds)))
        levels = (np.arange(_KEPT * wanted) + 0.5) / (_KEPT * wanted)
        kept = np.full((*shape, len(levels)), np.nan)
        sizes, r_hats = np.full(shape, np.nan), np.full(shape, np.nan)
        for row, (place, given) in enumerate(zip(np.ndindex(shape), row_priors(prior, shape), strict=True)):
            if not found[place] > 0:
                continue
            # The chains heed the prior themselves: a narrow one would leave few draws any weight.
            own = None if self.prior is None else OwnPrior.of(given, float(found[place]))
            if own or self.prior is None:
                seen = counts[place] > 0
                run = Run(tables.lists, finds[seen], counts[place][seen], int(self.classes), self.seed, own)
                report = partial(_report, row, found.size)
                draws, (sizes[place], r_hats[place]) = run.sample(wanted, workers, report)
                kept[place] = np.sort(draws, axis=None)[(levels * draws.size).astype(np.intp)]
        for note in (ruled_out := note_where((found > 0) & np.isnan(sizes), *PRIOR_TOO_LOW)):
            warn(note, UndefinedWarning)
        notes = (
            *ruled_out,
            *self._shortfall(sizes, r_hats),
            *status_notes(np.where(found > 0, Status.REGULAR, Status.NO_DATA), found),
            *note_where(
                (found > 0) & (tables.frequencies()[..., 0] == found),
                "no_overlap",
                "No item was found twice, so the upper end of the interval comes from the model's priors.",
            ),
        )
        posterior = Posterior(Drawn(tables.margins(), kept, sizes), None, prior)
        return Bayesian(posterior, notes, {"effective_size": as_result(sizes), "r_hat": as_result(r_hats)})

    def _shortfall(self, sizes: Floats, r_hats: Floats) -> tuple[Note, ...]:
        short = (sizes < self.effective_size) | (r_hats > MOST_R_HAT)
        if not short.any():
            return ()
        (note,) = note_where(
            short,
            "not_converged",
            f"The simulation stopped short. Its draws are worth {np.nanmin(sizes):,.0f} independent "
            f"ones, of the {self.effective_size:,} wanted. R-hat, which should be at most {MOST_R_HAT}, is "
            f"{np.nanmax(r_hats):.3f}. Another seed may give other figures. Fewer classes would help, and a "
            "larger effective_size allows a longer run.",
        )
        warn(note, ConvergenceWarning)
        return (note,)


def _report(row: int, rows: int, share: float) -> None:
    announce("Simulating latent classes", (row + share) / rows)
