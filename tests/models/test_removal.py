"""Removals, and their three methods."""

import itertools
import pickle
import warnings
from fractions import Fraction
from math import prod

import mpmath
import numpy as np
import pytest

import omissions as om
from omissions import priors
from omissions.models import Removal
from oracles import assert_close
from oracles.factored import RemovalPosterior, log_prior_mass

# The estimates and standard errors of FSA 0.10.0's `removal`. The first catches are from its manual.
FSA = [
    ([77, 50, 37], "carle-strub", 233, 31.3578503768876),
    ([77, 50, 37], "zippin", 238, 33.8404319414169),
    ([77, 37], "carle-strub", 143, 16.2731316843076),
    ([77, 37], "zippin", 145, 17.2997256441421),
    ([5, 2, 0, 1], "carle-strub", 8, 0.528966347198517),
    ([5, 2, 0, 1], "zippin", 8, 0.528966347198517),
    ([4, 5, 7], "carle-strub", 34, 40.3126090113259),
]


def fit(catches, *settings, **options):
    return om.fit(om.Removals(catches), Removal(*settings), **options)


@pytest.mark.parametrize(("catches", "method", "total", "sd"), FSA)
def test_estimates_agree_with_fsa(catches, method, total, sd):
    result = fit(catches, method)
    assert (result.total, result.sd) == (total, pytest.approx(sd, rel=1e-12))
    assert sum(catches) <= result.interval(0.999)[0] <= total < result.interval(0.5)[1]


def stops(method, catches, n):
    """The rules as they were published, in whole numbers."""
    k, caught = len(catches), sum(catches)
    trials = k * n - sum((k - i) * catch for i, catch in enumerate(catches, 1))
    if method == "zippin":
        return (2 * n + 1) * (trials - caught) ** k < (2 * (n - caught) + 1) * trials**k
    ratios = (Fraction(trials - caught + 1 + j, trials + 2 + j) for j in range(k))
    return Fraction(n + 1, n - caught + 1) * prod(ratios) < 1


@pytest.mark.parametrize("method", ["carle-strub", "zippin"])
@pytest.mark.parametrize(("passes", "most"), [(2, 12), (3, 6), (4, 3)])
def test_every_small_site_gets_the_least_total_that_meets_the_rule(method, passes, most):
    sites = list(itertools.product(range(most + 1), repeat=passes))[1:]
    for catches, total in zip(sites, fit(sites, method).total, strict=True):
        caught = sum(catches)
        least = next((n for n in range(caught, 1200) if stops(method, catches, n)), np.inf)
        escapes = sum(i * catch for i, catch in enumerate(catches))
        rises = method == "zippin" and 2 * escapes >= (passes - 1) * (caught + 1) + 2
        assert total == (np.inf if rises else least), catches


@pytest.mark.parametrize("method", ["carle-strub", "zippin"])
@pytest.mark.parametrize("catches", [(10**12, 6 * 10**11, 4 * 10**11), (10**7, 10**7 - 3), (10**12, 1, 0)])
def test_large_catches(method, catches):
    result, k, caught = fit(catches, method), len(catches), sum(catches)
    total = int(result.total)
    assert stops(method, catches, total)
    assert total == caught or not stops(method, catches, total - 1)
    with mpmath.workdps(80):
        p = mpmath.mpf(caught) / (k * total - sum((k - i) * c for i, c in enumerate(catches, 1)))
        left = (1 - p) ** k
        variance = total * (1 - left) * left / ((1 - left) ** 2 - (k * p) ** 2 * (1 - p) ** (k - 1))
    assert_close(result.sd**2, variance, 1e-10)


@pytest.mark.parametrize(
    ("catches", "prior"),
    [
        ([77, 50, 37], None),
        ([4, 5, 7], None),
        ([0, 0, 0], priors.Poisson(4)),
        ([40, 31, 20, 22, 9, 11, 4], priors.Uniform(140, 400)),
        ([3000, 2900], priors.Uniform(0, 10**6)),
        ([10**12, 6 * 10**11, 36 * 10**10], priors.PowerLaw(4)),
    ],
)
def test_the_posterior_is_exact(catches, prior):
    posterior = fit(catches, "bayes", prior).posterior
    exact = RemovalPosterior(catches, prior or priors.PowerLaw(1), 0 if prior is None else 2)
    end = posterior.missed.ppf(0.975)
    beyond, at = exact.sf(end), exact.log_pmf(end)
    assert beyond <= 0.025 < beyond + mpmath.exp(at)
    assert_close(posterior.missed.sf(end), beyond, 1e-9)
    assert posterior.missed.logpmf(end) == pytest.approx(float(at), abs=1e-9)
    if prior is not None:
        assert_close(posterior.missed.var(), exact.central(2), 1e-9)
        marginal = float(mpmath.log(exact.mass) - log_prior_mass(prior))
        assert posterior.log_marginal() == pytest.approx(marginal, abs=1e-9)


def test_the_default_is_the_posterior_under_one_over_n():
    result = om.fit(om.Removals([77, 50, 37]))
    assert (result.model, result.posterior.prior) == (Removal(), priors.PowerLaw(1))
    with pytest.warns(om.UndefinedWarning):
        assert result.sd == np.inf
    assert list(om.compare(om.Removals([77, 50, 37])).fits) == [
        "removal",
        "removal:carle-strub",
        "removal:zippin",
    ]


