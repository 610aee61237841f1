import numpy as np
import pytest

import omissions as om
from omissions import _progress
from omissions._models.regression import choice
from omissions._models.regression.terms import all_hierarchies, masks_of
from oracles import regression
from oracles.r_packages import RESULTS, same_model, table

Best, LogLinear = om.models.BestLogLinear, om.models.LogLinear


def test_every_hierarchical_model_is_listed():
    assert [len(np.unique(all_hierarchies(lists), axis=0)) for lists in (3, 4, 5)] == [8, 113, 6893]


@pytest.mark.parametrize("criterion", ["aic", "bic"])
@pytest.mark.parametrize("name", ["hepatitisA_taiwan", "hiv_rcapture"])
def test_chooses_as_rcapture_does(name, criterion):
    best = min(
        (each for each in RESULTS["closedpMS.t"] if each["id"] == name), key=lambda r: r[criterion.upper()]
    )
    fit, fixed = om.fit(table(name), Best(criterion)), om.fit(table(name), same_model(best["model"]))
    assert [fit.total, fit.aic, fit.bic] == pytest.approx(
        [best[key] for key in ("abundance", "AIC", "BIC")], rel=1e-5
    )
    assert om.fit(table(name), LogLinear(fit.details["interactions"])).total == pytest.approx(fixed.total)
    assert fit.interval()[0] <= fixed.interval()[0] < fixed.interval()[1] < fit.interval()[1]
    assert len(fit.details["choices"]) > 1


@pytest.mark.parametrize("record", RESULTS["sparsemse"][2:], ids=lambda record: record["id"])
def test_sparsemses_models_give_its_estimates(record):
    pairs = [[int(each[1:]) - 1 for each in pair.split(":")] for pair in record["detail"].split()[1:]]
    assert om.fit(table(record["id"]), LogLinear(pairs)).total == pytest.approx(record["estimate"], rel=1e-6)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_a_resample_chooses_what_a_full_search_would(criterion):
    histories = table("hiv_rcapture")
    tables = histories._checked("raise")
    resamples = np.random.default_rng(0).poisson(tables.counts() / 3, (40, len(tables.finds))).astype(float)
    chosen = choice.choose(choice.search_design(4, masks_of(tables.finds)), tables.counts(), criterion, 1)
    full = om.fit(om.Histories(dict(zip(histories.counts, resamples.T, strict=True))), Best(criterion, 0))
    np.testing.assert_allclose(chosen.repeat(resamples, 1)[0], full.missed, rtol=1e-3)


def test_a_model_with_no_estimate_is_passed_over():
    fit = om.fit(om.Histories({"100": 40, "010": 30, "001": 20, "110": 25, "111": 12}), Best(resamples=0))
    assert np.isfinite(fit.total)
    assert {"passed_over", "choice_ignored"} <= {note.kind for note in fit.notes}


def test_no_model_has_an_estimate():
    fit = om.fit(om.Histories({"100": 40, "010": 30, "001": 20}), Best(resamples=50))
    assert (fit.total, fit.interval()[1], fit.notes[0].kind) == (np.inf, np.inf, "no_estimate")


def test_stepwise_finds_planted_pairs():
    random = np.random.default_rng(0)
    rows = random.random((4000, 12)) < 0.12
    for source, copy in ((0, 1), (4, 11)):
        rows[:, copy] |= rows[:, source] & (random.random(4000) < 0.4)
    fit = om.fit(om.Histories.from_rows(rows[rows.any(axis=1)]), Best(resamples=100))
    assert fit.details["interactions"] == (("A", "B"), ("E", "L"))
    assert fit.interval(0.99)[0] < 4000 < fit.interval(0.99)[1]


def test_the_interval_holds_more_often_than_the_chosen_models_own():
    chances = np.exp(regression.design(3, LogLinear([(0, 1), (1, 2)])) @ [0, -1.2, -1.4, -1, 0.5, 0.5])
    tables = np.random.default_rng(0).multinomial(600, chances / chances.sum(), 200)[:, 1:]
    histories = om.Histories(dict(zip(regression.patterns(3)[1:], tables.T, strict=True)))
    naive, allowed = (om.fit(histories, Best(resamples=size)).interval() for size in (0, 200))
    held = [np.mean((low <= 600) & (high >= 600)) for low, high in (naive, allowed)]
    assert held[1] > held[0] + 0.1, held


def test_the_seed_alone_decides_the_draws():
    counts = RESULTS["tables"]["hepatitisA_taiwan"]
    first = om.fit(om.Histories(counts), Best(), workers=1).interval()
    assert om.fit(om.Histories(dict(reversed(counts.items()))), Best(), workers=3).interval() == first
    assert om.fit(om.Histories(counts), Best(seed=1)).interval() != first


def test_progress_is_announced():
    shares = []
    with _progress.watching(lambda task, share: shares.append(share)):
        om.fit(table("hepatitisA_taiwan"), Best())
    assert shares == sorted(shares)
    assert len(set(shares)) > 3


@pytest.mark.parametrize(
    "settings", [{"criterion": "BIC"}, {"resamples": -1}, {"resamples": 1.5}, {"seed": None}]
)
def test_bad_settings(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        Best(**settings)
