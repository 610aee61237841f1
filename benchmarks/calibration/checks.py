"""What checks do for the calibrated interval, in the studies to which nothing was fitted.

The studies are real, and the checks are simulated from their known totals. Every study weighs the same.
"""

import functools
from dataclasses import replace

import numpy as np
from scipy.special import binom

import omissions as om
from benchmarks.calibration.cases import unseen, weights
from benchmarks.calibration.known_totals import GROUPS, MOST_PER_FOUND

DRAWS = 200
# The rest is so large that it sets no limit which an interval would meet.
REST_PER_FOUND = 2 * MOST_PER_FOUND
REALISTIC_DETECTION = 0.2


def scored(case, ends):
    """The share of the intervals that held the total, and the mean log of their high end over their low."""
    low, high = np.clip(ends, case.found, MOST_PER_FOUND * case.found)
    return np.mean((low <= case.total) & (case.total <= high)), np.mean(np.log(np.maximum(high, low) / low))


def given(histories, check=None):
    """The interval for each simulated result. Most results are repeats, which are computed once."""
    posterior = om.fit(histories).posterior
    if check is None:
        return posterior.total.interval(0.95)
    name = "found" if isinstance(check, om.checks.Sample) else "relevant"
    results, places = np.unique(getattr(check, name), return_inverse=True)
    return np.array(posterior.given(replace(check, **{name: results})).total.interval(0.95))[:, places]


def random_items(rng, case, size):
    size = min(size, case.total)
    return om.checks.Sample(
        size=size, found=rng.hypergeometric(case.found, case.total - case.found, size, DRAWS)
    )


def exact_interval(found, sample):
    """Every total under which each tail of the sample's result has a chance above 2.5%, to 1 part in 400."""
    totals = np.unique(np.rint(np.geomspace(max(found, sample.size), MOST_PER_FOUND * found, 2000)))
    seen = np.arange(sample.size + 1)[:, None]
    chances = binom(found, seen) * binom(totals - found, sample.size - seen) / binom(totals, sample.size)
    inside = np.minimum(chances.cumsum(0), chances[::-1].cumsum(0)[::-1]) > 0.025
    ends = np.array([np.where(inside, totals, np.inf).min(1), np.where(inside, totals, 0).max(1)])
    return ends[:, sample.found.astype(int)]


def faultless_recheck(rng, case):
    rest, missed = REST_PER_FOUND * case.found, case.total - case.found
    relevant = rng.hypergeometric(missed, rest - missed, rest // 20, DRAWS)
    return om.checks.Recheck(size=rest // 20, relevant=relevant, rest=rest)


def cells(cases, scores):
    held, width = np.average(scores, axis=0, weights=weights(cases))
    return f"{held:.1%}", f"{np.exp(width):.1f}"


def narrowing(rng):
    yield "Evidence", "Two lists: held", "High end over low", "Three or more: held", "High end over low"
    rows = {
        "The calibrated model alone": lambda case: given(case.histories),
        "With 10 random items": lambda case: given(case.histories, random_items(rng, case, 10)),
        "With 20 random items": lambda case: given(case.histories, random_items(rng, case, 20)),
        "20 random items alone, by an exact interval": lambda case: exact_interval(
            case.found, random_items(rng, case, 20)
        ),
        "With a faultless recheck of 5% of the rest": lambda case: given(
            case.histories, faultless_recheck(rng, case)
        ),
    }
    groups = [[case for case in unseen() if chosen(case)] for chosen in GROUPS.values()]
    for title, ends in rows.items():
        parts = [cells(cases, [scored(case, ends(case)) for case in cases]) for cases in groups]
        yield title, *parts[0], *parts[1]


class TwoAndAThird:
    """Two lists of a case as the searches, and a third that is kept from them."""

    def __init__(self, case, lists):
        self.histories, self.total = case.histories.select(lists[:2]), case.total
        self.found, self.third = self.histories.found, case.histories.sizes[lists[2]]
        self.added = case.histories.select(lists).found - self.found

    @classmethod
    def all_of(cls, case):
        """Each list is the third once, after the two before it."""
        triples = (cls(case, [(first + j) % case.lists for j in range(3)]) for first in range(case.lists))
        return [each for each in triples if min(*each.histories.sizes, each.third) > 0]


@functools.cache
def _with_a_third():
    return {case: own for case in unseen() if case.lists > 2 and (own := TwoAndAThird.all_of(case))}


def _over_thirds(ends):
    triples = _with_a_third()
    scores = [np.mean([scored(each, ends(each)) for each in own], axis=0) for own in triples.values()]
    return cells(list(triples), scores)


def known_items(rng):
    """The first trap: items of one more list are taken for a random sample."""

    def from_the_third(each):
        size = int(min(20, each.third))
        found = rng.hypergeometric(int(each.third - each.added), int(each.added), size, DRAWS)
        return given(each.histories, om.checks.Sample(size=size, found=found))

    yield "Two lists, and 20 items given as a `Sample`", "Held", "High end over low"
    yield "Drawn at random", *_over_thirds(lambda each: given(each.histories, random_items(rng, each, 20)))
    yield "Taken from a third list", *_over_thirds(from_the_third)


def overlooked(_rng):
    """The second trap: what a third searcher finds of the items that two others missed."""
    shares = {}
    for case, own in _with_a_third().items():
        each = [
            (one.third / one.total, one.added / (one.total - one.found))
            for one in own
            if one.total > one.found
        ]
        shares.setdefault(case.study, []).extend(each)
    by_study = np.array([np.mean(each, axis=0) for each in shares.values() if each])
    yield (
        f"Share that a third search found, in {len(by_study)} studies",
        "Median",
        "Middle half of the studies",
    )
    for title, column in zip(
        ("Of all the items", "Of those that two others missed"), by_study.T, strict=True
    ):
        low, median, high = np.quantile(column, [0.25, 0.5, 0.75])
        yield title, f"{median:.0%}", f"{low:.0%} to {high:.0%}"


def rechecker(rng):
    """The same trap's effect, when the third searcher rechecks part of the rest."""

    def assuming(detection):
        def ends(each):
            rest, added = int(REST_PER_FOUND * each.found), int(each.added)
            relevant = rng.hypergeometric(added, rest - added, rest // 20, DRAWS)
            check = om.checks.Recheck(size=rest // 20, relevant=relevant, rest=rest, detection=detection)
            return given(each.histories, check)

        return _over_thirds(ends)

    yield "Two lists, and a third searcher's recheck of 5% of the rest", "Held", "High end over low"
    yield "Not used", *_over_thirds(lambda each: given(each.histories))
    yield "With `detection=1`", *assuming(1.0)
    yield f"With `detection={REALISTIC_DETECTION}`", *assuming(REALISTIC_DETECTION)
