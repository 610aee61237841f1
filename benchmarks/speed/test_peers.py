"""Our time beside that of other programs, whose answers must agree with ours."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.speed import peers
from benchmarks.speed.jobs import (
    CLOSED,
    INTERVAL,
    MEDIANS,
    SIGMA,
    SUMMED,
    SUMMED_INTERVAL,
    counts_of,
    head,
    on,
    ours,
)


def test_closed_forms(race, scaled):
    counts = counts_of("reviews", scaled(10**7))
    sides = {
        "omissions": on(counts, ours(CLOSED, "reviews")),
        "Numba, one fused loop": on(counts, peers.numba_estimate),
        "Numba, a bare copy": on(counts, peers.bare_copy, is_rival=False),
        "NumPy": on(counts, peers.numpy_estimate),
        "SciPy, `betanbinom.stats`": on(counts, peers.scipy_estimate),
    }
    results = race("peers", CLOSED, "reviews", sides)
    assert_array_equal(head(results.pop("Numba, a bare copy")), head(counts))
    expected = head(results.pop("omissions"))
    for theirs in results.values():
        assert_allclose(head(theirs), expected, rtol=1e-13)


@pytest.mark.parametrize(
    ("workload", "rival", "function"),
    [
        ("reviews", "Numba, a walk along the pmf", peers.walked_interval),
        ("wildlife", "Numba, Newton's method", peers.searched_interval),
    ],
    ids=["reviews", "wildlife"],
)
def test_interval(race, scaled, workload, rival, function):
    counts, naive = counts_of(workload, scaled(10**6)), "SciPy, `betanbinom.interval` (naive)"
    sides = {"omissions": on(counts, ours(INTERVAL, workload)), rival: on(counts, function)}
    if workload == "reviews":
        sides[naive] = on(head(counts, scaled(300)), peers.scipy_interval, is_rival=False)
    results = race("peers", INTERVAL, workload, sides)
    expected = head(results.pop("omissions"))
    for theirs in map(head, results.values()):
        answered = ~np.isnan(theirs)
        assert answered.mean() > 0.9
        assert_allclose(theirs[answered], expected[:, : theirs.shape[1]][answered], rtol=1e-7, atol=1)


LOG_NORMAL_RIVALS = {
    "reviews": {"Numba, a recurrence": peers.walked_moments, "Numba, `lgamma` terms": peers.summed_moments},
    "wildlife": {"Numba, a grid in the log": peers.gridded_moments},
}


@pytest.mark.parametrize("workload", LOG_NORMAL_RIVALS)
def test_log_normal_prior(race, scaled, workload):
    counts, rows = counts_of(workload, scaled(10**6)), scaled(10**5)
    sides = {"omissions": on(counts, ours(SUMMED, workload))}
    for name, function in LOG_NORMAL_RIVALS[workload].items():
        sides[name] = on(head(counts, rows), function, median=MEDIANS[workload], sigma=SIGMA)
    expected, *others = race("peers", SUMMED, workload, sides).values()
    for theirs in others:
        assert_allclose(theirs, head(expected, rows), rtol=1e-6)


@pytest.mark.parametrize(
    ("workload", "rival", "function"),
    [
        ("reviews", "Numba, a recurrence", peers.walked_prior_interval),
        ("wildlife", "Numba, a grid in the log", peers.gridded_prior_interval),
    ],
    ids=["reviews", "wildlife"],
)
def test_interval_under_a_prior(race, scaled, workload, rival, function):
    counts, rows = counts_of(workload, scaled(500_000)), scaled(10**5)
    sides = {
        "omissions": on(counts, ours(SUMMED_INTERVAL, workload)),
        rival: on(head(counts, rows), function, median=MEDIANS[workload], sigma=SIGMA),
    }
    expected, theirs = race("peers", SUMMED_INTERVAL, workload, sides).values()
    assert_allclose(theirs, head(expected, rows), rtol=1e-4, atol=1)
