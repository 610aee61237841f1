"""The chance of the counts: the denominator of the paper's equation 6."""

import itertools

import numpy as np
import pytest
from scipy import stats

import omissions as om
from omissions import priors
from oracles.factored import CheckedPosterior, log_marginal
from oracles.summed import SummedPosterior

SKILLED = [om.Detection(8, 2.5), om.Detection(0.5, 1e-3)]
CENSUS = (6 * 10**11, 5 * 10**11, 3 * 10**11 + 54321)


@pytest.mark.parametrize(
    ("counts", "search", "prior"),
    [
        ((177, 265, 171), "exhaustive", priors.AlmostInverseSquare()),
        ((21, 19, 1), "fixed", priors.Uniform(0, 1000)),
        ((21, 19, 0), "mixed", priors.PowerLaw(1.5)),
        ((0, 0, 0), "exhaustive", priors.Poisson(3)),
        ((323, 101, 3), SKILLED, priors.NegativeBinomial(5000, 3000)),
        ((60, 50, 10), "exhaustive", priors.LogNormal(3, 2)),
        ((177, 265, 171), "fixed", priors.Poisson(1e6)),
        (CENSUS, "exhaustive", priors.LogNormal(2e12, 0.1)),
        (CENSUS, [om.Detection(6e9, 4e9), "fixed"], priors.Poisson(1e12)),
    ],
)
def test_two_searchers(counts, search, prior):
    exact = SummedPosterior(counts[:2], counts[0] + counts[1] - counts[2], search, prior, 0)
    found = om.posterior(*counts, search=search, prior=prior).log_marginal()
    assert found == pytest.approx(log_marginal(exact, prior), abs=1e-9, rel=1e-14)


@pytest.mark.parametrize(
    ("sizes", "found"),
    [
        ([16, 28, 20, 26, 23, 32], 68),
        ([900, 700, 1100, 800], 1950),
        ([1500, 3, 1200], 2000),
        ([300, 400, 350], 1050),
        ([300, 40, 0, 35], 300),
    ],
)
def test_many_searchers(sizes, found):
    prior = priors.Uniform(0, 2500)
    exact = log_marginal(SummedPosterior(sizes, found, "exhaustive", prior, 0), prior)
    assert om.multi_posterior(sizes, found, prior=prior).log_marginal() == pytest.approx(exact, abs=1e-9)


def test_the_chances_of_every_union_of_large_lists_add_up_to_1():
    """They are smooth, so every 2,000th stands for its neighbours. Their SD is about 9,000."""
    sizes, found = [4e8, 3e8, 5e8, 2e8], 8.32e8 + 2000.0 * np.arange(-50, 51)
    logs = om.multi_posterior(sizes, found, search="fixed", prior=priors.Uniform(1e9, 1e9)).log_marginal()
    assert 2000 * np.exp(logs).sum() == pytest.approx(1, abs=1e-9)


@pytest.mark.filterwarnings("ignore::omissions.UndefinedWarning")
@pytest.mark.parametrize(
    "prior",
    [
        priors.Table([3, 0, 1, 5], start=2),
        priors.Custom(np.sin, high=5),
        stats.binom(5, 0.6),
        stats.beta(0.5, 2, scale=5.5),
    ],
    ids=["table", "custom", "pmf", "density with a pole"],
)
def test_the_chances_of_all_counts_add_up_to_1(prior):
    counts = np.array([each for each in itertools.product(range(7), repeat=3) if each[2] <= min(each[:2])])
    counts = counts[1:] if hasattr(prior, "pdf") else counts  # a posterior refuses the pole at 0
    logs = om.posterior(*counts.T, prior=prior).log_marginal()
    totals = np.arange(1, 6)
    nothing = np.average(1 / (totals + 1) ** 2, weights=prior.pdf(totals)) if hasattr(prior, "pdf") else 0
    assert np.exp(logs).sum() + nothing == pytest.approx(1, abs=1e-12)


def test_checks_count_as_data():
    prior = priors.LogNormal(300, 1)
    checks = om.checks.Sample(size=20, found=17), om.checks.Recheck(size=80, relevant=1, rest=700)
    exact = log_marginal(CheckedPosterior((177, 265, 171), "exhaustive", prior, checks, 0), prior)
    posterior = om.posterior(177, 265, 171, prior=prior).given(*checks)
    assert posterior.log_marginal() == pytest.approx(exact, abs=1e-9)


def test_rows_and_priors_broadcast():
    medians, overlaps = [300, 3000], [171, 100, np.nan]
    logs = om.posterior(177, 265, overlaps, prior=priors.LogNormal(np.c_[medians], 1)).log_marginal()
    alone = [[om.posterior(177, 265, n, prior=priors.LogNormal(m, 1)) for n in overlaps] for m in medians]
    np.testing.assert_array_equal(logs, [[each.log_marginal() for each in row] for row in alone])
    assert np.isnan(logs).sum() == 2


@pytest.mark.parametrize(
    "prior",
    [None, priors.Flat(), priors.PowerLaw([2, 1]), priors.Uniform(0, np.inf), priors.Custom(np.zeros_like)],
    ids=["default", "flat", "power", "uniform", "custom"],
)
def test_an_improper_prior_is_refused(prior):
    with pytest.raises(ValueError, match="needs a proper prior"):
        om.posterior(177, 265, 171, prior=prior).log_marginal()


def test_an_improper_prior_on_a_searcher_is_refused():
    posterior = om.posterior(177, 265, 171, search=[om.Detection(0, 3), "fixed"], prior=priors.Poisson(300))
    with pytest.raises(ValueError, match="alpha is 0"):
        posterior.log_marginal()
