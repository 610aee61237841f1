import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import omissions as om
from benchmarks.calibration import screenings, stopping
from omissions._models.stopping.forecast import FITTED
from oracles import draws

LABELS = [1, 1, 0, 1, 0, 0] * 6 + [0] * 20 + [1] + [0] * 43


@pytest.mark.parametrize("recall", [Fraction(19, 20), Fraction(4, 5), 1])
def test_the_p_value_is_exact(recall):
    rng = np.random.default_rng(22)
    for read in rng.integers(1, 70, 40):
        labels = (rng.random(read) < np.linspace(rng.random(), 0, read)).astype(int).tolist()
        records = int(read + rng.integers(0, 40))
        exact = draws.p_value(labels, records, recall)
        assert om.stopping(labels, records, float(recall)).p_value == pytest.approx(float(exact), rel=1e-12)


def test_the_p_value_stops_where_buscarpy_did():
    # It gives NaN where too few records are left to break the target, and so reads the last one.
    assert max(abs(stopping.by_p_value(each) - each.peers["buscar"]) for each in screenings.load()) <= 1


@pytest.mark.parametrize("records", [104, 1000])
def test_the_posterior_is_the_stated_formula(records):
    signs = np.log([np.e, 1.5, 0.5, 19.5, 100 / records, 1 - 100 / records])
    z, unread = np.linspace(-12, 12, 2001), np.arange(records - 99)
    mass = stats.poisson.pmf(unread[:, None], np.exp(signs @ FITTED.coefficients + FITTED.sd * z)) @ np.exp(
        -z * z / 2
    )
    result = om.stopping(LABELS, records)
    assert result.posterior.found == 19
    assert result.posterior.missed.pmf(unread) == pytest.approx(mass / mass.sum(), rel=1e-6)
    assert result.posterior.missed.sf(unread[-1]) == 0
    assert result.stop == (mass[2:].sum() / mass.sum() < FITTED.caution * 0.05)


def test_with_nothing_left_to_read_it_stops():
    result = om.stopping(LABELS, len(LABELS))
    assert (result.stop, result.p_value, result.recheck) == (True, 0, 0)
    assert result.posterior.missed.interval(0.95) == (0, 0)


@pytest.mark.parametrize("labels", [[0], [1], [0] * 500])
def test_it_does_not_stop_for_want_of_finds(labels):
    result = om.stopping(labels, 1000)
    assert (result.stop, result.notes[0].kind) == (False, "few_found")


def test_the_recheck_is_the_least_that_gives_a_guarantee():
    size = om.stopping(LABELS, 160).recheck
    assert draws.at_most(0, 2, 60, size) <= Fraction(1, 20) < draws.at_most(0, 2, 60, size - 1)


def test_labels_that_look_sorted_get_a_note():
    assert [note.kind for note in om.stopping(sorted(LABELS, reverse=True), 500).notes] == ["sorted_by_label"]
    assert om.stopping(LABELS, 500).notes == ()


def test_it_takes_a_series_and_pickles():
    result = om.stopping(pd.Series(LABELS, dtype=bool), 500)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(om.stopping(LABELS, 500))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, -1, 0], 9), "not -1 at index 1"),
        (([1, None], 9), "not nan at index 1"),
        (([], 9), "one or more records"),
        (([1, 0], 1), "at least the 2 read"),
        (([1, 0], 9.5), "whole number"),
        (([1, 0], 9, 95), "recall must be"),
        (([1, 0], 9, 0.95, [0.9, 0.95]), "level must be one number"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        om.stopping(*arguments)


def test_the_shipped_numbers_are_those_that_the_screenings_give():
    fitted = stopping.fit(screenings.load())
    assert np.hstack(fitted) == pytest.approx(np.hstack(FITTED), abs=0.6 * 10**-stopping.DECIMALS)
