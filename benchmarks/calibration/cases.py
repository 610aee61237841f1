"""The real tables whose total is known. The `studies.tsv` beside them gives their sources and credit."""

import functools
import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import omissions as om
from omissions._models.calibrated.readings import Readings, read_in_blocks

DATA = Path(__file__).parent / "data"


@dataclass(frozen=True, eq=False)
class Case:
    id: str
    study: str
    field: str
    kind: str
    total: int
    histories: om.Histories
    # The 95% interval for the total that each R package gave.
    peers: dict[str, list[float]] = field(default_factory=dict)

    @functools.cached_property
    def found(self) -> int:
        return self.histories.found

    @functools.cached_property
    def readings(self) -> Readings:
        ((_, readings),) = read_in_blocks(self.histories._checked("raise"), 1)
        return readings

    @property
    def lists(self) -> int:
        return len(self.histories.names)


@functools.cache
def load() -> tuple[Case, ...]:
    """The cases that the calibrated model is fitted to."""
    return _read(DATA)


@functools.cache
def unseen() -> tuple[Case, ...]:
    """The test set: other studies, to which nothing may be fitted and by which no choice may be made."""
    return _read(DATA / "unseen")


def _read(folder: Path) -> tuple[Case, ...]:
    lines = (folder / "cases.jsonl").read_text(encoding="utf-8").splitlines()
    return tuple(
        Case(**each | {"histories": om.Histories(each["histories"])}) for each in map(json.loads, lines)
    )


def weights(cases) -> np.ndarray:
    """Every study weighs the same, among the cases with two lists and again among those with more."""
    groups = [(case.study, case.lists == 2) for case in cases]
    sizes = Counter(groups)
    return np.array([1 / sizes[group] for group in groups])
