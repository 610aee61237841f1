"""Checks multiply a dependent posterior. The expected values are plain sums and integrals."""

import functools
import math
import warnings

import numpy as np
import pytest
from scipy import integrate, stats

import omissions as om
from omissions._core.vector import simd
from omissions._data.counts import many_lists
from omissions._models.dependence.mixture import mixture_posterior
from omissions._models.dependence.weighted import WeightedDependent
from omissions.checks import Limits, Recheck, Sample
from oracles import quadrature

MOST = 1500
MISSED = np.arange(MOST + 1)
# None leaves any weight to speak of beyond MOST.
CHECKS = {
    "sample": [Sample(size=40, found=33)],
    "sample that found all": [Sample(size=15, found=15)],
    "sample that found none": [Sample(size=3, found=0), Limits(most=1200)],
    "recheck": [Recheck(size=300, relevant=7, rest=1500)],
    "recheck of nearly all": [Recheck(size=1390, relevant=70, rest=1400)],
    "fallible recheck": [Recheck(size=60, relevant=2, rest=1000, detection=0.3)],
    "fallible recheck of all": [Recheck(size=90, relevant=9, rest=90, detection=0.2)],
    "limits": [Limits(least=37, most=1300)],
    "one value": [Limits(least=300, most=300)],
    "all kinds": [Sample(size=9, found=5), Recheck(size=50, relevant=1, rest=1450), Limits(least=20)],
}


def chance(check, found, missed):
    if isinstance(check, Limits):
        return (missed >= check.least) & (missed <= (np.inf if check.most is None else check.most))
    if isinstance(check, Sample):
        return np.nan_to_num(stats.hypergeom.pmf(check.found, found + missed, found, check.size))
    met = np.arange(check.relevant, check.size + 1 if check.detection < 1 else check.relevant + 1)[:, None]
    drawn = np.nan_to_num(stats.hypergeom.pmf(met, check.rest, missed, check.size))
    return (drawn * stats.binom.pmf(check.relevant, met, check.detection)).sum(0)


@functools.cache
def calibrated_pmf(*counts):
    return quadrature.pmf(MOST, quadrature.shapes_of(*counts), quadrature.calibrated_normals(*counts))


def agrees(result, weights, checks):
    weights = weights * math.prod(chance(check, result.found, MISSED) for check in checks)
    pmf, missed, x = weights / weights.sum(), result.given(*checks).missed, MISSED[::23]
    cdf, sf, mean = pmf.cumsum(), pmf[::-1].cumsum()[::-1] - pmf, pmf @ MISSED
    x = x[pmf[x] > 1e-9]
    assert missed.pmf(x) == pytest.approx(pmf[x], rel=1e-6)
    assert missed.cdf(x) == pytest.approx(cdf[x], rel=1e-6)
    assert missed.sf(x) == pytest.approx(sf[x], rel=1e-6, abs=1e-14)
    assert missed.ppf([0.025, 0.5, 0.975]).tolist() == cdf.searchsorted([0.025, 0.5, 0.975]).tolist()
    assert missed.mean() == pytest.approx(mean, rel=1e-6)
    assert missed.var() == pytest.approx(pmf @ (MISSED - mean) ** 2, rel=1e-6, abs=1e-9)
    assert missed.mode() == pmf.argmax()
    recall = pmf @ (result.found / (result.found + MISSED))
    assert result.given(*checks).recall.mean() == pytest.approx(recall, rel=1e-6)


@pytest.mark.parametrize("name", CHECKS)
@pytest.mark.parametrize("counts", [(40, 31, 12), (50, 44, 44), (21, 19, 0)], ids=str)
def test_the_calibrated_posterior_agrees_with_a_plain_sum(counts, name):
    agrees(om.posterior(*counts, dependence="calibrated"), calibrated_pmf(*counts), CHECKS[name])


@pytest.mark.parametrize("path", simd.available())
def test_every_instruction_set_agrees_with_a_plain_sum(path):
    before, checks = simd.active(), [*CHECKS["all kinds"], *CHECKS["fallible recheck"]]
    simd.select(path)
    try:
        agrees(om.posterior(40, 31, 12, dependence="calibrated"), calibrated_pmf(40, 31, 12), checks)
    finally:
        simd.select(before)


