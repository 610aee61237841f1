import _thread
import json
import pickle

import numpy as np
import pytest
from scipy import signal, stats

import omissions as om
from benchmarks.latent_modes import TABLE as COLOMBIA
from omissions._models.mcmc import chains
from omissions._models.mcmc.diagnostics import diagnose
from omissions._models.regression.terms import masks_of
from omissions._progress import watching
from oracles import latent
from oracles.r_packages import RESULTS, table

LatentClass = om.models.LatentClass
HEPATITIS = table("hepatitisA_taiwan")


def errors(ours, theirs, size):
    """The gaps between probabilities, in standard errors of `size` independent draws."""
    theirs = np.asarray(theirs)
    return np.abs(ours - theirs) / np.sqrt(theirs * (1 - theirs) / size)


def test_agrees_with_lcmcr_on_hepatitis():
    record, fit = RESULTS["lcmcr"][0], om.fit(HEPATITIS, LatentClass())
    size = 1 / (1 / record["ess"] + 1 / fit.details["effective_size"])
    ours = fit.posterior.total.cdf(list(record["quantiles"].values()))
    assert errors(ours, list(map(float, record["quantiles"])), size).max() < 3.5
    assert fit.details["effective_size"] >= 2000
    assert fit.details["r_hat"] <= 1.01
    assert fit.notes == ()
    assert fit.given(om.checks.Limits(most=300)).interval()[1] <= 571


@pytest.mark.parametrize(
    ("counts", "classes"), [({"100": 1, "010": 1, "111": 2}, 3), ({"1000": 2, "0001": 1, "1111": 3}, 2)]
)
def test_agrees_with_enumeration(counts, classes):
    fit = om.fit(om.Histories(counts), LatentClass(classes, effective_size=10_000))
    chances = fit.posterior.missed.pmf(np.arange(7))
    exact = latent.relative_chances(counts, classes, 6)
    assert errors(chances / chances.sum(), exact, 10_000 * chances.sum()).max() < 3.5


@pytest.mark.parametrize("lists", [2, 64])
def test_one_class_is_the_independent_model(lists):
    finds = np.random.default_rng(0).random((100, lists)) < 0.8 / lists
    histories = om.Histories.from_rows(finds[finds.any(axis=1)])
    exact = om.fit(histories, om.models.Independent(prior=om.priors.PowerLaw(1))).posterior.total
    ours = om.fit(histories, LatentClass(1, effective_size=2000)).posterior.total
    totals = exact.ppf([0.025, 0.25, 0.5, 0.75, 0.975])
    assert errors(ours.cdf(totals), exact.cdf(totals), 2000).max() < 3.5


def test_splits_and_merges_alone_keep_the_posterior():
    """Trajectories that go nowhere leave the classes to them."""
    counts = {"1100": 2, "0011": 1, "0001": 1}
    finds = np.array([int(pattern[::-1], 2) for pattern in counts], np.uint64)
    run = chains.Run(4, finds, np.array([2.0, 1, 1]), 3, 0)
    run.step_sizes[:], run.offers = 1e6, 4
    draws = np.hstack([run._advance(500, -1, 1) for _ in range(40)])[:, 100:]
    chances = (draws[..., None] == np.arange(6)).mean(axis=(0, 1))
    size = diagnose(draws).effective_size * chances.sum()
    assert size > 3000
    assert errors(chances / chances.sum(), latent.relative_chances(counts, 3, 5), size).max() < 3.5


@pytest.mark.parametrize(
    "prior",
    [om.priors.Uniform(0, 280), om.priors.Uniform(2000, 2100), stats.norm(600, 20), om.priors.Flat()],
    ids=["far below", "far above", "scipy", "flat"],
)
def test_a_prior_is_heeded_even_where_the_counts_put_no_draws(prior):
    exact = om.fit(HEPATITIS, om.models.Independent(prior=prior)).posterior.total
    fit = om.fit(HEPATITIS, LatentClass(1, effective_size=1000, prior=prior))
    totals = exact.ppf([0.05, 0.3, 0.7]) - (exact.ppf(0.7) == exact.ppf(1 - 1e-9))
    assert errors(fit.posterior.total.cdf(totals), exact.cdf(totals), 1000).max() < 3.5
    assert (fit.posterior.prior, fit.notes) == (prior, ())


def test_a_prior_with_several_classes_agrees_with_enumeration():
    counts, weights = {"100": 1, "010": 1, "111": 2}, np.array([1, 0, 3, 2, 9, 5])
    fit = om.fit(om.Histories(counts), LatentClass(3, prior=om.priors.Table(weights, start=4)))
    exact = latent.relative_chances(counts, 3, 5) * weights * np.arange(4, 10)
    chances = fit.posterior.missed.pmf(np.arange(6))
    assert errors(chances[weights > 0], exact[weights > 0] / exact.sum(), 2000).max() < 3.5


