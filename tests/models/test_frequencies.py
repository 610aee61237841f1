"""Frequencies, their models and their extrapolation.

The figures are those of iNEXT 3.0.1 and singleRcapture 0.2.3, for data sets that come with them.
"""

import itertools
import pickle
from collections import Counter
from fractions import Fraction
from math import comb

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

import omissions as om
from benchmarks.calibration.cases import unseen
from benchmarks.calibration.one_more_list import measure
from omissions._models.extrapolate import held
from omissions.models import Chao, ZeroTruncated

ARRESTS = {1: 1645, 2: 183, 3: 37, 4: 13, 5: 1, 6: 1}
CHOLERA = {1: 32, 2: 16, 3: 6, 4: 1}
SPIDERS = om.Frequencies({1: 12, 2: 4, 4: 1, 6: 2, 8: 1, 9: 1, 15: 2, 17: 1, 22: 1, 46: 1})
HARES = om.Frequencies([25, 22, 13, 5, 1, 2], occasions=6)
HEPATITIS = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})


def kinds(result):
    return [note.kind for note in result.notes]


@pytest.mark.parametrize(
    ("data", "expected"),
    [(SPIDERS, (43.893, 14.306, 30.511, 96.971)), (HARES, (79.837, 6.374, 72.403, 99.823))],
)
def test_chao_is_the_default_and_matches_inext(data, expected):
    fit = om.fit(data)
    assert (fit.total, fit.sd, *fit.interval()) == pytest.approx(expected, abs=5e-4)


def test_chao_of_histories_is_that_of_their_frequencies():
    assert om.fit(HEPATITIS, Chao()).missed == pytest.approx(2 / 3 * 187**2 / (2 * 56), rel=1e-14)


def test_a_bound_of_none_missed_does_not_claim_certainty():
    fit = om.fit(om.Frequencies({2: 10, 3: 5}))
    low, high = fit.interval()
    assert (fit.total, low, kinds(fit)) == (15, 15, ["none_missed"])
    assert high > 16


@pytest.mark.parametrize(
    ("counts", "family", "total", "variance", "ends", "log_likelihood"),
    [
        (ARRESTS, "poisson", 7079.92814953, 133774.0999913, (6411.05744001, 7847.53696423), -901.951907056),
        (ARRESTS, "geometric", 13468.1967213, 594728.927619, (12052.5899411, 15080.7978331), -883.209913138),
        (CHOLERA, "poisson", 88.4611797774, 131.733162214, (72.404095499, 119.332590692), -54.7776833506),
        (CHOLERA, "geometric", 152.580645161, 750.995267027, (111.863899431, 222.452151637), -56.216938951),
    ],
)
def test_zero_truncated_matches_singlercapture(counts, family, total, variance, ends, log_likelihood):
    fit = om.fit(om.Frequencies(counts), ZeroTruncated(family))
    expected = total, variance, *ends, 2 - 2 * log_likelihood
    assert (fit.total, fit.sd**2, *fit.interval(), fit.aic) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("counts", [{1: 10**14, 2: 1}, {1: 5, 2: 3}, {2: 9, 3: 1}, {1: 1, 40: 3}, {600: 1}])
def test_the_poisson_mean_solves_its_equation(counts):
    with mp.workdps(60):
        target = mp.mpf(sum(times * count for times, count in counts.items())) / sum(counts.values())
        mean = target + mp.lambertw(-target * mp.exp(-target))
        missed = float(sum(counts.values()) / mp.expm1(mean))
    assert om.fit(om.Frequencies(counts), ZeroTruncated()).missed == pytest.approx(missed, rel=1e-11, abs=0)