@pytest.mark.parametrize("prior", [om.priors.LogNormal(150, 0.8), stats.lognorm(0.8, scale=150)], ids=type)
def test_a_check_multiplies_the_prior(prior):
    total = 59 + MISSED
    weights = (
        calibrated_pmf(40, 31, 12) * stats.lognorm.pdf(total, 0.8, scale=150) * (total + 2) / (total + 1)
    )
    agrees(om.posterior(40, 31, 12, dependence="calibrated", prior=prior), weights, CHECKS["all kinds"])


@pytest.mark.parametrize("sds", [(0.7, 1.4), (0.05, 0.1)], ids=["wide", "narrow"])
def test_a_mixture_of_normals_agrees_with_a_plain_sum(sds):
    normals = [(0.3, 3.0, sds[0]), (0.7, 3.5, sds[1])]
    result = mixture_posterior(many_lists([40, 31, 20], 59).checked("raise", 1)[0], normals, None, 1)
    agrees(result, quadrature.pmf(MOST, (), normals), CHECKS["all kinds"])


@pytest.mark.parametrize(
    "search", ["fixed", [om.Detection(2.5, 3), om.Detection(4, 1.5)]], ids=["fixed", "skills"]
)
def test_an_odds_ratio_of_one_gives_a_posterior_where_the_counts_alone_may_not(search):
    """With no overlap and fixed searches the weight never falls, until a sample makes it."""
    check, total = Sample(size=40, found=25), 40 + MISSED
    skills = [(0, 1)] * 2 if search == "fixed" else [(each.alpha, each.beta) for each in search]
    logs = np.array([math.lgamma(n + 1) - math.lgamma(n - 39) for n in total])
    for size, (alpha, beta) in zip((21, 19), skills, strict=True):
        logs += [math.lgamma(n - size + beta) - math.lgamma(n + alpha + beta) for n in total]
    with warnings.catch_warnings(action="ignore", category=om.UndefinedWarning):
        result = om.posterior(21, 19, 0, search=search, dependence=np.array(1.0))
    agrees(result, np.exp(logs - logs.max()), [check])


@pytest.mark.parametrize("size", [20, 10**4, 10**9])
def test_huge_counts_agree_with_an_integral(size):
    """Here the number missed is its rate, the gammas are constants, and a sample is binomial, all to 1e-7."""
    counts, hits = (10**12, 10**12, 4 * 10**11), size * 2 // 5
    found, spread = 1.6e12, math.sqrt(1 / hits + 1 / (size - hits))
    # Drawing without replacement narrows the likelihood by this factor, which matters only at 1e9.
    centre, sharpening = found * 2 / 3, 1 / (1 - size / (found * 5 / 3))

    def density(t):
        rise = hits * t - size * math.log1p(0.4 * math.expm1(t))
        parts = quadrature.calibrated_normals(*counts)
        prior = sum(w * stats.norm.pdf(t + math.log(centre / 9e11), mean, sd) for w, mean, sd in parts)
        return prior * math.exp(rise * sharpening)

    low, high = (
        integrate.quad(density, *ends, epsabs=0, epsrel=1e-9)[0]
        for ends in [(-14 * spread, -spread), (-spread, 14 * spread)]
    )
    missed = om.posterior(*counts, dependence="calibrated").given(Sample(size=size, found=size - hits)).missed
    assert missed.cdf(centre * math.exp(-spread)) == pytest.approx(low / (low + high), rel=1e-6)


def test_a_check_far_in_the_tail_keeps_its_accuracy():
    low, middle = 1e11, 2e11
    before = om.posterior(177, 265, 171, dependence="calibrated")
    tails = [
        quadrature.tails(x, (7, 95, 172), quadrature.calibrated_normals(177, 265, 171))[1]
        for x in (low, middle)
    ]
    assert tails[0] < 1e-25
    assert before.given(Limits(least=low + 1)).missed.sf(middle) == pytest.approx(
        tails[1] / tails[0], rel=1e-6
    )


