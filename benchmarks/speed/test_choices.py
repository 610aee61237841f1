"""What it costs to choose a prior or a design, to allow for dependence, or to add a check."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import omissions as om
from benchmarks.speed.jobs import (
    CALIBRATED,
    MEDIANS,
    SIGMA,
    SUMMED,
    SUMMED_INTERVAL,
    counts_of,
    head,
    interval,
    moments,
    on,
)

# The mean counts of three lists' patterns, as in a small registry study.
PATTERNS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}


@pytest.mark.parametrize("workload", ["reviews", "wildlife"])
@pytest.mark.parametrize(
    ("job", "function"), [(SUMMED, moments), (SUMMED_INTERVAL, interval)], ids=["moments", "interval"]
)
def test_callable_priors(race, scaled, workload, job, function):
    counts, median = counts_of(workload, scaled(10**5)), MEDIANS[workload]
    priors = {
        "`priors.LogNormal`": om.priors.LogNormal(median, SIGMA),
        "`priors.Custom`": om.priors.Custom(
            lambda n: -np.log(n) - (np.log(n / median) / SIGMA) ** 2 / 2, low=1
        ),
        "`scipy.stats.lognorm`": stats.lognorm(SIGMA, scale=median),
    }
    sides = {name: on(counts, function, prior=prior) for name, prior in priors.items()}
    named, *others = race("priors", job, workload, sides, seconds=0.5).values()
    for result in others:
        assert_allclose(head(result), head(named), rtol=1e-9)


def three_lists(*cells):
    return om.fit(om.Histories(dict(zip(PATTERNS, cells, strict=True)))).interval(0.95)


def removals(*catches):
    return om.fit(om.Removals(np.stack(catches, axis=-1))).interval(0.95)


@pytest.mark.parametrize(("workload", "found"), [("reviews", 9), ("wildlife", 2)])
def test_dependence(race, scaled, workload, found):
    counts, calibrated = counts_of(workload, scaled(10**5)), partial(interval, dependence="calibrated")
    calls = {
        "omissions": (counts, calibrated),
        "with independent searches": (counts, interval),
        "with an upper limit": (counts, partial(calibrated, prior=om.priors.Uniform(0, 10**7))),
        "with a log-normal prior": (
            counts,
            partial(calibrated, prior=om.priors.LogNormal(MEDIANS[workload], SIGMA)),
        ),
        "with a sample of 10": (counts, partial(calibrated, checks=[om.checks.Sample(size=10, found=found)])),
    }
    if workload == "wildlife":
        draw = np.random.default_rng(0).poisson
        calls["`fit` of three lists"] = draw(list(PATTERNS.values()), (len(counts[0]), 7)).T, three_lists
        calls["`fit` of three removals"] = draw([100, 50, 25], (len(counts[0]), 3)).T, removals
    sides = {name: on(columns, function, is_rival=False) for name, (columns, function) in calls.items()}
    for name, result in race("dependence", CALIBRATED, workload, sides, seconds=0.5).items():
        columns, function = calls[name]
        assert_array_equal(head(result, 20).T, [function(*row) for row in head(columns, 20).T])
