from math import inf, isnan, nan

import numpy as np
import pandas as pd
import pytest

import omissions as om

CALLS = {
    "closed": lambda *counts, **options: om.estimate(*counts, **options).missed,
    "summed": lambda *counts, **options: om.estimate(*counts, method="numeric", **options).missed,
    "bailey": lambda *counts, **options: om.bailey(*counts, **options).total,
    "median": lambda *counts, **options: om.posterior(*counts, **options).total.median(),
    "recall": lambda *counts, **options: om.posterior(*counts, method="numeric", **options).recall.mean(),
    "exact": lambda *counts, **options: om.confidence_interval(*counts, **options)[0],
    "checked": lambda *counts, **options: om.cross_check(*counts, **options).numeric.sd,
    "dependent": lambda *counts, **options: om.sensitivity(*counts, 2, **options).sd,
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
both_methods = pytest.mark.parametrize("method", ["closed", "numeric"])

BAD_ROWS = [
    ((-1, 5, 0), "n_a cannot be negative"),
    ((9, 5, -2), "n_ab cannot be negative"),
    ((9, 5.5, 2), "n_b must be a whole number"),
    ((9, 5, 1e-300), "n_ab must be a whole number"),
    ((inf, 5, 2), "n_a must be finite"),
    ((4, 9, 5), "n_ab cannot exceed n_a"),
    ((9, 4, 5), "n_ab cannot exceed n_b"),
    ((10**15 + 1, 5, 2), "n_a cannot exceed 1e15"),
    ((9, 2**52 + 7, 2), "n_b cannot exceed 1e15"),
    ((9, 2**62, 2), "n_b cannot exceed 1e15"),
    ((-(2**63), 5, 2), "n_a cannot be negative"),
    ((10**30, 5, 2), "n_a cannot exceed 1e15"),
    ((nan, -5, 2), "n_b cannot be negative"),
]


@every_call
@pytest.mark.parametrize(("row", "rule"), BAD_ROWS)
def test_a_bad_row_is_named_or_left_out(call, row, rule, every_path):
    rows = [(30, 25, 12)] * 21 + [row] * 2
    counts = [np.array(column) for column in zip(*rows, strict=True)]
    with pytest.raises(om.InvalidCountsError, match=rf"at index 21 \(n_a=.*, n_b=.*, n_ab=.*\): {rule}"):
        call(*counts)
    with pytest.raises(ValueError, match=rule):
        call(*row)
    np.testing.assert_array_equal(call(*counts, invalid="nan"), [call(30, 25, 12)] * 21 + [nan] * 2)


def test_the_first_bad_row_is_named_whichever_thread_meets_it():
    n_ab = np.full((1000, 1000), 12)
    n_ab[[100, 300, 999], [7, 0, 999]] = 26
    with pytest.raises(om.InvalidCountsError, match=r"at index \(100, 7\) \(n_a=30, n_b=25, n_ab=26\)"):
        om.estimate(30, 25, n_ab, workers=4)


@every_call
@pytest.mark.parametrize("n_a", [[30, nan], [30, None], [30, pd.NA], np.ma.array([30, -1], mask=[0, 1])])
def test_a_missing_count_gives_nan_and_no_warning(call, n_a, every_path):
    np.testing.assert_array_equal(call(n_a, 25, 12), [call(30, 25, 12), nan])
    assert isnan(call(n_a[1], 25, 12))


@pytest.mark.parametrize("n_a", ["30", ["30", 4], 30j, np.datetime64("2013"), [object()]])
def test_what_is_not_a_number_is_refused(n_a):
    with pytest.raises(TypeError, match="n_a must hold real numbers"):
        om.estimate(n_a, 25, 12)


@both_methods
def test_one_warning_says_how_many_rows_why_and_what_to_do(method):
    with pytest.warns(om.UndefinedWarning) as caught:
        result = om.estimate(21, 19, [0, 1, 2, 3, 3, 4], search="fixed", method=method)
    np.testing.assert_allclose(result.missed, [nan, nan, inf, 323, 323, 144], rtol=1e-12)
    np.testing.assert_array_equal(result.sd[:5], [nan, nan, inf, inf, inf])
    (warning,) = caught
    assert warning.filename == __file__
    for part in ("2 of 6 rows the overlap is too small", "1 of 6", "the SD diverges", "priors.LogNormal"):
        assert part in str(warning.message)


@both_methods
def test_a_moment_warns_only_if_it_diverges(method):
    missed = om.posterior(21, 19, 1, method=method).missed
    assert missed.mean() == pytest.approx(399, rel=1e-12)
    for moment in (missed.var, missed.std, missed.skew, missed.kurtosis, lambda: missed.moment(2)):
        with pytest.warns(om.UndefinedWarning, match="In 1 of 1 row .* diverges") as caught:
            assert moment() == inf
        assert len(caught) == 1


@both_methods
def test_an_improper_posterior_is_nan_throughout(method):
    with pytest.warns(om.UndefinedWarning, match="normalised"):
        posterior = om.posterior(21, 19, 1, search="fixed", method=method)
    missed = posterior.missed
    values = missed.mean(), missed.mode(), missed.cdf(5), missed.pmf(5), missed.median(), missed.rvs()
    assert np.isnan([*values, posterior.recall.mean(), posterior.recall.median()]).all()


@pytest.mark.parametrize(
    "prior",
    [
        om.priors.Uniform(0, 270),
        om.priors.Table([1, 1, 0, 0], start=269),
        om.priors.Custom(lambda n: np.where(n < 271, 0, -inf)),
    ],
)
def test_a_prior_with_no_weight_from_found_up_gives_nan(prior):
    with pytest.warns(om.UndefinedWarning, match="1 of 2 rows the prior gives no weight"):
        result = om.estimate([177, 176], 265, 171, prior=prior)
    np.testing.assert_array_equal([result.missed, result.sd], [[nan, 0], [nan, 0]])


def test_recall_is_undefined_if_nothing_was_found():
    with pytest.warns(om.UndefinedWarning, match="nothing was found"):
        assert isnan(om.posterior(0, 0, 0).recall.median())


def test_lincoln_petersen_warns_without_overlap():
    with pytest.warns(om.UndefinedWarning, match="no overlap"):
        assert om.lincoln_petersen(8, 6, 0).total == inf


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "random"}, "search must be"),
        ({"search": ["fixed"]}, "one entry for each of the 2 searchers"),
        ({"search": ["fixed", "mixed"]}, "each entry of search"),
        ({"method": "exact"}, "method must be"),
        ({"method": "closed", "prior": om.priors.Flat()}, "has no closed form"),
        ({"workers": 0}, "workers must be"),
        ({"invalid": "ignore"}, "invalid must be"),
    ],
)
@pytest.mark.parametrize("function", [om.estimate, om.posterior])
def test_bad_options_are_named(function, options, message):
    with pytest.raises(ValueError, match=message):
        function(177, 265, 171, **options)
