"""Quantiles come from walks and grids, and the cdf from the mesh. They must agree, however close the call."""

import numpy as np
import pytest
from scipy import stats

import omissions as om
from omissions import priors

ROWS = 150
OPTIONS = {
    "log-normal": {"prior": priors.LogNormal(3000, 2)},
    "uniform": {"prior": priors.Uniform(100, 10**11), "search": "fixed"},
    "detection": {"prior": priors.PowerLaw(1), "search": [om.Detection(2, 8), om.Detection(0.5, 1.5)]},
    "negative binomial": {"prior": priors.NegativeBinomial(1e9, 1e9)},
    "scipy": {"prior": stats.gamma(2, scale=3e4)},
    "wavy": {"prior": priors.Custom(lambda n: np.sin(3 * np.log(n)) - np.log(n), low=1)},
}


def surveys(largest):
    rng = np.random.default_rng(0)
    total = np.exp(rng.uniform(np.log(20), np.log(largest), ROWS)).astype(np.int64)
    p_a, p_b = np.exp(rng.uniform(np.log(0.05), np.log(0.95), (2, ROWS)))
    n_a = rng.binomial(total, p_a)
    n_ab = rng.binomial(n_a, p_b)
    return n_a, n_ab + rng.binomial(total - n_a, p_b), n_ab


@pytest.fixture(scope="module", params=OPTIONS)
def steps(request):
    """A posterior, and for each row a number with the cdf just before and at it."""
    counts = surveys(1e5 if request.param in ("scipy", "wavy") else 1e10)
    missed = om.posterior(*counts, **OPTIONS[request.param]).missed
    x = missed.ppf(np.random.default_rng(1).uniform(0.001, 0.999, ROWS))
    return missed, x, *missed.cdf([x - 1, x])


@pytest.mark.parametrize("share", [0.5, 1e-4])
def test_a_level_within_a_step_gives_that_step(steps, share, every_path):
    missed, x, before, at = steps
    inset = np.maximum(share * (at - before), 1e-12)
    usable = (at - before > 3e-12) & (at < 1)
    assert usable.mean() > 0.9
    np.testing.assert_array_equal(missed.ppf(before + inset)[usable], x[usable])
    np.testing.assert_array_equal(missed.isf(1 - (at - inset))[usable], x[usable])


def test_many_levels_of_one_posterior_agree_with_one_at_a_time(steps):
    missed, levels = steps[0], [0.5, 0.999999, 1e-13, 0, 0.025, 1, np.nan, 0.975]
    np.testing.assert_array_equal(missed.ppf(np.c_[levels]), [missed.ppf(q) for q in levels])
