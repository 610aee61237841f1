import mpmath
import numpy as np
import pytest
from scipy import stats

import omissions as om
from omissions import priors
from omissions._models.prior_spellings import parse_prior, prior_forms, prior_wording
from omissions._models.prior_weights import log_prior, support
from oracles.summed import log_prior_of


@pytest.mark.parametrize(
    ("prior", "totals"),
    [
        (priors.Flat(), [0, 7, 1e250]),
        (priors.AlmostFlat(), [0, 7.5, 1e12, 1e250]),
        (priors.AlmostInverseSquare(), [0, 7, 1e12, 1e250]),
        (priors.PowerLaw(1.5), [1, 7, 1e12]),
        (priors.Poisson(3), [0, 2, 500]),
        (priors.Poisson(1e12), [1e12, 1e12 + 3e6, 1e12 - 5e6]),
        (priors.NegativeBinomial(300, 1000), [0, 40, 1e5]),
        (priors.NegativeBinomial(1e12, 1e8), [1e12, 1.0003e12, 0.9e12]),
        (priors.LogNormal(500, 0.3), [400, 1, 512.5, 1e9]),
    ],
    ids=repr,
)
def test_named_priors_match_mpmath(prior, totals):
    with mpmath.workdps(60):
        exact = [log_prior_of(prior)[0](mpmath.mpf(total)) for total in totals]
        expected = [float(value - exact[0]) for value in exact]
    logs = log_prior(prior, totals)
    np.testing.assert_allclose(logs - logs[0], expected, 1e-13, 1e-13)


@pytest.mark.parametrize(
    "prior",
    [
        priors.Uniform(3, 5),
        priors.Table([0, 1, 1, 1], start=2),
        priors.Custom(np.zeros_like, low=2.5, high=5),
        stats.randint(3, 6),
    ],
)
def test_there_is_no_weight_outside_the_support(prior):
    logs = log_prior(prior, [2, 3, 5, 6, np.inf, np.nan])
    np.testing.assert_array_equal(logs - logs[1], [-np.inf, 0, 0, -np.inf, -np.inf, np.nan])
    assert support(prior) == (3, 5)


def test_parameters_broadcast_with_the_totals():
    for prior in priors.PowerLaw([[1], [2]]), priors.Table([[[1, 1 / 2]], [[1, 1 / 4]]], start=1):
        np.testing.assert_allclose(np.exp(log_prior(prior, [1, 2])), [[1, 1 / 2], [1, 1 / 4]], 1e-15)


def test_every_named_prior_has_a_spelling():
    parsed = [
        parse_prior(form.split(":")[0] + ":" + "4,5"[: 2 * form.count(",") + (":" in form)])
        for form in prior_forms()
    ]
    assert {type(prior).__name__ for prior in parsed} == set(priors.__all__) - {"Custom", "Table"}
    prior = parse_prior("Log_Normal:5000,1")
    assert prior == priors.LogNormal(5000, 1)
    assert prior_wording(prior) == "log-normal with median 5,000 and sigma 1"


def test_a_named_prior_needs_no_family_in_the_core():
    class Inverse(priors.Flat):
        def _weight(self):
            return priors.Custom(lambda total: -np.log(total), low=1)

    expected = om.estimate(60, 50, 10, prior=priors.PowerLaw(1)).missed
    assert om.estimate(60, 50, 10, prior=Inverse()).missed == pytest.approx(expected, rel=1e-12)
