"""A prior for one table at a time, for models that are fitted table by table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from omissions import priors
from omissions._arrays.coercion import Floats, common_shape
from omissions._core.summed.sampler import FAR_LEVEL
from omissions._models.paper.callable_priors import CallablePrior, weight_of
from omissions._models.prior_weights import support

RowPrior: TypeAlias = priors._Family | CallablePrior

PRIOR_TOO_LOW = (
    "prior_too_low",
    "The prior rules out every total as large as the number found. Raise its upper limit.",
)

_LADDER = np.floor(np.exp2(np.arange(0, FAR_LEVEL, 1 / 8))) - 1


def shape_with_prior(shape: tuple[int, ...], prior: Any) -> tuple[int, ...]:
    """That of the tables and the prior's parameters together. What is no prior is refused."""
    return common_shape([np.empty(shape), *_columns(weight_of(prior))])


def _columns(weight: RowPrior) -> list[Floats]:
    if isinstance(weight, CallablePrior):
        return [weight.low, weight.high, weight.shift]
    return [np.asarray(part) for part in weight.parameters]


def row_priors(prior: Any, shape: tuple[int, ...]) -> Iterator[RowPrior]:
    """The prior of each position in turn."""
    weight = weight_of(prior)
    for place in np.ndindex(shape):
        own = tuple(np.asarray(np.broadcast_to(column, shape)[place]) for column in _columns(weight))
        if isinstance(weight, CallablePrior):
            yield replace(weight, low=own[0], high=own[1], shift=own[2])
        else:
            yield weight._replace(parameters=own)


def places_to_look(prior: RowPrior, found: float, *more: Floats) -> Floats:
    """Numbers missed, in order and within the prior's limits. Some lie where its weight does."""
    least, most = support(prior)
    low, high = max(float(least) - found, 0), float(most) - found
    candidates = [_LADDER, low + _LADDER, np.array([high]), *more]
    if isinstance(prior, CallablePrior) and prior.landmarks is not None:
        candidates.append(prior.landmarks() - found)
    places = np.floor(np.concatenate(candidates))
    return np.unique(places[(places >= low) & (places <= min(high, 2.0**FAR_LEVEL))])
