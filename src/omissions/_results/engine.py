"""What a `Posterior` asks of whatever computes it."""

from typing import Literal, Protocol, TypeAlias

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._data.counts import Counts
from omissions._results.weight import Weight

Summary: TypeAlias = Literal["mode", "standardised", "missed", "total", "recall"]
Probability: TypeAlias = Literal["logpmf", "cdf", "sf"]


class Engine(Protocol):
    """The distribution of the number missed, for each row of checked counts.

    Arguments broadcast with `shape`. Every array returned is new, and is NaN in a row that has no
    posterior. An engine can be pickled, and works when there are no rows.
    """

    counts: Counts
    shape: tuple[int, ...]
    method: str

    def estimate(self) -> list[Floats]:
        """The mean number missed, the mean total and their SD. One that diverges is infinite."""

    def error(self) -> Floats:
        """An estimate of the computation's error."""

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        """The mode, mean recall, skewness (order 3), excess kurtosis (order 4) or a raw moment."""

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        """At whole numbers, which may be negative, infinite or NaN."""

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        """For each `q`, the least number whose cdf reaches it or, if `upper`, whose sf is at most it."""

    def weighted(self, weight: Weight) -> "Engine":
        """This posterior times the weight, whose arrays broadcast with `shape`. Nothing is computed yet.

        It is the one way to apply a prior or a check. A row that is left with no weight has no posterior.
        """

    def log_marginal(self) -> Floats:
        """The log chance of the counts and the checks. An engine that cannot tell raises `no_marginal`."""


def no_marginal(reason: str) -> ValueError:
    return ValueError(
        f"this posterior has no log_marginal, because {reason}. Use om.posterior or om.multi_posterior with "
        "independent searches and a proper prior"
    )
