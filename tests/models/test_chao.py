from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import omissions as om


@pytest.mark.parametrize(
    ("frequencies", "total"),
    [
        pytest.param((187, 56, 28), 479.14881, id="hepatitis A"),
        pytest.param((25, 22, 13, 5, 1, 2), 79.837121, id="snowshoe hares"),
        pytest.param((248, 188, 81, 18, 2), 667.859574, id="congenital anomalies"),
        pytest.param((17, 13, 8, 11, 12, 11, 18, 18), 117.725962, id="stakes"),
    ],
)
def test_matches_rcapture(frequencies, total):
    assert om.chao_lower_bound(frequencies).total == pytest.approx(total, abs=1e-6)


@pytest.mark.parametrize("frequencies", [(187, 56, 28), (1, 1), (0, 4, 2), (10**15, 1, 0, 0), (3, 10**15, 9)])
def test_sd_is_the_delta_methods(frequencies):
    """The frequencies and the number missed are independent Poisson counts."""
    with mp.workdps(80):
        k, once, twice = len(frequencies), *map(mp.mpf, frequencies[:2])

        def bound(f1, f2):
            return (k - 1) * f1**2 / (2 * k * f2)

        slopes = (mp.diff(bound, (once, twice), order) for order in ((1, 0), (0, 1)))
        variance = bound(once, twice) + mp.fdot((once, twice), (slope**2 for slope in slopes))
        expected = float(bound(once, twice)), float(mp.sqrt(variance))
    result = om.chao_lower_bound(frequencies)
    assert (result.missed, result.sd) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize("frequencies", [(12, 0, 0), (12, 0, 3, 1), (2, 0), (1, 0, 7), (10**15, 0, 0)])
def test_nothing_found_twice_takes_the_bias_corrected_form(frequencies):
    once, factor = frequencies[0], 1 - Fraction(1, len(frequencies))
    missed = factor * once * (once - 1) / 2
    total = sum(frequencies) + missed
    variance = missed + factor**2 * once * (2 * once - 1) ** 2 / 4 - factor**2 * once**4 / (4 * total)
    result = om.chao_lower_bound(frequencies)
    assert (result.missed, result.total, result.sd**2) == pytest.approx((missed, total, variance), rel=1e-14)


@pytest.mark.parametrize("frequencies", [(0, 0, 0), (0, 0, 5), (1, 0, 0)])
def test_no_sign_of_anything_missed(frequencies):
    result = om.chao_lower_bound(frequencies)
    assert repr((result.missed, result.total, result.sd)) == repr((0.0, float(sum(frequencies)), 0.0))


@pytest.mark.parametrize("dtype", [np.uint8, ">i2", np.float32, object])
def test_leading_axes_are_rows(dtype):
    table = np.array([[[200, 250, 100], [12, 0, 0]]], dtype)
    table.flags.writeable = False
    assert om.chao_lower_bound(table).total == pytest.approx(np.array([[550 + 160 / 3, 56]]), rel=1e-14)
    assert om.chao_lower_bound(table[:0]).sd.shape == (0, 2)


@pytest.mark.parametrize(
    "table",
    [
        [[6, 3, None], [6, 3, 1]],
        [[6, np.nan, 1], [6, 3, 1]],
        np.ma.masked_less([[6, 3, -9], [6, 3, 1]], 0),
    ],
)
def test_a_missing_frequency_blanks_its_row(table):
    result = om.chao_lower_bound(table)
    assert np.isnan([result.missed, result.total, result.sd]).tolist() == [[True, False]] * 3


@pytest.mark.parametrize(
    ("value", "rule"),
    [(-1, "cannot be negative"), (2.5, "whole number"), (np.inf, "finite"), (10**15 + 1, "exceed 1e15")],
)
def test_bad_frequency(value, rule):
    table = [[6, 3, 1], [6, 3, value], [-1, 0, 0]]
    with pytest.raises(om.InvalidCountsError, match=rf"index 1 \(frequencies=\[6, 3, {value}\]\).*{rule}"):
        om.chao_lower_bound(table)
    with pytest.raises(om.InvalidCountsError, match=rule) as caught:
        om.chao_lower_bound(table[1])
    assert caught.value.index == ()
    missed = om.chao_lower_bound(table, invalid="nan").missed
    assert missed == pytest.approx([4, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("name", "value"),
    [("frequencies", 5), ("frequencies", [5]), ("frequencies", []), ("invalid", "skip"), ("workers", 0)],
)
def test_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        om.chao_lower_bound(**{"frequencies": [6, 3, 1], name: value})


def test_threads_change_neither_the_answer_nor_the_row_that_is_refused():
    table = np.tile([187, 56, 28], (200_000, 1))
    assert om.chao_lower_bound(table, workers=3).missed == pytest.approx(187**2 / (3 * 56), rel=1e-15)
    table[[150_000, 70_001], 2] = -1
    with pytest.raises(om.InvalidCountsError, match="at index 70001 "):
        om.chao_lower_bound(table, workers=3)


def test_a_tally_with_no_searchers_is_pointed_to_frequencies():
    with pytest.warns(UserWarning, match=r"fit\(Frequencies"):
        bound = om.chao_lower_bound([1645, 183, 37, 13, 1, 1])
    assert bound.total == pytest.approx(1880 + 5 / 6 * 1645**2 / 366)
