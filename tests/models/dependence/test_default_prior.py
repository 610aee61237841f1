"""The posterior under dependence, against quadrature and against the independent one."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import omissions as om
from omissions._core.vector import simd
from oracles import quadrature

COUNTS = [
    (177, 265, 171),
    (21, 19, 1),
    (5, 4, 0),
    (0, 0, 0),
    (30, 30, 30),
    (323, 101, 3),
    (700, 900, 100),
    (20_000, 30_000, 400),
    (10**9, 10**9, 10**9 - 3),
    (10**12, 10**11, 7),
    (10**12, 8 * 10**11, 5 * 10**11),
]
DEPENDENCES = [
    0.3,
    4,
    om.priors.LogNormal(2, 0.5),
    om.priors.LogNormal(1, 1e-3),
    om.priors.LogNormal(3, 3),
    "calibrated",
]
LEVELS = np.array([1e-5, 0.025, 0.5, 0.975, 1 - 1e-5])


def normals_of(dependence, n_a, n_b, n_ab):
    """As docs/calibrated-model.md and docs/dependence-method.md write them."""
    if isinstance(dependence, om.priors.LogNormal):
        return [(1, math.log(dependence.median), dependence.sigma)]
    if dependence != "calibrated":
        return [(1, math.log(dependence), 0)]
    return quadrature.calibrated_normals(n_a, n_b, n_ab)


@pytest.mark.parametrize("dependence", DEPENDENCES, ids=repr)
@pytest.mark.parametrize("counts", COUNTS, ids=str)
def test_tails_and_quantiles_agree_with_quadrature(counts, dependence):
    missed = om.posterior(*counts, dependence=dependence).missed
    shapes, normals = quadrature.shapes_of(*counts), normals_of(dependence, *counts)
    for q, x in zip(LEVELS, missed.ppf(LEVELS), strict=True):
        assert (missed.cdf(x), missed.sf(x)) == pytest.approx(quadrature.tails(x, shapes, normals), rel=1e-7)
        if x < 2**52:
            assert missed.cdf(x - 1) < q <= missed.cdf(x)
        else:
            assert missed.sf(x) == pytest.approx(1 - q, rel=1e-7)


@pytest.mark.parametrize("path", simd.available())
def test_every_instruction_set_gives_the_same_chances(path):
    before = simd.active()
    simd.select(path)
    try:
        cdf = om.posterior(700, 900, 100, dependence="calibrated").missed.cdf([300, 9000])
    finally:
        simd.select(before)
    shapes, normals = quadrature.shapes_of(700, 900, 100), normals_of("calibrated", 700, 900, 100)
    assert cdf == pytest.approx([quadrature.tails(x, shapes, normals)[0] for x in (300, 9000)], rel=1e-8)


@pytest.mark.parametrize("dependence", [4, om.priors.LogNormal(2, 0.5), "calibrated"], ids=repr)
@pytest.mark.parametrize("search", ["exhaustive", "mixed", "fixed"])
def test_the_pmf_and_mode_agree_with_quadrature(search, dependence):
    counts = 40, 31, 22
    expected = quadrature.pmf(700, quadrature.shapes_of(*counts, search), normals_of(dependence, *counts))
    missed = om.posterior(*counts, search=search, dependence=dependence).missed
    assert missed.pmf(np.arange(701)) == pytest.approx(expected, rel=1e-7, abs=1e-17)
    assert missed.mode() == expected.argmax()


def test_moments_and_recall_agree_with_quadrature():
    counts, dependence, x = (90, 80, 70), om.priors.LogNormal(2, 0.3), np.arange(601)
    pmf = quadrature.pmf(600, quadrature.shapes_of(*counts), normals_of(dependence, *counts))
    expected = stats.rv_discrete(values=(x, pmf / pmf.sum()))
    result = om.posterior(*counts, dependence=dependence)
    ours = result.missed.mean(), result.missed.var(), result.missed.skew(), result.missed.kurtosis()
    assert ours == pytest.approx(expected.stats(moments="mvsk"), rel=1e-7)
    assert result.total.moment(3) == pytest.approx(pmf @ (100.0 + x) ** 3, rel=1e-8)
    assert result.recall.mean() == pytest.approx(pmf @ (100 / (100 + x)), rel=1e-8)


SEARCHES = [
    "exhaustive",
    "fixed",
    "mixed",
    [om.Detection(8, 2), om.Detection(30, 1.5)],
    [om.Detection(0.5, 0.2), "exhaustive"],
    [om.Detection(1, 1), om.Detection(1, 1)],
]


@pytest.mark.parametrize("search", SEARCHES, ids=str)
@pytest.mark.parametrize(
    "counts", [(177, 265, 171), (21, 19, 5), (20_000, 30_000, 400), (10**12, 10**11, 10**9)], ids=str
)
def test_an_odds_ratio_of_one_is_independence(counts, search):
    independent = om.posterior(*counts, search=search)
    # An array of ones takes the general route, which a plain 1 skips.
    dependent = om.posterior(*counts, search=search, dependence=[1.0])
    x = independent.missed.ppf(LEVELS)
    assert dependent.missed.cdf(x) == pytest.approx(independent.missed.cdf(x), rel=1e-7)
    assert dependent.missed.pmf(x) == pytest.approx(independent.missed.pmf(x), rel=1e-7)
    assert dependent.recall.mean()[0] == pytest.approx(independent.recall.mean(), rel=1e-7)
    assert om.posterior(*counts, search=search, dependence=1).missed.ppf(LEVELS).tolist() == x.tolist()


@pytest.mark.parametrize("search", SEARCHES, ids=str)
def test_an_odds_ratio_gives_the_moments_of_sensitivity(search):
    ratios = np.array([0.2, 1, 3, 50])
    ours = om.estimate(177, 265, 171, search=search, dependence=ratios)
    released = om.sensitivity(177, 265, 171, ratios, search=search)
    for name in ("missed", "total", "sd"):
        assert getattr(ours, name) == pytest.approx(getattr(released, name), rel=1e-9)


def test_rows_without_a_posterior_or_a_mean_say_so():
    with pytest.warns(om.UndefinedWarning, match="1 of 3 rows the overlap is too small"):
        result = om.posterior(21, 19, [1, 2, None], search="fixed", dependence=2)
    assert np.isnan(result.missed.median()).tolist() == [True, False, True]
    with pytest.warns(om.UndefinedWarning, match="mean and SD diverge"):
        assert om.estimate(5, 4, 0, dependence="calibrated").missed == math.inf
    with pytest.raises(om.InvalidCountsError):
        om.posterior(5, 4, 6, dependence="calibrated")


@pytest.mark.parametrize(
    ("dependence", "message"),
    [
        ("calibrate", "dependence must be None"),
        (True, "dependence must be None"),
        (om.priors.Uniform(1, 3), "dependence must be None"),
        (stats.lognorm(0.5), "dependence"),
        (0, "odds ratio"),
        (-2.0, "odds ratio"),
        (math.nan, "odds ratio"),
        (om.priors.LogNormal(2, 50), "sigma of the odds ratio"),
    ],
)
def test_a_dependence_that_makes_no_sense_is_refused(dependence, message):
    for function in (om.estimate, om.posterior):
        with pytest.raises((ValueError, TypeError), match=message):
            function(177, 265, 171, dependence=dependence)


def test_rows_are_the_same_alone_in_bulk_and_on_threads():
    rng = np.random.default_rng(0)
    n_ab, x_a, x_b = np.exp(rng.uniform(0, 9, (3, 3000))).astype(int)
    counts = n_ab + x_a, n_ab + x_b, n_ab
    one, two = (om.posterior(*counts, dependence="calibrated", workers=n).missed.interval() for n in (1, 2))
    assert np.array_equal(one, two)
    for row in range(0, 3000, 300):
        alone = om.posterior(*(column[row] for column in counts), dependence="calibrated")
        assert alone.missed.interval() == (one[0][row], one[1][row])


def test_labels_lazy_arrays_and_pickles_are_kept():
    da = pytest.importorskip("dask.array")
    ratios = pd.Series([2.0, 5.0], ["low", "high"])
    labelled = om.posterior(177, 265, 171, dependence=ratios).missed.median()
    assert labelled.to_dict() == {
        name: om.posterior(177, 265, 171, dependence=ratio).missed.median() for name, ratio in ratios.items()
    }
    lazy = om.posterior(
        da.from_array(np.array([177, 200]), 1), 265, 171, dependence="calibrated"
    ).missed.median()
    eager = pickle.loads(pickle.dumps(om.posterior([177, 200], 265, 171, dependence="calibrated")))
    assert isinstance(lazy, da.Array)
    assert lazy.compute().tolist() == eager.missed.median().tolist()
    assert eager.dependence == "calibrated"


def test_skilled_searchers_under_a_wide_dependence_agree_with_quadrature():
    """Gauss's sum makes their rate a mixture over the shape of G3, whose weights fall quickly."""
    search, k = [om.Detection(2.5, 3), om.Detection(4, 1.5)], np.arange(20)
    a, b, c = 280 + 1.5, 190 + 3, 120 + 2.5 + 4 - 1
    logs = 2 * special.gammaln(4.5 + k) + special.gammaln(c + k) - special.gammaln(k + 1)
    weights = special.softmax(logs - special.gammaln(c + k + a) - special.gammaln(c + k + b))
    cdfs = [quadrature.tails(900, (a, b, c + each), [(1, math.log(2), 0.8)])[0] for each in k]
    result = om.posterior(400, 310, 120, search=search, dependence=om.priors.LogNormal(2, 0.8))
    assert result.missed.cdf(900) == pytest.approx(weights @ cdfs, rel=1e-8)