def test_priors_for_each_table_and_priors_that_fail():
    with pytest.warns(om.UndefinedWarning, match="1 of 2 tables: The prior rules out"):
        fit = om.fit(HEPATITIS, LatentClass(2, effective_size=100, prior=om.priors.Uniform(0, [100, 400])))
    assert np.isnan(fit.total[0])
    assert 350 < fit.total[1] <= 400
    with pytest.raises(ValueError, match="returned NaN at N = 400"):
        om.fit(HEPATITIS, LatentClass(prior=om.priors.Custom(lambda n: np.where(n == 400, np.nan, 0))))


def test_compare_waits_to_be_asked_if_it_would_be_slow():
    finds = np.random.default_rng(0).random((2000, 40)) < 0.08
    many = om.Histories.from_rows(finds[finds.any(axis=1)])
    rows = om.compare(many)._rows
    assert [row.name for row in rows if row.fit is None] == ["best-loglinear", "latent-class"]
    assert {row.notes[0].kind for row in rows if row.fit is None} == {"left_out"}
    assert not LatentClass()._is_slow(HEPATITIS._checked("raise"))


def test_every_chain_crosses_between_the_modes_of_twenty_lists():
    """Three classes put about 430 missed, and four as many as 2,000."""
    tables = om.Histories(json.loads(COLOMBIA.read_text(encoding="utf-8"))["histories"])._checked("raise")
    run = chains.Run(20, masks_of(tables.finds), tables.counts(), 6, 0)
    run.warm_up(np.inf, 1, lambda _: None)
    visited = np.zeros((2, chains.CHAINS), bool)
    for _ in range(200):
        draws = run._advance(20, -1, 1)
        if (visited := visited | [draws.min(axis=1) < 410, draws.max(axis=1) > 1000]).all():
            break
    assert visited.all()


def test_the_total_has_no_cap():
    histories = om.Histories({"100": 400, "010": 400, "001": 400, "110": 2, "101": 2, "011": 2})
    assert om.fit(histories, LatentClass(2, effective_size=200)).total > 21 * histories.found


def test_the_seed_alone_decides_the_draws():
    def draws(histories, seed, workers):
        fit = om.fit(histories, LatentClass(4, seed, 100), workers=workers)
        return pickle.loads(pickle.dumps(fit)).posterior.total.ppf(np.linspace(0.01, 0.99, 50)[:, None])

    first = draws(HEPATITIS, 3, 1)
    assert (draws(HEPATITIS, 3, 3) == first).all()
    assert (draws(HEPATITIS, 4, 1) != first).any()
    several = draws(om.Histories({k: [0, v, np.nan] for k, v in reversed(HEPATITIS.counts.items())}), 3, 2)
    assert (several[:, [1]] == first).all()
    assert np.isnan(several[:, [0, 2]]).all()


def test_falling_short_earns_a_warning(monkeypatch):
    monkeypatch.setattr(chains, "_MOST_MOVES", 1)
    with pytest.warns(om.ConvergenceWarning, match="stopped short"):
        fit = om.fit(HEPATITIS, LatentClass(effective_size=400))
    assert [note.kind for note in fit.notes] == ["not_converged"]
    assert fit.details["effective_size"] < 400


def test_progress_rises_and_ctrl_c_stops_it():
    shares = []

    def watch(task, share):
        shares.append(share)
        if len(shares) == 6:
            _thread.interrupt_main()

    with watching(watch), pytest.raises(KeyboardInterrupt):
        om.fit(HEPATITIS, LatentClass(effective_size=20_000))
    assert len(shares) == 6
    assert 0 <= shares[0] < shares[-1] < 1
    assert shares == sorted(shares)


@pytest.mark.parametrize("settings", [{"classes": 0}, {"classes": 2.5}, {"seed": -1}, {"effective_size": 5}])
def test_bad_settings(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))} must be a whole number"):
        LatentClass(**settings)


def test_the_diagnosis_of_an_autoregression():
    noise = np.random.default_rng(0).standard_normal((4, 50_000))
    draws = signal.lfilter([1], [1, -0.9], noise)
    size = diagnose(np.exp(5 * draws)).effective_size
    assert size == pytest.approx(draws.size * (1 - 0.9) / (1 + 0.9), rel=0.1)
    assert diagnose(draws).r_hat < 1.002
    for apart in (noise + np.arange(4)[:, None] / 3, noise * np.arange(1, 5)[:, None]):
        assert diagnose(apart).r_hat > 1.05
    assert diagnose(np.zeros((4, 10))) == (40, 1)