def test_a_check_multiplies_the_posterior():
    before, x = fit([77, 50, 37]), np.arange(3.0, 61)
    after = before.given(om.checks.Limits(least=3, most=60)).posterior.missed.pmf(x)
    weights = before.posterior.missed.pmf(x)
    np.testing.assert_allclose(after, weights / weights.sum(), rtol=1e-10)


@pytest.mark.parametrize(
    ("prior", "cause"), [(priors.Flat(), "falls too slowly"), (priors.Uniform(0, 100), "no weight")]
)
def test_a_prior_that_leaves_no_posterior_is_named(prior, cause):
    with pytest.warns(om.UndefinedWarning, match=cause):
        result = fit([77, 50, 37], "bayes", prior)
    assert np.isnan(result.total)
    assert [note.kind for note in result.notes] == ["no_posterior"]


@pytest.mark.parametrize(
    ("catches", "method", "kinds"),
    [
        ([77, 50, 37], "bayes", []),
        ([10**12, 10**11, 10**10], "bayes", []),
        ([4, 5, 7], "bayes", ["no_depletion"]),
        ([20, 20], "bayes", ["no_depletion"]),
        ([4, 5, 7], "zippin", ["no_depletion", "no_estimate"]),
        ([20, 18, 15], "bayes", ["weak_depletion"]),
        ([100, 5, 60], "carle-strub", ["uneven_depletion"]),
        ([100, 20, 18, 15], "bayes", ["uneven_depletion"]),
        ([9, 0, 0], "zippin", ["none_missed"]),
        ([0, 0], "carle-strub", ["nothing_found"]),
    ],
)
def test_notes(catches, method, kinds):
    assert [note.kind for note in fit(catches, method).notes] == kinds


def test_intervals_hold_and_steady_catches_are_seldom_called_uneven():
    rng = np.random.default_rng(0)
    total, chance = rng.integers(100, 2000, 4000), rng.uniform(0.25, 0.7, (4000, 1))
    shares = np.hstack([chance * (1 - chance) ** np.arange(3), (1 - chance) ** 3])
    result = fit(rng.multinomial(total, shares)[:, :3])
    low, high = result.interval(0.95)
    assert 0.94 < np.mean((low <= total) & (total <= high)) < 0.97
    (uneven,) = (note for note in result.notes if note.kind == "uneven_depletion")
    assert 20 <= int(uneven.split()[1]) <= 65


@pytest.mark.parametrize(("passes", "sites", "least"), [(3, 3, 0.3), (3, 100, 0.4), (2, 30, 0.5)])
def test_the_total_of_many_sites_holds(passes, sites, least):
    rng = np.random.default_rng(1)
    chance = rng.uniform(least, 0.8, (300, sites, 1))
    shares = np.concatenate([chance * (1 - chance) ** np.arange(passes), (1 - chance) ** passes], axis=-1)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # of the odd sparse site
        low, high = fit(rng.multinomial(100, shares)[..., :-1]).sum(axis=1).interval(0.95)
    assert 0.92 < np.mean((low <= 100 * sites) & (100 * sites <= high)) < 0.995


def test_a_total_is_no_surer_than_its_catches_added_up():
    with pytest.warns(RuntimeWarning, match="say too little"):
        assert fit([[1, 0]] * 3).sum().interval() == fit([3, 0]).interval()
    assert fit([[77, 50, 37]]).sum().interval() == fit([77, 50, 37]).interval()
    assert fit(np.empty((0, 3))).sum().total == 0


@pytest.mark.parametrize("method", ["bayes", "carle-strub", "zippin"])
def test_sites_are_fitted_each_alone(method):
    sites = np.array([[[77, 50, 37], [5, np.nan, 1]], [[5, -1, 0], [30, 10, 2]]])
    result = pickle.loads(pickle.dumps(fit(sites, method, invalid="nan")))
    expected = [[fit(sites[0, 0], method).total, np.nan], [np.nan, fit(sites[1, 1], method).total]]
    np.testing.assert_array_equal(result.total, expected)
    assert fit(np.empty((0, 3)), method).interval()[0].shape == (0,)
    with pytest.raises(om.InvalidCountsError, match=r"\(1, 0\).*pass 2 cannot be negative"):
        fit(sites, method)


def test_labelled_and_lazy_sites():
    pd, xr, da = map(pytest.importorskip, ["pandas", "xarray", "dask.array"])
    sites = np.array([[77, 50, 37], [30, 10, 2]])
    expected = fit(sites).total
    frame = pd.DataFrame(sites, index=["upper", "lower"])
    assert fit(frame).total.to_dict() == dict(zip(frame.index, expected, strict=True))
    lazy = fit(xr.DataArray(da.from_array(sites, chunks=(1, 2)), dims=["site", "pass"])).total
    assert (lazy.dims, lazy.chunks) == (("site",), ((1, 1),))
    np.testing.assert_array_equal(lazy.compute(), expected)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: om.Removals(5), "at least 2 passes"),
        (lambda: om.Removals([[5], [3]]), "at least 2 passes"),
        (lambda: om.Removals([5, 2.5]), "pass 2 must be a whole number"),
        (lambda: om.Removals([1e15, 1]), "add up to more than"),
        (lambda: fit(np.ones(65)), "at most 64 passes"),
        (lambda: Removal("moran"), "method must be"),
        (lambda: Removal("zippin", priors.Flat()), "takes no prior"),
        (lambda: om.fit(om.Removals([5, 2]), om.models.Independent()), "these are removals"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
