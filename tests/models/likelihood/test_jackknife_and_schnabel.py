import itertools
from math import comb, factorial

import mpmath
import numpy as np
import pytest

import omissions as om
from omissions._data.occasions import SchnabelTable
from oracles.r_packages import RESULTS, label, table

Jackknife, Schnabel = om.models.Jackknife, om.models.Schnabel


@pytest.mark.parametrize("record", RESULTS["jackknife2"], ids=label)
def test_the_jackknife_agrees_with_spader(record):
    assert om.fit(om.Histories(record["histories"]), Jackknife(2)).interval() == pytest.approx(
        record["interval"], abs=0.051
    )


@pytest.mark.parametrize("order", range(1, 6))
def test_the_jackknife_is_that_of_leaving_lists_out(order):
    hares = table("snowshoe_hare")
    means = [
        np.mean([found_by(hares, kept) for kept in itertools.combinations(range(6), 6 - i)]) for i in range(6)
    ]
    total = sum((-1) ** i * comb(order, i) * (6 - i) ** order * means[i] for i in range(order + 1))
    assert om.fit(hares, Jackknife(order)).total == pytest.approx(total / factorial(order))


def found_by(histories, lists):
    return sum(count for pattern, count in histories.counts.items() if any(pattern[j] == "1" for j in lists))


def test_the_jackknife_is_never_below_the_number_found():
    fit = om.fit(om.Histories({"100": 1, "110": 30, "011": 30}), Jackknife(2))
    assert (fit.total, fit.interval()[0], fit.notes[0].kind) == (61, 61, "none_missed")
    assert np.isnan(fit.sd)


def test_the_jackknife_sets_no_upper_end_without_overlap():
    fit = om.fit(om.Histories({"10": 8, "01": 12}), Jackknife())
    assert (fit.total, fit.interval(), fit.notes[0].kind) == (30, (20, np.inf), "no_overlap")


@pytest.mark.parametrize("record", RESULTS["fsa_mrClosed"], ids=label)
def test_schnabel_agrees_with_fsa(record):
    added = np.subtract(record["released"], record["recaptured"])
    marked = tuple((np.cumsum(added) - added).tolist())
    inputs = [SchnabelTable(record["caught"], record["recaptured"], marked)]
    inputs += [table(record["id"])] if record["id"] in RESULTS["tables"] else []
    for histories in inputs:
        fit = om.fit(histories, Schnabel())
        expected = np.maximum([record["abundance"], record["low"], record["high"]], fit.found)
        assert [fit.total, *fit.interval()] == pytest.approx(expected, rel=1e-8)
        assert [note.kind for note in fit.notes] == ["below_found"] * (record["abundance"] < fit.found)


def test_few_recaptures_give_poisson_limits():
    low, high = om.fit(om.Histories({"10": 41, "01": 31, "11": 9}), Schnabel()).interval(0.9)
    assert float(mpmath.gammainc(10, 2000 / low - 1, regularized=True)) == pytest.approx(0.05)
    assert float(mpmath.gammainc(9, 0, 2000 / high - 1, regularized=True)) == pytest.approx(0.05)


def test_no_recaptures_leave_only_a_lower_end():
    fit = om.fit(om.Histories({"10": 40, "01": 30}), Schnabel())
    assert (fit.total, fit.notes[0].kind) == (np.inf, "no_estimate")
    assert fit.interval() == pytest.approx((1200 / (1 - np.log(0.025)), np.inf))


@pytest.mark.parametrize("order", [0, 6, 1.0, True, 4])
def test_bad_orders(order):
    with pytest.raises(ValueError, match="order"):
        om.fit(table("hepatitisA_taiwan"), Jackknife(order))