@pytest.mark.parametrize("family", ["poisson", "geometric"])
def test_tables_without_an_estimate_say_why(family):
    fit = om.fit(
        om.Frequencies({1: [7, 0, np.nan, 20], 2: [0, 0, 1, 12], 3: [0, 0, 1, 5]}), ZeroTruncated(family)
    )
    assert fit.missed[:3] == pytest.approx([np.inf, np.nan, np.nan], nan_ok=True)
    assert {"no_estimate", "nothing_found"} <= set(kinds(fit))


def test_a_distribution_that_fits_badly_says_so():
    assert kinds(om.fit(om.Frequencies(ARRESTS), ZeroTruncated())) == ["poor_fit"]
    assert kinds(om.fit(om.Frequencies(CHOLERA), ZeroTruncated())) == []
    assert "limited_occasions" in kinds(om.fit(HARES, ZeroTruncated()))


def test_every_way_of_giving_the_counts():
    each = [1] * 32 + [4] + [3] * 6 + [2] * 16
    ways = [[32, 16, 6, 1], Counter(each), pd.Series(each).value_counts(), {"0": 0} | CHOLERA]
    assert all(om.Frequencies(way) == om.Frequencies(CHOLERA) for way in ways)
    assert om.Frequencies(np.array([[32, 16], [5, 1]])).effort.tolist() == [64, 7]
    assert repr(HARES) == "Frequencies({1: 25, 2: 22, 3: 13, 4: 5, 5: 1, 6: 2}, occasions=6)"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({0: 3, 1: 5},), "seen 0 times"),
        ((pd.Series([5, 3]),), "seen 0 times"),
        (({1.5: 3},), "no number of times"),
        (({"oak": 3},), "Counter"),
        (({1: 3, "1": 2},), "given twice"),
        (({1: -3},), r"\(1: -3\).*negative"),
        (({1: 3, 2: 0.5},), "whole number"),
        (({1: 3, 4: 1}, 3), "4 times on 3 occasions"),
        (({1: 3}, 1), "occasions must"),
        (({10**9: 10**9},), "sightings cannot exceed"),
        (((np.ones(2), np.ones(2)),), "which array"),
        ((5,), "must map"),
    ],
)
def test_bad_frequencies_are_refused(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        om.Frequencies(*arguments)


def test_labels_laziness_and_bad_rows():
    da = pytest.importorskip("dask.array")
    table = pd.DataFrame({1: [25, 12], 2: [22, 4]}, index=["north", "south"])
    expected = om.extrapolate(om.Frequencies({1: 12, 2: 4}), 100)
    labelled = om.extrapolate(om.Frequencies(table), 100)
    assert (labelled.found["south"], labelled.interval()[1]["south"]) == (
        expected.found,
        expected.interval()[1],
    )
    lazy = om.Frequencies({1: da.from_array(np.array([25, 12]), 1), 2: np.array([22, 4])})
    assert om.extrapolate(lazy, 100).found.compute()[1] == expected.found
    assert om.fit(lazy).missed.compute()[1] == pytest.approx(19 / 20 * 144 / 8)
    bad = om.Frequencies({1: [12, -1], 2: 4})
    with pytest.raises(om.InvalidCountsError, match="at index 1"):
        om.extrapolate(bad, 100)
    assert np.isnan(om.extrapolate(bad, [[5], [100]], invalid="nan").found).tolist() == [[False, True]] * 2
    assert pickle.loads(pickle.dumps(expected)).interval() == expected.interval()


@pytest.mark.parametrize(
    ("data", "efforts", "expected"),
    [
        (SPIDERS, [84, 168, 169, 336, 840], [18.912359712, 26, 26.071144561, 34.730733446, 42.662742694]),
        (HARES, [3, 6, 7, 12, 30], [50.45, 68, 71.081854043, 77.89897764, 79.828613643]),
    ],
)
def test_the_curve_matches_inext(data, efforts, expected):
    curve = om.extrapolate(data, efforts)
    low, high = curve.interval()
    assert curve.found == pytest.approx(expected, rel=1e-10)
    assert ((low <= curve.found) & (curve.found <= high)).all()
    assert low[1] == high[1] == low[2] == data.found < high[2]
    assert kinds(curve) == ["far_extrapolation"]


def test_the_curve_runs_from_nothing_to_the_bound():
    curve = om.extrapolate(SPIDERS, [0, 1, np.inf, np.nan])
    assert curve.found == pytest.approx([0, 1, om.fit(SPIDERS).total, np.nan], nan_ok=True)
    assert curve.interval()[1][:3] == pytest.approx([0, 1, 97], rel=0.03)


def test_fewer_lists_find_the_mean_of_every_choice():
    pairs = [HEPATITIS.select(pair).found for pair in itertools.combinations(range(3), 2)]
    assert om.extrapolate(HEPATITIS, [1, 2]).found == pytest.approx(
        [np.mean(HEPATITIS.sizes), np.mean(pairs)]
    )


@pytest.mark.parametrize("kept", [3, 10**6, 10**11, 10**12])
def test_less_effort_is_exact_with_a_million_million_sightings(kept):
    counts = {1: 10**12, 2: 10**9, 30: 10**6}
    effort = sum(times * count for times, count in counts.items())
    found = sum(
        count * (1 - Fraction(comb(effort - kept, k), comb(effort, k))) for k, count in counts.items()
    )
    assert om.extrapolate(om.Frequencies(counts), kept).found == pytest.approx(float(found), rel=1e-12)


def test_one_sighting_finds_one_item_however_many_there_were():
    one = om.extrapolate(om.Frequencies({1: 10**13, 2: 10**12, 500: 10**9}), 1)
    assert one.found == pytest.approx(1, rel=1e-12)
    assert one.interval() == (1, 1)


@pytest.mark.parametrize("counts", [{1: 1645, 2: 183, 3: 37, 4: 13}, {1: 40, 2: 25, 5: 30, 60: 4}])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_interval_for_fewer_sightings_is_that_of_random_choices(counts, share):
    times = np.repeat(list(counts), list(counts.values()))
    kept = round(share * times.sum())
    draws = np.random.default_rng(0).multivariate_hypergeometric(times, kept, 500, method="count")
    expected = np.quantile(np.count_nonzero(draws, axis=1), [0.025, 0.975])
    assert om.extrapolate(om.Frequencies(counts), kept).interval() == pytest.approx(expected, abs=2.5)


def test_the_interval_holds_what_a_second_campaign_finds():
    rng = np.random.default_rng(1)
    rates = rng.gamma(2, 0.5, (1000, 300))
    first, second = rng.poisson(rates), rng.poisson(rates)
    data = om.Frequencies({times: (first == times).sum(axis=1) for times in range(1, first.max() + 1)})
    low, high = om.extrapolate(data, 2 * data.effort).interval()
    found = (first + second > 0).sum(axis=1)
    assert 0.92 < np.mean((low <= found) & (found <= high)) < 0.99


def test_the_share_that_reports_quote_is_the_measured_one():
    for lists, chosen in [(2, lambda case: case.lists == 3), (3, lambda case: case.lists > 3)]:
        assert held(lists) == round(measure(list(filter(chosen, unseen())))[0], 2)


def test_what_cannot_be_extrapolated():
    with pytest.raises(ValueError, match="negative"):
        om.extrapolate(HARES, -1)
    with pytest.raises(TypeError, match="Frequencies or Histories"):
        om.extrapolate(om.Removals([7, 3]), 3)


def test_the_plot_draws_the_curve():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = om.extrapolate(HARES, 12).plot(figure.add_subplot())
    assert ax.lines[1].get_xydata()[[0, -1]].ravel() == pytest.approx([6, 68, 12, 77.89897764])
    assert ax.get_xlabel() == "Occasions"
    with pytest.raises(ValueError, match="one table"):
        om.extrapolate(om.Frequencies({1: [3, 4], 2: 1}), 9).plot(ax)
