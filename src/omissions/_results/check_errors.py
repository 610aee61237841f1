"""Refuses checks that cannot be true, and says why."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions import priors
from omissions._arrays.coercion import Floats, at_index
from omissions._errors import InvalidCountsError
from omissions._results.engine import Engine
from omissions._results.weight import Check, Weight
from omissions.checks import Sample


def as_checks(given: tuple[Any, ...]) -> tuple[Check, ...]:
    for check in given:
        if not isinstance(check, Check):
            hint = "; give each on its own, as in given(*checks)" if isinstance(check, list | tuple) else ""
            raise TypeError(
                f"a check must be a Sample, a Recheck or Limits from omissions.checks, not {check!r}{hint}"
            )
    return given


def has_no_posterior(engine: Engine) -> NDArray[np.bool_]:
    return np.asarray(np.isnan(engine.quantiles(False, np.asarray(0.5))[0]))


def impossible_rows(before: Engine, after: Engine, weight: Weight, prior: Any) -> NDArray[np.bool_]:
    """Where no number missed could have given the checks' results."""
    found = before.counts.found()
    low, high = weight.support(found)
    impossible = (low > high) & ~np.isnan(found)
    is_unbounded = isinstance(prior, priors._Named | None) and not isinstance(prior, priors.Uniform)
    # Only the engine knows where a prior has gaps. Draws that all fall outside the checks prove nothing.
    if after.method != "simulated" and not (is_unbounded and not np.any(found + high == 0)):
        lost = has_no_posterior(after) & ~impossible
        if lost.any():
            impossible = impossible | (lost & ~has_no_posterior(before))
    return np.broadcast_to(impossible, after.shape)


def refuse_first(impossible: NDArray[np.bool_], weight: Weight, counted: Floats) -> None:
    if not impossible.any():
        return
    index = tuple(int(place) for place in np.unravel_index(impossible.argmax(), impossible.shape))
    own, found = weight.at(index, impossible.shape), np.broadcast_to(counted, impossible.shape)[index]
    low, high = own.support(found)
    too_many = [check for check in own.checks if isinstance(check, Sample) and check.found > found]
    if too_many:
        rule = "a sample's found <= the number found"
        cause = f"{too_many[0]!r} holds more found items than the {found:,.0f} that the searches found in all"
    elif low > high:
        rule = "the checks agree with each other"
        floor = max(own.checks, key=lambda check: float(Weight((check,)).support(found)[0]))
        cap = min(own.checks, key=lambda check: float(Weight((check,)).support(found)[1]))
        cause = f"{floor!r} says that at least {low:,.0f} were missed, but {cap!r} allows at most {high:,.0f}"
    else:
        rule = "the checks agree with the prior"
        totals = f"{found + low:,.0f} " + ("or more" if np.isinf(high) else f"to {found + high:,.0f}")
        cause = f"they need a total of {totals}, and the prior gives that no weight"
    raise InvalidCountsError(f"impossible checks{at_index(index)}: {cause}", index, rule)
