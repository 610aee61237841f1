"""`Fit.given`."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import omissions as om

SEXES = {"10": [163, 80], "01": [132, 80], "11": [57, 15]}
SAMPLE = om.checks.Sample(size=20, found=9)
MODELS = [om.models.Calibrated(), om.models.Independent(), om.models.Pooled()]


@pytest.mark.parametrize("model", MODELS)
def test_a_check_on_a_total_applies_to_that_total(model):
    total, missed = om.fit(om.Histories(SEXES), model).sum(), np.arange(12_000)
    weights = total.posterior.missed.pmf(missed) * stats.hypergeom.pmf(9, 527 + missed, 527, 20)
    after = total.given(SAMPLE)
    assert after.posterior.missed.cdf(800) == pytest.approx(weights[:801].sum() / weights.sum(), rel=1e-6)
    assert (after.model, after.sum().interval()) == (model, after.interval())


@pytest.mark.parametrize("model", MODELS)
def test_a_sum_keeps_the_checks_on_its_parts(model):
    each = om.fit(om.Histories(SEXES), model)
    for parts in (each, each.sum(by=["male", "female"])):
        assert parts.given(om.checks.Limits(least=400, most=410)).sum().posterior.missed.cdf(
            [799, 820]
        ).tolist() == [0, 1]


def test_notes_carry_through():
    close = om.fit(om.Histories({"10": [6, 6], "01": 94, "11": 171}), om.models.Independent())
    after = close.given(om.checks.Sample(size=40, found=10))
    assert "surprising_check" in {note.kind for note in after.notes} & {
        note.kind for note in after.sum().notes
    }
    review = om.fit(om.Histories({"10": 6, "01": 94, "11": 171}))
    assert review.notes
    assert review.given(om.checks.Limits(most=500)).notes == review.notes


def test_labelled_and_lazy_fits():
    sizes, index = np.array([10, 30]), ["male", "female"]
    expected = om.fit(om.Histories(SEXES)).given(om.checks.Sample(size=sizes, found=5)).total
    named = om.fit(om.Histories({key: pd.Series(each, index) for key, each in SEXES.items()}))
    total = named.given(om.checks.Sample(size=pd.Series(sizes, index), found=5)).total
    assert total.to_dict() == dict(zip(index, expected, strict=True))
    lazy = om.fit(om.Histories({key: da.from_array(each, 1) for key, each in SEXES.items()}))
    assert list(lazy.given(om.checks.Sample(size=sizes, found=5)).total.compute()) == list(expected)


def test_an_impossible_check_is_an_error_unless_the_fit_was_told_otherwise():
    impossible = om.checks.Sample(size=600, found=600)
    with pytest.raises(om.InvalidCountsError):
        om.fit(om.Histories(SEXES)).sum().given(impossible)
    assert np.isnan(om.fit(om.Histories(SEXES), invalid="nan").sum().given(impossible).total)


def test_a_fit_with_no_posterior_refuses():
    with pytest.raises(ValueError, match="LogLinear has none"):
        om.fit(om.Histories(SEXES), om.models.LogLinear()).given(SAMPLE)
