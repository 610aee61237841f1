import math
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import optimize

import omissions as om

INDEPENDENT = om.models.Independent()
LAKES = om.Histories({"10": [[163, 80], [39, 16]], "01": [[132, 80], [21, 15]], "11": [[57, 15], [33, 7]]})


def simulated(lists, chance, each, strata, replicates, seed=0):
    finds = np.array([bin(code).count("1") for code in range(1 << lists)])
    chances = chance**finds * (1 - chance) ** (lists - finds)
    counts = np.random.default_rng(seed).multinomial(each, chances, (replicates, strata))
    return om.Histories({f"{code:0{lists}b}": counts[..., code] for code in range(1, 1 << lists)})


@pytest.mark.filterwarnings("ignore:.* strata the lists share fewer")
@pytest.mark.parametrize(
    ("lists", "chance", "strata"), [(2, 0.2, 2), (2, 0.2, 20), (2, 0.2, 40), (2, 0.2, 100), (3, 0.2, 40)]
)
def test_the_total_covers_down_to_an_overlap_of_four(lists, chance, strata):
    histories = simulated(lists, chance, 10_000 // strata, strata, 3000)
    low, high = om.fit(histories, INDEPENDENT).sum(axis=1).interval(0.95)
    assert 0.93 <= np.mean((low <= 10_000) & (high >= 10_000)) < 0.99


def test_below_that_it_warns():
    with pytest.warns(RuntimeWarning, match="fewer than 4 items"):
        total = om.fit(simulated(2, 0.2, 50, 200, 1), INDEPENDENT).sum()
    assert "sparse_strata" in {note.kind for note in total.notes}


def test_large_strata_of_three_lists_add_up_to_darrochs_estimates():
    table = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
    sizes, found, scale = np.array([135, 122, 126]), 271, 1e6
    total = optimize.brentq(lambda n: 1 - found / n - np.prod(1 - sizes / n), 272, 1e4)
    variance = 1 / (1 / (total - found) + 2 / total - (1 / (total - sizes)).sum())
    strata = om.Histories({pattern: [count * scale, 2 * count * scale] for pattern, count in table.items()})
    result = om.fit(strata, INDEPENDENT).sum()
    assert (result.total, result.sd**2) == pytest.approx((3 * scale * total, 3 * scale * variance), rel=1e-6)


@pytest.mark.parametrize("model", [INDEPENDENT, None])
def test_one_stratum_is_its_own_total(model):
    result = om.fit(om.Histories({"10": [163], "01": [132], "11": [57]}), model)
    assert np.array_equal(result.sum().interval(), np.ravel(result.interval()))


@pytest.mark.parametrize("model", [INDEPENDENT, None])
def test_summing_in_steps_is_summing_at_once(model):
    result = pickle.loads(pickle.dumps(om.fit(LAKES, model)))
    assert result.sum(0).sum().interval() == result.sum(-1).sum(0).interval() == result.sum().interval()
    assert list(result.sum(1).found) == [527, 131]


def test_dimensions_are_summed_by_name():
    named = {key: xr.DataArray(counts, dims=["lake", "sex"]) for key, counts in LAKES.counts.items()}
    total = om.fit(om.Histories(named)).sum("sex").total
    assert total.dims == ("lake",)
    assert list(total.values) == list(om.fit(LAKES).sum(1).total)


def test_under_a_prior_the_total_is_the_convolution_of_the_strata():
    strata = om.Histories({"10": [39, 16], "01": [21, 15], "11": [33, 27]})
    result = om.fit(strata, om.models.Independent(prior=om.priors.Uniform(0, 300)))
    exact = np.convolve(*result.posterior.missed.pmf(np.arange(300)[:, None]).T).cumsum()
    # Three standard errors of 8,192 plain draws.
    assert result.sum().posterior.missed.cdf(np.arange(150)) == pytest.approx(exact[:150], abs=0.017)


@pytest.mark.filterwarnings("ignore:.* strata the lists share fewer")
@pytest.mark.parametrize(
    ("lists", "chance", "each", "strata"),
    [(3, 0.6, 10, 200), (3, 0.8, 10, 100), (4, 0.5, 15, 100), (5, 0.3, 20, 100)],
)
def test_small_strata_that_several_lists_find_well_add_up_without_bias(lists, chance, each, strata):
    histories = simulated(lists, chance, each, strata, 600)
    low, high = om.fit(histories, INDEPENDENT).sum(axis=1).interval(0.95)
    assert 0.93 <= np.mean((low <= each * strata) & (high >= each * strata)) < 0.99


@pytest.mark.parametrize("model", [om.models.LogLinear(), om.models.Huggins(), om.models.Jackknife()])
@pytest.mark.filterwarnings("ignore::omissions.UndefinedWarning")
def test_a_stratum_with_none_missed_leaves_the_total_an_interval(model):
    total = om.fit(om.Histories({"10": [163, 0], "01": [132, 0], "11": [57, 15]}), model).sum()
    low, high = total.interval()
    assert total.found <= low < total.total < high < np.inf


@pytest.mark.parametrize("model", [om.models.LogLinear(), om.models.BestLogLinear(), om.models.Schnabel()])
def test_one_stratum_is_its_own_total_and_notes_are_kept(model):
    counts = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
    alone, twice = (om.fit(om.Histories({w: [n] * k for w, n in counts.items()}), model) for k in (1, 2))
    np.testing.assert_array_equal(alone.sum().interval([0.5, 0.95]), alone.interval([0.5, 0.95]))
    kinds = {note.kind for note in twice.sum().notes}
    assert {note.kind for note in twice.notes} <= kinds
    assert ("narrow_total" in kinds) == (not isinstance(model, om.models.LogLinear))


def test_estimates_that_share_a_doubtful_ratio_warn_when_added():
    with pytest.warns(RuntimeWarning, match="too small"):
        om.estimate([177] * 3, 265, 171, dependence="calibrated").sum()
    assert om.estimate([177] * 3, 265, 171, dependence=2).sum().missed == pytest.approx(3 * 2 * 7 * 95 / 171)


EVERY_KIND = [
    *(om.models.Independent(search) for search in ("exhaustive", "mixed", "fixed")),
    om.models.Independent("fixed", om.priors.Uniform(0, 1e5)),
    *(om.models.Calibrated(search=search) for search in ("exhaustive", "fixed")),
    om.models.Pooled(),
    om.models.Pooled(dependence=None),
    om.models.LogLinear(),
    om.models.Jackknife(),
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("model", EVERY_KIND)
@pytest.mark.parametrize("other", [(50, 50, 0), (50, 0, 0), (400, 400, 2), (5, np.nan, 1)])
def test_a_sum_agrees_with_its_parts(model, other):
    counts = zip(("10", "01", "11"), zip((16_300, 13_200, 5700), other, strict=True), strict=True)
    each = om.fit(om.Histories(dict(counts)), model)
    total = each.sum()
    assert np.isfinite(total.total) == np.isfinite(each.total).all()
    assert ("no_total" in {note.kind for note in total.notes}) != np.isfinite(total.total)
    assert not total.interval()[0] < each.interval(0.999)[0].sum()


@pytest.mark.filterwarnings("ignore:.* strata the lists share fewer")
def test_raising_a_totals_lower_end_leaves_the_rest_as_it_was():
    each = om.fit(om.Histories({"10": [16_300, 100], "01": [13_200, 100], "11": [5700, 1]}), INDEPENDENT)
    # Chapman's estimates, with a quarter of his imaginary item split into lone finds.
    a, b, both = np.array([[16_300.25, 100.25], [13_200.25, 100.25], [5700.75, 1.75]])
    missed = a * b / both
    spread = np.sqrt(np.log1p((missed**2 * (1 / a + 1 / b + 1 / both)).sum() / missed.sum() ** 2))
    total = each.sum().posterior.missed
    assert total.ppf(0.025) == each.posterior.missed.ppf(0.001).sum()
    assert total.ppf([0.5, 0.975]) == pytest.approx(missed.sum() * np.exp([0, 1.96 * spread]), rel=1e-3)
    assert total.pmf(np.arange(100_000)).sum() == pytest.approx(1)
    narrowed = each.sum().given(om.checks.Limits(most=45_000)).posterior.missed
    assert narrowed.cdf(40_000) == pytest.approx(total.cdf(40_000) / total.cdf(45_000))


def test_imputations_that_differ_mostly_in_what_they_found_keep_a_plain_interval():
    imputed = om.Histories({"10": 5, "01": 5, "11": np.arange(90, 120)})
    each = om.fit(imputed, om.models.LogLinear())
    low, high = each.mix().interval()
    assert low < np.quantile(each.total, 0.2) < each.total.max() < high < 150


def test_a_stratum_with_no_posterior_leaves_no_total():
    with pytest.warns(om.UndefinedWarning):
        each = om.fit(
            om.Histories({"10": [163, 50], "01": [132, 50], "11": [57, 0]}), om.models.Independent("fixed")
        )
    with pytest.warns(RuntimeWarning):
        total = each.sum()
    assert each.total[0] == 742
    assert np.isnan([total.total, total.sd, *total.interval(), total.posterior.missed.cdf(9)]).all()


@pytest.mark.parametrize("model", [None, INDEPENDENT, om.models.LogLinear()])
def test_each_label_gets_the_total_of_its_own_strata(model):
    counts, labels = {key: np.ravel(each) for key, each in LAKES.counts.items()}, np.array(list("bcba"))
    each = om.fit(om.Histories(counts), model)
    totals = each.sum(by=labels)
    for place, label in enumerate("abc"):
        own = om.fit(om.Histories({key: each[labels == label] for key, each in counts.items()}), model).sum()
        assert np.array(totals.interval())[:, place] == pytest.approx(own.interval(), rel=1e-12)
    assert totals.sum().interval() == each.sum().interval()


def test_labels_along_one_axis_or_by_name():
    each = om.fit(LAKES)
    assert each.sum(0, by=[7, 7]).total.tolist() == each.sum(0).total[:, None].tolist()
    shores = {"shore": ("lake", ["west", "east"])}
    named = om.Histories({key: xr.DataArray(n, shores, ["lake", "sex"]) for key, n in LAKES.counts.items()})
    assert om.fit(named).sum(by="shore").found.sel(shore="east").values.tolist() == [93, 38]
    frame = pd.DataFrame({key: np.ravel(n) for key, n in LAKES.counts.items()}, list("wxyz"))
    sexes = pd.Series(list("mfmf"), frame.index)
    assert om.fit(om.Histories(dict(frame.items()))).sum(by=sexes).found.to_dict() == {"f": 213, "m": 445}
    with pytest.raises(ValueError, match=r"indexes .* differ"):
        om.fit(om.Histories(dict(frame.items()))).sum(by=sexes[::-1])


@pytest.mark.parametrize(
    ("by", "message"),
    [
        (["a"], "a label for each stratum"),
        (["a", np.nan], "no label"),
        ([1, np.nan], "no label"),
        ("x", "named 'x'"),
    ],
)
def test_labels_that_do_not_fit_are_refused(by, message):
    with pytest.raises(ValueError, match=message):
        om.fit(LAKES).sum(0, by=by)


@pytest.mark.parametrize("strata", [40, 3000])
def test_many_strata_under_a_prior_add_up_to_their_convolution(strata):
    histories = om.Histories({"10": np.tile([6, 2], strata // 2), "01": 5, "11": 9})
    result = om.fit(histories, om.models.Independent(prior=om.priors.Uniform(0, 60)))
    pair = np.fft.rfft(result.posterior.missed.pmf(np.arange(61)[:, None])[:, :2], 1 << 15, axis=0).prod(1)
    # Wine has no complex power.
    exact = np.fft.irfft(math.prod([pair] * (strata // 2))).cumsum()
    assert result.sum().posterior.missed.cdf(np.arange(1 << 15)) == pytest.approx(exact, abs=0.017)


def test_many_dependent_strata_under_a_prior_go_in_step():
    histories = om.Histories({"10": np.arange(100, 140).repeat(25), "01": 90, "11": 50})
    result = om.fit(histories, om.models.Calibrated(om.priors.Uniform(0, 5000)))
    total = result.sum()
    assert total.interval() == pytest.approx(np.sum(result.interval(), axis=1), rel=3e-3)
    assert "wide_total" in {note.kind for note in total.notes}
