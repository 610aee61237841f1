"""Real prioritised screenings, looked at as they go on. data/screenings/sources.tsv gives their credit."""

import functools
import json
import math
from dataclasses import dataclass, field

import numpy as np

from benchmarks.calibration.cases import DATA
from omissions._core.draws.bounds import fewest_missed_below
from omissions._models.stopping.forecast import signs, unread_posterior


@dataclass(frozen=True, eq=False)
class Sequence:
    """`relevant_at` counts from 0. `peers` has the number read when each other rule stopped."""

    topic: str
    records: int
    relevant_at: np.ndarray
    peers: dict[str, int] = field(default_factory=dict)

    @functools.cached_property
    def looks(self):
        """The number read at each look: about a hundred of them, and ten or more records apart."""
        step = max(10, math.ceil(self.records / 100))
        return np.arange(step, self.records, step)

    @functools.cached_property
    def signs(self):
        return signs(self.relevant_at, self.looks, self.records)

    @functools.cached_property
    def found(self):
        return np.searchsorted(self.relevant_at, self.looks)

    @property
    def missed(self):
        return len(self.relevant_at) - self.found

    def breaking(self, recall):
        return np.array([fewest_missed_below(found, recall) for found in self.found])

    def posterior(self, fitted, chosen=slice(None)):
        return unread_posterior(
            self.signs[chosen], self.found[chosen], self.records - self.looks[chosen], fitted
        )

    def stop_at_first(self, says_stop):
        return int(self.looks[says_stop][0]) if np.any(says_stop) else self.records

    def reaches(self, recall, read):
        return np.searchsorted(self.relevant_at, read) / len(self.relevant_at) >= recall


@functools.cache
def load():
    lines = (DATA / "screenings" / "sequences.jsonl").read_text(encoding="utf-8").splitlines()
    return tuple(
        Sequence(each["topic"], each["records"], np.array(each["relevant_at"]) - 1, each["peers"])
        for each in map(json.loads, lines)
    )
