"""`Fit.mix`, against sums over the parts' own probabilities."""

import pickle

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import omissions as om

INDEPENDENT = om.models.Independent()
# Three ways to match the same two lists, each of which finds a different number.
MATCHINGS = om.Histories({"10": [30, 24, 18], "01": [25, 19, 13], "11": [30, 36, 42]})
TOTALS = np.arange(3000.0)


def chances(fit):
    return fit.posterior.total.pmf(TOTALS[:, None]).mean(axis=1)


def test_the_total_is_the_equal_mixture():
    each = om.fit(MATCHINGS, INDEPENDENT)
    mixed, exact = pickle.loads(pickle.dumps(each.mix())), stats.rv_discrete(values=(TOTALS, chances(each)))
    total, levels = mixed.posterior.total, [1e-6, 0.025, 0.5, 0.975]
    assert total.pmf(TOTALS[:200]) == pytest.approx(exact.pk[:200], rel=1e-12)
    assert list(total.ppf(levels)) == list(exact.ppf(levels))
    assert list(total.isf(levels)) == list(exact.isf(levels))
    assert (total.mean(), total.var(), total.skew(), total.kurtosis()) == pytest.approx(
        exact.stats(moments="mvsk")
    )
    assert (total.mode(), *total.ppf([0, 1])) == (exact.pk.argmax(), 72, np.inf)
    assert mixed.posterior.missed.moment(2) == pytest.approx(exact.pk @ (TOTALS - 73) ** 2)
    assert mixed.posterior.recall.mean() == pytest.approx(exact.pk[1:] @ (73 / TOTALS[1:]))
    assert (mixed.found, [note.kind for note in mixed.notes]) == (73, ["unequal_found"])


def test_a_check_favours_the_imputations_that_it_fits():
    each = om.fit(MATCHINGS, INDEPENDENT)
    after = each.mix().given(om.checks.Sample(size=30, found=[20, 29]), om.checks.Limits(most=60))
    for place, found in enumerate([20, 29]):
        grid = TOTALS[:300, None]
        likelihood = np.nan_to_num(stats.hypergeom.pmf(found, grid, each.found, 30)) * (
            grid - each.found <= 60
        )
        weights = (each.posterior.total.pmf(grid) * likelihood).sum(axis=1)
        assert after.posterior.total.cdf(100)[place] == pytest.approx(
            weights[:101].sum() / weights.sum(), rel=1e-6
        )


def test_other_estimates_follow_rubins_rules():
    each = om.fit(MATCHINGS, om.models.LogLinear())
    within, between = np.mean(each.sd**2), (1 + 1 / 3) * np.var(each.total, ddof=1)
    mixed = each.mix()
    assert (mixed.total, mixed.sd**2) == pytest.approx((each.total.mean(), within + between))
    t = stats.t.ppf(0.975, 2 * (1 + within / between) ** 2)
    beyond = each.total.mean() - 73
    factor = np.exp(t * np.sqrt(np.log1p((within + between) / beyond**2)))
    assert mixed.interval() == pytest.approx(73 + beyond * np.array([1 / factor, factor]))


@pytest.mark.parametrize("model", [None, INDEPENDENT, om.models.LogLinear()])
def test_strata_may_be_added_before_or_after_mixing(model):
    counts = {
        key: xr.DataArray([each, 2 * each], dims=["site", "draw"]) for key, each in MATCHINGS.counts.items()
    }
    each = om.fit(om.Histories(counts), model)
    assert each.mix("draw").total.dims == ("site",)
    assert each.mix("draw").total[0] == om.fit(MATCHINGS, model).mix().total
    assert each.mix("draw").sum().interval() == each.sum("site").mix().interval()


@pytest.mark.parametrize("model", [INDEPENDENT, om.models.LogLinear()])
def test_one_imputation_none_or_one_with_no_answer(model):
    one = om.fit(om.Histories({"10": [30], "01": [25], "11": [30]}), model)
    assert np.array_equal(one.mix().interval(), np.ravel(one.interval()))
    with pytest.raises(ValueError, match="no imputations"):
        om.fit(om.Histories({"10": [], "11": []}), model).mix()
    lacking = om.fit(om.Histories({"10": [30, np.nan], "01": 25, "11": 30}), model).mix()
    assert np.isnan([lacking.total, *lacking.interval()]).all()
    assert "no_mixture" in {note.kind for note in lacking.notes}
