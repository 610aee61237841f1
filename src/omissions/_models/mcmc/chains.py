"""Runs the latent class model's chains until they are worth a given number of independent draws.

The core moves them in short rounds, each chain with a generator of its own. So Ctrl-C gets through, and
nothing depends on the threads or the clock.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.latent.chains import Chains
from omissions._models.mcmc.diagnostics import Diagnosis, diagnose
from omissions._models.prior_weights import log_prior
from omissions._models.regression.terms import Masks
from omissions._models.row_priors import RowPrior, places_to_look

CHAINS = 4
# The usual limit (Vehtari and others, 2021).
MOST_R_HAT = 1.01
_WARM_UP = 300
# The log of a share that is as good as none.
_DEEPEST_SHARE = 100
# Work is counted in products of a class's chance, of which a core does about a billion a second.
_WORK_PER_ROUND, _LONGEST_ROUND = 2e8, 500
# The run is given up after this much work, or this many moves, for each effective draw that was asked for.
_MOST_WORK, _MOST_MOVES = 2e7, 400
# The mean number of offers to split or merge classes after each move. Modes lie further apart the more lists
# there are, and with a few lists trajectories cross between them unaided.
_OFFERS_BY_LISTS = (2, 5, 20), (0.1, 0.3, 6)


class OwnPrior(NamedTuple):
    """The log of a prior's ratio to 1 / N at a number missed, and a number that it allows."""

    log_weight: Callable[[float], float]
    start: float

    @classmethod
    def of(cls, prior: RowPrior, found: float) -> Self | None:
        """None if it gives no weight to any total as large as the number found."""
        places = places_to_look(prior, found)
        # The counts' own answer is seldom many times the number found, or a small part of it.
        logs = _log_weights(prior, found, places) - 3 * np.abs(np.log((places + 1) / found))
        if not (logs > -np.inf).any():
            return None
        remembered = functools.lru_cache(1 << 16)(lambda missed: float(_log_weights(prior, found, missed)))
        return cls(remembered, places[logs.argmax()])


def _log_weights(prior: RowPrior, found: float, missed: Floats) -> Floats:
    return np.asarray(log_prior(prior, found + missed) + np.log(found + missed))


def is_slow(lists: int, patterns: Floats, found: Floats, classes: int, wanted: int) -> bool:
    """Whether even the shortest runs for these tables take more work than one table is allowed."""
    # A trajectory has about one and a half steps for each root of the number found.
    work = CHAINS * (_WARM_UP + wanted) * 1.5 * np.sqrt(found) * _work_per_step(lists, patterns, classes)
    return bool(np.nansum(work) > _MOST_WORK * wanted)


def _work_per_step(lists: int, patterns: Any, classes: int) -> Any:
    # An exponential costs about as much as eight products.
    return (lists + 1) * (classes + classes % 2) * (patterns + 8)


class Run:
    """Chains for one table. `finds` are its patterns, and none of their `counts` is 0."""

    def __init__(
        self, lists: int, finds: Masks, counts: Floats, classes: int, seed: int, prior: OwnPrior | None = None
    ) -> None:
        self.finds, self.counts, self.classes = finds, counts, classes
        self.offers = np.interp(lists, *_OFFERS_BY_LISTS)
        random = np.random.default_rng(seed)
        self.generators = random.bit_generator.spawn(CHAINS)
        # Far apart, so that chains which agree have had to travel. The core wants an even number of columns.
        self.positions = random.uniform(-2, 2, (CHAINS, lists + 1, classes + classes % 2))
        self.positions[:, -1] -= 1
        self.log_weight = prior.log_weight if prior else None
        self.missed = np.full(CHAINS, prior.start if prior else 0.0)
        self.step_sizes = np.full(CHAINS, 1 / math.sqrt(counts.sum() + 4))
        self._work_per_step = _work_per_step(lists, len(finds), classes)
        self._work, self._round = 0.0, 1

    def _advance(self, moves: int, tuned: int, workers: int | None) -> Floats:
        """Make up to `moves` moves in each chain, and return the number missed after each."""
        draws = np.empty((CHAINS, min(moves, self._round)))
        (steps,), _ = threads.run(Chains, [np.empty(CHAINS)], 1, self, draws, tuned, workers=workers, grain=1)
        work = steps.sum() * self._work_per_step
        self._work += work
        self._round = max(int(min(draws.shape[1] * _WORK_PER_ROUND / work, _LONGEST_ROUND)), 1)
        return draws

    def _put_large_classes_first(self) -> None:
        """A chain can start with its largest class last, where it has little weight but no way out."""
        cuts = np.exp(self.positions[:, -1, : self.classes - 1])
        taken = np.pad(np.log(-np.expm1(-cuts)), [(0, 0), (0, 1)])
        log_shares = taken - np.pad(cuts.cumsum(axis=1), [(0, 0), (1, 0)])
        order = np.argsort(-log_shares)
        self.positions[..., : self.classes] = np.take_along_axis(self.positions, order[:, None], axis=2)
        left = np.logaddexp.accumulate(np.sort(np.maximum(log_shares, -_DEEPEST_SHARE)), axis=1)[:, ::-1]
        self.positions[:, -1] = 0
        self.positions[:, -1, : self.classes - 1] = np.log(-np.diff(left))

    def warm_up(self, most_work: float, workers: int | None, report: Callable[[float], None]) -> None:
        """Tunes the step sizes, with at most a third of the work that the whole run may take."""
        tuned = 0
        for stage in (1, 2, 3):
            if stage > 1:
                self._put_large_classes_first()
            while tuned < (end := _WARM_UP * stage // 3) and self._work < most_work * stage / 9:
                report(self._work / most_work)
                tuned += self._advance(end - tuned, tuned, workers).shape[1]
        self.step_sizes[:] = np.median(self.step_sizes)

    def sample(
        self, wanted: int, workers: int | None, report: Callable[[float], None]
    ) -> tuple[Floats, Diagnosis]:
        """Draws of the number missed, with a row for each chain. `report` is told the share that is done."""
        most_work, most_moves = _MOST_WORK * max(wanted, 1000), _MOST_MOVES * wanted // CHAINS
        self.warm_up(most_work, workers, report)
        rounds, moves, goal, reached, done = [], 0, min(wanted, most_moves), 0.0, 0.0
        while True:
            rounds.append(self._advance(goal - moves, -1, workers))
            moves += rounds[-1].shape[1]
            done = max(done, self._work / most_work, reached + (0.9 - reached) * moves / goal / 2)
            report(min(done, 1))
            spent = moves >= most_moves or (self._work >= most_work and moves >= 8)
            if moves < goal and not spent:
                continue
            draws = np.hstack(rounds)
            diagnosis = diagnose(draws)
            if spent or (diagnosis.effective_size >= wanted and diagnosis.r_hat <= MOST_R_HAT):
                return draws, diagnosis
            reached = min(diagnosis.effective_size / wanted, 0.9)
            goal = min(int(moves * min(max(1.05 * wanted / diagnosis.effective_size, 1.1), 3)), most_moves)
