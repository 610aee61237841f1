"""What a model hands to a `Fit`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeAlias

from omissions._arrays.coercion import Floats
from omissions._results.groups import Groups
from omissions._results.note import Note
from omissions._results.posterior import Posterior

Axes: TypeAlias = tuple[int, ...]


class Goodness(NamedTuple):
    """How well a model that was fitted by maximum likelihood fits each table. NaN where it is not defined."""

    deviance: Floats
    df: Floats
    aic: Floats
    bic: Floats


class Pooling(Protocol):
    """Strata that were fitted together. Their totals need only sums, which may be taken a block at a time."""

    def sums(self, groups: Groups) -> Floats:
        """Along the first axis, whatever `total` needs."""

    def total(self, sums: Floats) -> Posterior:
        """It reads nothing of this object's own strata."""


@dataclass(frozen=True, eq=False)
class Bayesian:
    """The solution of a model with a posterior. `notes` may be a function, to put off their cost.

    `summed` gives the posterior of the totals, and must pickle. Without it or `pooling` the strata's draws
    are added: in step if they have `shared_doubt`, and otherwise independently. With `pooling`, the notes and
    details describe all the strata, even if this is one block of them.
    """

    posterior: Posterior
    notes: tuple[Note, ...] | Callable[[], tuple[Note, ...]] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    summed: Callable[[Groups], Posterior] | None = None
    shared_doubt: bool = False
    pooling: Pooling | None = None


@dataclass(frozen=True, eq=False)
class PointEstimate:
    """The solution of any other model.

    `interval` takes checked levels, which broadcast with the tables, and returns the ends for the total.
    It must pickle.
    """

    found: Floats
    missed: Floats
    sd: Floats
    interval: Callable[[Floats], tuple[Floats, Floats]]
    notes: tuple[Note, ...] | Callable[[], tuple[Note, ...]] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    likelihood: Goodness | None = None


Solution: TypeAlias = Bayesian | PointEstimate


def notes_of(solution: Solution) -> tuple[Note, ...]:
    """The model's own."""
    return tuple(solution.notes() if callable(solution.notes) else solution.notes)
