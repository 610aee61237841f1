import _thread
import pickle

import numpy as np
import pytest
from scipy import signal

import omissions as om
from omissions._models.mcmc import chains
from omissions._models.mcmc.diagnostics import diagnose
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