@pytest.mark.parametrize(
    ("prior", "checks"),
    [
        (om.priors.Uniform(0, 1e7), []),
        (om.priors.LogNormal(400, 2), []),
        (stats.lognorm(2, scale=400), []),
        (om.priors.Custom(lambda n: -np.log(n), low=1), []),
        (None, [Sample(size=10, found=9)]),
        (None, [Recheck(size=800, relevant=3, rest=12_000, detection=0.5)]),
    ],
    ids=["limit", "log-normal", "SciPy", "custom", "sample", "recheck"],
)
def test_ordinary_rows_take_the_quick_route_and_agree_with_the_general_one(prior, checks, monkeypatch):
    rng = np.random.default_rng(5)
    x_a, x_b, n_ab = np.exp(rng.uniform([-1, -1, 2.5], 7, (200, 3))).astype(int).T
    x_b += 1  # Two identical lists leave so heavy a lower tail that some take the general route.
    result = om.posterior(x_a + n_ab, x_b + n_ab, n_ab, dependence="calibrated", prior=prior).given(*checks)
    monkeypatch.setattr(WeightedDependent, "_only", None)
    high = result.missed.interval(0.95)[1]
    sf, below = result.missed.sf(high), result.missed.sf(high - 1)
    assert ((sf <= 0.025) & (below > 0.025)).all()
    some = np.where(np.arange(200) < 12, high, np.nan)
    assert sf[:12] == pytest.approx(result._engine._general.probability("sf", some)[:12], rel=1e-6)


@pytest.mark.parametrize(("n_ab", "ratio"), [(0, None), (1, None), (2, None), (3, None), (1, 2.5), (12, 2.5)])
def test_a_lower_limit_takes_the_head_from_the_closed_forms_without_the_general_route(
    n_ab, ratio, monkeypatch
):
    counts, least = (n_ab + 6, n_ab + 4, n_ab), 9
    normals = [(1.0, math.log(ratio), 0.0)] if ratio else quadrature.calibrated_normals(*counts)
    pmf, x = quadrature.pmf(60, quadrature.shapes_of(*counts), normals), np.arange(61)
    head, mass = pmf[:least], 1 - pmf[:least].sum()
    first, second = (
        sum(w * math.exp(k * mean + (k * sd) ** 2 / 2) for w, mean, sd in normals) for k in (1, 2)
    )
    first = first * 7 * 5 / n_ab if n_ab else np.inf
    second = first + second * 7 * 8 * 5 * 6 / (n_ab * (n_ab - 1)) if n_ab > 1 else np.inf
    mean, square = (first - head @ x[:least]) / mass, (second - head @ x[:least] ** 2) / mass
    monkeypatch.setattr(WeightedDependent, "_only", None)
    checks = Limits(least=least), Sample(size=0, found=0)
    missed = om.posterior(*counts, dependence=ratio or "calibrated").given(*checks).missed
    assert missed.pmf(x[least:]) == pytest.approx(pmf[least:] / mass, rel=1e-6)
    assert missed.cdf(x[least:]) == pytest.approx(pmf[least:].cumsum() / mass, rel=1e-6)
    high = missed.ppf(0.975)
    tails = [quadrature.tails(at, quadrature.shapes_of(*counts), normals)[1] for at in (high, high - 1)]
    assert tails[0] * (1 - 1e-6) <= 0.025 * mass < tails[1] * (1 + 1e-6)
    with warnings.catch_warnings(action="ignore", category=om.UndefinedWarning):
        assert missed.mean() == pytest.approx(mean, rel=1e-6)
        assert missed.var() == pytest.approx(square - mean**2 if n_ab > 1 else np.inf, rel=1e-6)


def test_a_dependent_posterior_has_no_marginal():
    result = om.posterior(40, 31, 12, dependence="calibrated", prior=om.priors.Uniform(0, 900))
    with pytest.raises(ValueError, match="has no log_marginal, because"):
        result.log_marginal()
