"""The paper's posteriors times the likelihood of checks."""

from fractions import Fraction
from math import comb, factorial

import numpy as np
import pytest

import omissions as om
from omissions import priors
from omissions.checks import Limits, Recheck, Sample
from oracles import assert_close
from oracles.factored import CheckedPosterior

CENSUS = (6 * 10**11, 5 * 10**11, 3 * 10**11)
CASES = {
    "closed": ((177, 265, 171), "exhaustive", priors.AlmostFlat(), [Sample(size=20, found=15)]),
    "limits": ((323, 101, 3), "fixed", priors.Flat(), [Limits(least=9000, most=10**5)]),
    "improper without it": ((50, 50, 0), "fixed", priors.Flat(), [Sample(size=30, found=9)]),
    "bounded by the rest": ((21, 19, 1), "mixed", priors.Flat(), [Recheck(size=5, relevant=4, rest=5000)]),
    "far in the tail": ((1770, 2650, 1710), "fixed", priors.Poisson(2800), [Sample(size=9000, found=900)]),
    "census": (CENSUS, "exhaustive", priors.AlmostFlat(), [Sample(size=10**11, found=8 * 10**10 - 10**6)]),
    "census at odds": (
        CENSUS,
        "fixed",
        priors.LogNormal(1e12, 1),
        [Recheck(size=10**9, relevant=2 * 10**7 - 10**5, rest=10**13), Sample(size=10, found=1)],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_against_mpmath(case):
    counts, search, prior, checks = CASES[case]
    exact = CheckedPosterior(counts, search, prior, checks)
    with pytest.warns(om.UndefinedWarning) if counts[2] == 0 else np.errstate():
        before = om.posterior(*counts, search=search, prior=prior)
    missed = before.given(*checks).missed
    assert_close(missed.mean(), exact.mean, 1e-9)
    assert_close(missed.var(), exact.central(2), 1e-8)
    assert missed.mode() == pytest.approx(exact.mode(), abs=1e-5 * missed.std())
    end = missed.ppf(0.975)
    assert_close(missed.sf(end), exact.sf(end), 1e-8)
    assert missed.sf(end) <= 0.025 < missed.sf(end - 1)
    assert missed.logpmf(end) == pytest.approx(float(exact.log_pmf(end)), abs=1e-8)


@pytest.mark.parametrize(("least", "most"), [(38, 120), (47, 53)])
def test_a_sample_that_turned_up_most_of_what_was_missed(least, most):
    """X is large, but X less the sample's finds is too small for Stirling's series."""
    found, missed = 144, range(least, most + 1)
    weights = [
        Fraction(
            factorial(x + 37) * factorial(x + 67) * comb(x, 38),
            factorial(x) * factorial(found + x) * comb(found + x, 143),
        )
        for x in missed
    ]
    checks = Sample(size=143, found=105), Limits(least=least, most=most)
    after = om.posterior(107, 77, 40, search="fixed").given(*checks).missed
    whole = sum(weights)
    np.testing.assert_allclose(after.pmf(missed), [float(each / whole) for each in weights], rtol=1e-11)


def test_a_callable_prior_is_multiplied_like_a_named_one():
    checks = Sample(size=200, found=[20, 120, 199]), Recheck(size=50, relevant=2, rest=10**5, detection=0.4)
    custom = priors.Custom(lambda n: -np.log(n) - np.log(n / 3000) ** 2 / 2, low=1)
    named, called = (
        om.posterior(900, 700, 200, prior=prior).given(*checks).missed
        for prior in (priors.LogNormal(3000, 1), custom)
    )
    np.testing.assert_allclose(called.std(), named.std(), rtol=1e-9)
    np.testing.assert_array_equal(called.interval(0.95), named.interval(0.95))
