"""`models.Pooled`, against simulations whose truth is known and its formulas worked the slow way."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import omissions as om
from omissions._models.model_spellings import naming, parse_model
from omissions._models.pooled import learning
from omissions._models.pooled.population import Population, design
from omissions._progress import watching

POOLED, ALONE = om.models.Pooled(dependence=None), om.models.Independent()
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
POPULATION = Population(
    np.array([2.3, -0.9, -1.1]), np.array([[0.7, 0, 0], [-0.2, 0.4, 0], [-0.2, 0.2, 0.3]])
)


def searched(totals, chances, seed=0):
    """`chances` has a row for each stratum, and a column for each list."""
    finds = design(chances.shape[-1])[:, 1:].astype(int)
    shares = np.where(finds, chances[..., None, :], 1 - chances[..., None, :]).prod(-1)
    counts = np.random.default_rng(seed).multinomial(totals, shares)
    return om.Histories({"".join(map(str, row)): counts[:, code] for code, row in enumerate(finds) if code})


def small_areas(strata, lists=2, seed=0):
    rng = np.random.default_rng([seed, 1])
    totals = rng.poisson(rng.gamma(3, 6, strata))
    return totals, searched(totals, rng.beta(6, 9 * lists, (strata, lists)), seed)


def kinds(fit):
    return {note.kind for note in fit.notes}


@pytest.mark.parametrize("counts", [(0, 0, 0), (5, 0, 0), (4, 3, 1), (40, 25, 12)])
def test_a_stratum_is_near_its_exact_posterior(counts):
    nodes, weights = special.roots_hermitenorm(60)
    grid = np.stack(np.meshgrid(nodes, nodes, nodes), -1).reshape(-1, 3)
    logs = (POPULATION.mean + grid @ POPULATION.root.T) @ design(2).T
    mass = np.einsum("i,j,k", *[weights] * 3).ravel() * np.exp(
        logs[:, 1:] @ counts - np.exp(logs[:, 1:]).sum(1)
    )
    mean = np.average(logs[:, 0], weights=mass)
    variance = np.average((logs[:, 0] - mean) ** 2, weights=mass)
    rates = POPULATION.rates(np.array([counts], float), 1)
    assert rates.centre[0] == pytest.approx(mean, abs=0.02 * variance**0.5)
    assert rates.variance[0] == pytest.approx(variance, rel=0.03)


def test_the_bound_is_the_highest_that_any_normal_reaches():
    counts, patterns, lower = np.array([4.0, 0, 2]), design(2)[1:], np.tril_indices(3)

    def minus_bound(x):
        root = np.zeros((3, 3))
        root[lower] = x[3:]
        means = patterns @ (POPULATION.mean + POPULATION.root @ x[:3])
        variances = np.square(patterns @ POPULATION.root @ root).sum(1)
        fit = counts @ means - np.exp(means + variances / 2).sum()
        return (x @ x - 3) / 2 - np.linalg.slogdet(root)[1] - fit

    best = optimize.minimize(minus_bound, np.r_[np.zeros(3), np.eye(3)[lower]], tol=1e-10)
    constant = (counts - special.xlogy(counts, counts)).sum()
    bound = POPULATION.evidence(counts[None], np.ones(1), 1).log_likelihood
    assert bound == pytest.approx(constant - best.fun, abs=1e-8)


@pytest.mark.parametrize("lists", [2, 3])
def test_slope_and_curvature_are_those_of_the_log_posterior(lists):
    rng = np.random.default_rng(lists)
    counts = rng.poisson(2, (20, (1 << lists) - 1)).astype(float)
    population = Population(rng.normal(0, 0.5, lists + 1), np.tril(rng.uniform(0.2, 0.5, (lists + 1,) * 2)))

    def at(step):
        moved = population.moved(step)
        return learning._with_prior(moved, moved.evidence(counts, np.ones(20), 1))

    here = at(np.zeros(population.terms))
    for step in 1e-3 * rng.normal(size=(4, population.terms)):
        ahead, behind = at(step).log_likelihood, at(-step).log_likelihood
        assert (ahead - behind) / 2 == pytest.approx(here.score @ step, rel=1e-4)
        assert 2 * here.log_likelihood - ahead - behind == pytest.approx(
            step @ here.information @ step, rel=1e-3
        )


def test_it_recovers_the_population_that_made_the_counts():
    rng = np.random.default_rng(3)
    strata = POPULATION.mean + rng.normal(size=(20_000, 3)) @ POPULATION.root.T
    missed, *counts = rng.poisson(np.exp(strata @ design(2).T)).T
    fit = om.fit(om.Histories(dict(zip(("10", "01", "11"), counts, strict=True))), POOLED)
    assert fit.details["mean"] == pytest.approx(POPULATION.mean, abs=0.04)
    assert fit.details["covariance"] == pytest.approx(POPULATION.root @ POPULATION.root.T, abs=0.05)
    assert fit.sum().missed == pytest.approx(missed.sum(), rel=0.04)
    assert (fit.details["converged"], fit.notes) == (True, ())


@pytest.mark.parametrize("lists", [2, 3])
def test_small_strata_gain_and_their_intervals_hold(lists):
    totals, histories = small_areas(1500, lists)
    fit = om.fit(histories, POOLED)
    low, high = fit.interval()
    assert np.mean((low <= totals) & (totals <= high)) > 0.94
    alone = om.fit(histories, om.models.Independent(prior=om.priors.Uniform(0, 500)) if lists > 2 else ALONE)
    pooled_error, own_error = (np.mean(np.log((each.total + 1) / (totals + 1)) ** 2) for each in (fit, alone))
    assert pooled_error < 0.7**2 * own_error


@pytest.mark.parametrize("strata", [4, 30, 300])
def test_the_total_holds_with_few_strata_or_many(strata):
    held = []
    for seed in range(40):
        totals, histories = small_areas(strata, seed=seed)
        low, high = om.fit(histories, POOLED).sum().interval()
        held.append(low <= totals.sum() <= high)
    assert sum(held) >= 36


def test_an_overlap_of_one_in_each_stratum_leaves_the_total_unbiased():
    histories = searched(np.full(100_000, 25), np.full((100_000, 2), 0.2))
    low, high = om.fit(histories, POOLED).sum().interval()
    assert 2.4e6 < low < 2.5e6 < high < 2.6e6
    with pytest.warns(RuntimeWarning) as caught:
        total = om.fit(histories).sum()
    assert any("has none" in str(each.message) and "Pooled" in str(each.message) for each in caught)
    assert all("Pooled" in note for note in total.notes)


@pytest.mark.parametrize(("pooled", "alone"), [(POOLED, ALONE), (om.models.Pooled(), om.models.Calibrated())])
@pytest.mark.parametrize("lists", [2, 3])
def test_large_strata_keep_their_own_answers(pooled, alone, lists):
    rng = np.random.default_rng(lists)
    histories = searched(rng.integers(20_000, 200_000, 12), rng.uniform(0.2, 0.6, (12, lists)))
    ours, theirs = om.fit(histories, pooled), om.fit(histories, alone)
    for one, other in ((ours, theirs), (ours.sum(), theirs.sum())):
        low, high = other.interval()
        assert (abs(np.array(one.interval()) - [low, high]) < 0.05 * (high - low)).all()


@pytest.mark.parametrize("city", [(900, 900, 100), (40, 40, 400)])
def test_a_large_stratum_unlike_the_rest_keeps_its_own_answer(city):
    villages = searched(np.full(5000, 20), np.full((5000, 2), 0.4)).counts
    counts = {key: np.r_[own, villages[key]] for key, own in zip(("10", "01", "11"), city, strict=True)}
    pooled = np.array(om.fit(om.Histories(counts), POOLED).interval())[:, 0]
    low, high = om.posterior(city[0] + city[2], city[1] + city[2], city[2]).total.interval()
    assert pooled == pytest.approx([low, high], abs=0.1 * (high - low))


def test_an_empty_stratum_beside_a_huge_one_hardly_moves_the_total():
    histories = om.Histories({"10": [4e8, 2, 0, 1], "01": [3e8, 1, 0, 0], "11": [1e8, 0, 0, 1]})
    total = om.fit(histories, POOLED).sum()
    low, high = total.interval()
    assert 1.99e9 < low < 2e9 < high < 2.01e9
    assert total.total == pytest.approx(2e9, rel=1e-6)


def test_the_shared_dependence_does_not_average_out():
    histories = small_areas(3000)[1]
    plain = om.fit(histories, POOLED).sum().missed
    assert om.fit(histories, om.models.Pooled(3)).sum().missed == pytest.approx(3 * plain, rel=1e-3)
    doubtful = om.fit(histories, om.models.Pooled(om.priors.LogNormal(2, 0.5))).sum().posterior.missed
    assert doubtful.interval() == pytest.approx(2 * plain * np.exp([-0.98, 0.98]), rel=0.01)


def test_every_stratum_has_a_posterior_but_one_with_a_missing_count():
    counts = {"10": [9, 4, 0, 0, 7, np.nan], "01": [6, 5, 3, 0, 8, 1], "11": [3, 0, 0, 0, 4, 1]}
    fit = om.fit(om.Histories(counts), om.models.Pooled())
    assert list(np.isfinite(fit.sd)) == [True] * 5 + [False]
    assert (fit.details["strata"], fit.details["empty_strata"]) == (5, 1)
    assert np.isnan(fit.sum().total)
    assert "no_total" in kinds(fit.sum())
    assert np.isfinite(fit.sum(by=[0, 0, 0, 0, 0, 1]).total[0])


def test_the_order_of_the_strata_and_the_number_of_threads_change_nothing():
    histories = small_areas(3000, 3)[1]
    fit = om.fit(histories, POOLED, workers=1)
    assert np.array_equal(pickle.loads(pickle.dumps(om.fit(histories, POOLED, workers=3))).sd, fit.sd)
    backwards = om.Histories({pattern: counts[::-1] for pattern, counts in histories.counts.items()})
    assert om.fit(backwards, POOLED).sd[::-1] == pytest.approx(fit.sd, rel=1e-6)


def test_a_lazy_table_is_fitted_and_added_up_a_block_at_a_time(monkeypatch):
    counts = {pattern: each.reshape(90, 100) for pattern, each in small_areas(9000)[1].counts.items()}
    expected, checked, sizes = om.fit(om.Histories(counts), om.models.Pooled()), om.Histories._checked, []

    def spy(self, invalid):
        sizes.append((tables := checked(self, invalid)).usable.size)
        return tables

    monkeypatch.setattr(om.Histories, "_checked", spy)
    lazy = om.Histories({pattern: da.from_array(each, (45, 60)) for pattern, each in counts.items()})
    fit = om.fit(lazy, om.models.Pooled())
    assert isinstance(fit.total, da.Array)
    assert fit.sd.compute() == pytest.approx(expected.sd, rel=1e-9)
    assert fit.sum(0).sd == pytest.approx(expected.sum(0).sd, rel=1e-9)
    assert fit.sum(0).sum().interval() == expected.sum().interval()
    assert (fit.notes, fit.details["strata"]) == (expected.notes, 9000)
    assert max(sizes) == 45 * 60


def test_labels_are_kept():
    counts = {pattern: pd.Series(each, list("abcd")) for pattern, each in small_areas(4)[1].counts.items()}
    assert list(om.fit(om.Histories(counts), POOLED).total.index) == list("abcd")


def test_it_says_when_it_has_not_converged(monkeypatch):
    monkeypatch.setattr(learning, "MOST_PASSES", 2)
    with pytest.warns(om.ConvergenceWarning, match="did not converge"):
        fit = om.fit(small_areas(500)[1], POOLED)
    assert not fit.details["converged"]
    assert "not_converged" in kinds(fit.sum())


def test_it_says_how_far_it_has_come():
    shares = []
    with watching(lambda _, share: shares.append(share)):
        om.fit(small_areas(500)[1], POOLED)
    assert len(shares) > 2
    assert 0 <= shares[0] < shares[1] < shares[-1] < 1


def test_notes_on_strata_that_pooling_cannot_mend():
    totals, rng = np.full(3000, 20), np.random.default_rng(0)
    two_kinds = searched(totals, rng.choice([0.1, 0.45], (3000, 1)) * np.ones(2))
    assert kinds(om.fit(two_kinds, POOLED)) == {"hard_strata"}
    assert "no_overlap" in kinds(om.fit(om.Histories({"10": [3, 5], "01": [4, 4]}), POOLED))
    tiny = searched(rng.poisson(4, 3000), np.full((3000, 2), 0.3))
    without = om.Histories({pattern: each[tiny.found > 0] for pattern, each in tiny.counts.items()})
    assert kinds(om.fit(tiny, POOLED)) == set()
    assert "no_empty_strata" in kinds(om.fit(without, POOLED))
    with pytest.warns(om.UndefinedWarning, match="Only one list"):
        assert np.isnan(om.fit(om.Histories({"10": [3, 5]}), POOLED).total).all()


def test_empty_lists_are_left_out_and_too_many_are_merged():
    totals, histories = small_areas(60, 8)
    fit = om.fit(histories, POOLED)
    low, high = fit.sum().interval()
    assert (len(fit.details["lists"]), low < totals.sum() < high) == (6, True)
    assert "merged_lists" in kinds(fit)
    two = small_areas(60)[1]
    three = om.fit(
        om.Histories({f"0{pattern}": each for pattern, each in two.counts.items()}), om.models.Pooled()
    )
    assert three.sd == pytest.approx(om.fit(two, om.models.Pooled()).sd)
    assert "empty_list" in kinds(three)


def test_huge_counts_beside_small_ones():
    histories = om.Histories({"10": [3, 1e12, 0, 1], "01": [3, 4e11, 0, 2], "11": [1, 1e10, 0, 3e14]})
    fit = om.fit(histories, POOLED)
    assert fit.details["converged"]
    assert fit.missed[1] == pytest.approx(4e13, rel=1e-6)
    assert fit.sum().interval()[0] > fit.found.sum() + 3.99e13


def test_a_dependence_that_it_cannot_use_is_refused():
    with pytest.raises(ValueError, match="dependence must be"):
        om.models.Pooled("strong")
    with pytest.raises(ValueError, match="an odds ratio is for two lists"):
        om.fit(om.Histories(HEPATITIS), om.models.Pooled(2))


@pytest.mark.parametrize("model", [om.models.Pooled(), POOLED, om.models.Pooled(2)])
def test_the_command_can_spell_it(model):
    assert parse_model(naming(model)[0]) == model
