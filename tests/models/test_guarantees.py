import math
from fractions import Fraction

import dask.array as da
import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import omissions as om
from omissions._models.guarantees import size_needed
from omissions.checks import Limits, Recheck, Sample
from oracles import draws

LEVELS = [Fraction(1, 2), Fraction(9, 10), Fraction(19, 20), Fraction(99, 100)]
DETECTIONS = [1, Fraction(9, 10), Fraction(1, 2), Fraction(19, 100)]


@pytest.mark.parametrize("level", LEVELS)
def test_a_samples_bound_is_exact(level):
    cases = [
        (f, n, k)
        for f in (1, 4, 19, 40)
        for n in (0, 1, 2, 9, 20)
        for k in range(min(n, 4) + 1)
        if n - k <= f
    ]
    found, size, finds = np.array(cases).T
    bound = om.guarantee(found, Sample(size=size, found=size - finds), float(level))
    exact = [draws.most_after_sample(*case, 1 - level) for case in cases]
    assert bound.missed.tolist() == exact
    assert bound.recall.tolist() == (found / (found + exact)).tolist()


@pytest.mark.parametrize("detection", DETECTIONS)
@pytest.mark.parametrize("level", LEVELS)
def test_a_rechecks_bound_is_exact_even_at_a_tie(level, detection):
    cases = [
        (r, n, k) for r in (1, 10, 20, 41) for n in (0, 1, 5, 9, 19, r) for k in (0, 1, 4) if k <= n <= r
    ]
    rest, size, finds = np.array(cases).T
    check = Recheck(size=size, relevant=finds, rest=rest, detection=float(detection))
    exact = [draws.most_after_recheck(*case, detection, 1 - level) for case in cases]
    assert om.guarantee(50, check, float(level)).missed.tolist() == exact


def test_the_bound_is_exact_at_huge_counts():
    found = 10**12
    most = om.guarantee(found, Sample(size=59, found=59)).missed
    with mpmath.workdps(40):
        chances = [
            mpmath.fprod(mpmath.mpf(found - j) / (found + x - j) for j in range(59)) for x in (most, most + 1)
        ]
        assert chances[0] > mpmath.mpf(1) / 20 >= chances[1]


@pytest.mark.parametrize(
    ("size", "finds", "rest", "detection"),
    [
        (20_000, 3_000, 10**5, 0.4),
        (20_000, 3_000, 10**5, 0.8),
        (90_000, 9_000, 90_001, 0.4),
        (50_000, 1, 10**7, 1e-3),
    ],
)
def test_many_items_under_imperfect_detection(size, finds, rest, detection):
    most = om.guarantee(1, Recheck(size=size, relevant=finds, rest=rest, detection=detection)).missed
    met = np.arange(size + 1)
    chances = [
        np.exp(stats.hypergeom.logpmf(met, rest, x, size)) @ stats.binom.cdf(finds, met, detection)
        for x in (most, most + 1)
    ]
    assert chances[0] > 0.05 >= chances[1]


@pytest.mark.parametrize("recall", [Fraction(19, 20), Fraction(9, 10), Fraction(4, 5), Fraction(5, 6), 1])
@pytest.mark.parametrize("found", [0, 5, 19, 57, 95, 100])
def test_a_plan_is_the_least_size_that_will_do(found, recall):
    missed, error = draws.fewest_breaking(found, recall), Fraction(1, 20)
    sizes = (n for n in range(found + 1) if draws.at_most(0, missed, found + missed, n) <= error)
    assert om.plan_check(found, float(recall)) == next(sizes, math.inf)
    for detection in DETECTIONS:
        sizes = (n for n in range(21) if missed > 20 or draws.at_most(0, missed, 20, n, detection) <= error)
        assert om.plan_check(found, float(recall), rest=20, detection=float(detection)) == next(
            sizes, math.inf
        )


def test_a_large_sample_needs_the_binomial_sizes():
    assert om.plan_check(10**12, [0.95, 0.9, 0.8]).tolist() == [59, 29, 14]


@pytest.mark.parametrize("finds", [0, 1, 6])
def test_a_sheet_that_follows_its_plan_reaches_the_target_just_then(finds):
    size = size_needed(271, 0.95, 0.95, rest=7729, finds=finds, sequential=True)
    check = Recheck(size=[size - 1, size], relevant=finds, rest=7729)
    before, after = om.guarantee(271, check, sequential=True).recall
    assert before < 0.95 <= after


def failures(missed, rest, detection, sequential, is_sample=False):
    """The share of draws in which a bound is too low at any look, with a look after every record."""
    rng = np.random.default_rng(19)
    order = rng.permuted(np.tile(np.arange(rest) < missed, (20_000, 1)), axis=1)
    finds = np.cumsum(order & (rng.random(order.shape) < detection), axis=1)
    size, seen = np.arange(1, rest + 1), np.arange(missed + 1)[:, None]
    if is_sample:
        check = Sample(size=size, found=np.maximum(size - seen, 0))
    else:
        check = Recheck(size=size, relevant=np.minimum(seen, size), rest=rest, detection=detection)
    bounds = om.guarantee(rest - missed, check, 0.9, sequential=sequential, invalid="nan").missed
    return bounds[finds, size - 1] < missed


@pytest.mark.parametrize(
    ("missed", "detection", "is_sample"), [(3, 1, False), (25, 1, False), (25, 0.4, False), (25, 1, True)]
)
def test_a_guarantee_fails_no_more_often_than_it_says(missed, detection, is_sample):
    assert 0.02 < failures(missed, 120, detection, True, is_sample).any(axis=1).mean() <= 0.1
    fixed = failures(missed, 120, detection, False, is_sample)
    # Three standard errors of the simulation.
    assert fixed.mean(axis=0).max() <= 0.1 + 3 * math.sqrt(0.09 / len(fixed))
    assert fixed.any(axis=1).mean() > 0.13


def test_limits_guarantee_their_own_end():
    assert om.guarantee(30, Limits(most=10)) == om.Guarantee(10, 0.75)
    assert om.guarantee(30, Limits(least=2)) == om.Guarantee(math.inf, 0)


def test_labelled_and_lazy_arrays():
    found, check = pd.Series([40, 19], list("ab")), Sample(size=9, found=8)
    exact = [draws.most_after_sample(each, 9, 1, Fraction(1, 20)) for each in found]
    assert om.guarantee(found, check).missed.to_dict() == dict(zip("ab", exact, strict=True))
    assert om.guarantee(da.from_array(found.to_numpy(), 1), check).missed.compute().tolist() == exact
    assert om.plan_check(found, 0.8).index.tolist() == ["a", "b"]
    assert om.plan_check(da.from_array(np.array([10**12]), 1)).compute().tolist() == [59]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: om.guarantee(5, Sample(size=20, found=19)), "more found items than the searches found"),
        (lambda: om.guarantee([30, -1], Sample(size=2, found=0)), r"index 1 \(found=-1\)"),
        (lambda: om.guarantee(30, Sample(size=2, found=1), 95), "level must be"),
        (lambda: om.plan_check(30, 95), "recall must be above 0 and at most 1"),
        (lambda: om.plan_check(30, rest=2.5), "rest must be a whole number"),
        (lambda: om.plan_check(30, detection=0.5), "give rest too"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_bad_or_missing_row_can_be_nan():
    bound = om.guarantee([5, np.nan, 19], Sample(size=20, found=19), invalid="nan")
    assert np.isnan([bound.missed, bound.recall]).tolist() == [[True, True, False]] * 2
