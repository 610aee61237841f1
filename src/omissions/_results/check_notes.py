"""What should make one doubt a posterior that has been given checks."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc

from omissions._arrays.coercion import Floats
from omissions._results.check_errors import has_no_posterior
from omissions._results.engine import Engine
from omissions._results.note import Note
from omissions._results.warning import rows
from omissions._results.weight import Draw, Weight

# A check is very surprising if the model gave so extreme a result less than this chance.
SURPRISING = 0.01
# With fewer independent draws than this, the end of a 95% interval rests on under ten of them.
LEAST_DRAWS = 400
# A posterior is cut into slices at these tail chances. They halve, since a surprise lies far out.
_CUTS = np.array([1, 0.75, *2.0 ** -np.arange(1, 13), 0])

_TEXTS = {
    "impossible_check": "no number missed could have given these checks, so there is no result (NaN).",
    "few_draws": f"this posterior is known only by random draws, and fewer than {LEAST_DRAWS} of them "
    "support the result. So it is rough, or missing (NaN) if none does. The calibrated model needs no draws.",
    "check_unused": "the counts give no posterior, and the checks do not make up for that (NaN). A guarantee "
    "needs only the check and the number found.",
    "more_than_expected": "a check shows more missed items than the model expected: it gave so many a chance "
    f"of under {SURPRISING:.0%}. The result is a compromise between the two, and may be too low. Trust a "
    "guarantee before it, since that does not rest on the model.",
    "fewer_than_expected": "a check shows fewer missed items than the model expected: it gave so few a "
    f"chance of under {SURPRISING:.0%}. Make sure that the draw was truly random, and that the check could "
    "recognise what the searches had overlooked.",
}
_KINDS = {"more_than_expected": "surprising_check", "fewer_than_expected": "surprising_check"}


def sentence(cause: str, where: NDArray[np.bool_]) -> Note:
    """The note for a cause that applies to some of the rows."""
    text = _TEXTS[cause]
    text = f"In {rows(int(where.sum()), where.size)} {text}" if where.ndim else text[0].upper() + text[1:]
    return Note(_KINDS.get(cause, cause), text)


def row_texts() -> NDArray[np.object_]:
    """For a table: what each code of `first_cause` means. The first is empty."""
    return np.array(["", *(text.removesuffix(".") for text in _TEXTS.values())], object)


def first_cause(applies: dict[str, NDArray[np.bool_]]) -> Floats:
    return np.select([applies[cause] for cause in _TEXTS], list(np.arange(1.0, len(_TEXTS) + 1)), 0.0)


def too_few_draws(before: Engine, after: Engine) -> NDArray[np.bool_]:
    if after.method != "simulated":
        return np.zeros(after.shape, bool)
    return np.asarray(np.isfinite(before.error()) & ~(after.error() <= LEAST_DRAWS**-0.5))


def causes(
    before: Engine, after: Engine, weight: Weight, impossible: NDArray[np.bool_]
) -> dict[str, NDArray[np.bool_]]:
    """For each cause, the rows that it applies to. Each check is set against the posterior without any."""
    starved = too_few_draws(before, after)
    unused = has_no_posterior(after) & ~starved & ~np.isnan(before.counts.found())
    more, fewer = (_least_chance(before, weight, upper) < SURPRISING for upper in (True, False))
    applies = zip(list(_TEXTS)[1:], (starved, unused, more, fewer), strict=True)
    return {"impossible_check": impossible} | {cause: where & ~impossible for cause, where in applies}


def _least_chance(before: Engine, weight: Weight, upper: bool) -> Floats:
    """Over the checks, the least chance of showing so many missed items or, if not `upper`, so few."""
    least, most = weight.limits
    chance = before.probability("sf", np.asarray(least - 1)) if upper else before.probability("cdf", most)
    if not weight.draws:
        return chance
    found = before.counts.found()
    middles = (_CUTS[:-1] + _CUTS[1:]) / 2
    (points,) = before.quantiles(upper, middles.reshape(-1, *[1] * len(before.shape)))
    slices = list(zip(-np.diff(_CUTS), points, strict=True))
    for draw in weight.draws:
        chance = np.minimum(chance, sum(mass * _tail(draw, found, missed, upper) for mass, missed in slices))
    return np.asarray(chance)


def _tail(draw: Draw, found: Floats, missed: Floats, upper: bool) -> Floats:
    """The lesser of the two binomial tails that stand in for a hypergeometric one, and far out exceed it."""
    missed = np.minimum(missed, np.minimum(draw.rest, 1e100))
    population = np.maximum(
        np.where(np.isinf(draw.rest), found + missed, draw.rest), np.maximum(draw.size, 1)
    )
    first = draw.hits if upper else draw.hits + 1
    tails = []
    for trials, marked in ((draw.size, missed), (missed, draw.size)):
        share = np.minimum(draw.detection * marked / population, 1)
        reaches = betainc(np.maximum(first, 1), np.maximum(trials - first + 1, 1), share)
        reaches = np.where(first == 0, 1, np.where(first > trials, 0, reaches))
        tails.append(reaches if upper else 1 - reaches)
    return np.asarray(np.fmin(*tails))
