"""Covariates with a slope for each list, with strata, and by name."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import omissions as om
import oracles
from omissions._models.model_spellings import naming, parse_model, with_covariates
from omissions._models.regression import by_list
from omissions.models import Huggins, LogLinear
from oracles.r_packages import RESULTS

MICE = pd.DataFrame(RESULTS["deermice"])
FINDS = MICE.filter(regex=r"^y\d")


def kinds(fit):
    return [note.kind for note in fit.notes]


def simulated(slopes, items=1500):
    rng = np.random.default_rng(0)
    size = rng.normal(size=items)
    finds = rng.random((items, len(slopes))) < special.expit(np.outer(size, slopes) - 0.5)
    seen = finds.any(axis=1)
    return finds[seen], size[seen]


def by_categories(*tables):
    """Each table's items have a category of their own."""
    rows = [
        (list(map(int, key)), count, f"c{n}") for n, each in enumerate(tables) for key, count in each.items()
    ]
    finds, counts, labels = zip(*rows, strict=True)
    return om.Histories.from_rows(finds, counts, covariates={"kind": labels})


@pytest.mark.parametrize(
    ("model", "extra"),
    [
        (LogLinear([(0, 2)], covariates=["x"]), lambda w: w[..., 0] * w[..., 2]),
        (LogLinear(heterogeneity="darroch", covariates=["x"]), lambda w: w.sum(axis=-1) ** 2 / 2),
    ],
)
def test_it_maximises_the_multinomial_likelihood(model, extra):
    finds, x = simulated([1, -0.5, 0.3, 0], 400)
    cells = np.array(list(itertools.product([0, 1], repeat=4))[1:])

    def features(w, x):
        w, x = np.broadcast_arrays(w, x[..., None])
        return np.concatenate([np.stack([w, w * x], -1).reshape(*w.shape[:-1], 8), extra(w)[..., None]], -1)

    seen, every = features(1 * finds, x), features(cells, x[:, None])

    def score(b):
        return (seen - np.einsum("ic,icf->if", special.softmax(every @ b, axis=1), every)).sum(axis=0)

    def odds(b):
        return np.exp(-special.logsumexp(every @ b, axis=1))

    best = optimize.root(score, np.zeros(9), tol=1e-12).x
    covariance = np.linalg.inv(-optimize.approx_fprime(best, score))
    slope = optimize.approx_fprime(best, lambda b: odds(b).sum())
    sd = np.sqrt(odds(best) @ (1 + odds(best)) + slope @ covariance @ slope)
    deviance = -2 * (seen @ best + np.log(odds(best))).sum()

    fit = om.fit(om.Histories.from_rows(finds, covariates={"x": x}), model)
    assert (fit.missed, fit.sd, fit.aic) == pytest.approx((odds(best).sum(), sd, deviance + 18), rel=1e-5)
    assert list(fit.details["coefficients"].values()) == pytest.approx(best, abs=1e-7)
    assert list(fit.details["standard_errors"].values()) == pytest.approx(
        np.diag(covariance) ** 0.5, rel=1e-5
    )


def test_categories_of_two_lists_give_the_sum_of_petersens_estimates():
    groups = {"10": 30, "01": 20, "11": 10}, {"10": 5, "01": 40, "11": 8}, {"10": 9, "01": 3, "11": 27}
    fit = om.fit(by_categories(*groups), LogLinear(covariates=["kind"]))
    assert fit.missed == pytest.approx(60 + 25 + 1)
    assert list(fit.details["coefficients"])[:3] == ["A", "A:kind=c1", "A:kind=c2"]


@pytest.mark.parametrize(
    ("other", "missed", "kind"),
    [
        ({"10": 5, "01": 7}, np.inf, "no_estimate"),
        ({"10": 5}, np.nan, "not_identified"),
        ({"10": 5, "11": 7}, 60, "sparse_table"),
    ],
)
def test_a_category_that_cannot_be_estimated(other, missed, kind):
    fit = om.fit(by_categories({"10": 30, "01": 20, "11": 10}, other), LogLinear(covariates=["kind"]))
    assert fit.missed == pytest.approx(missed, nan_ok=True)
    assert kinds(fit)[:2] == [kind, "separation"]


def test_equal_lists_share_their_slopes_as_in_huggins_model():
    mice = om.Histories.from_rows(FINDS, covariates=MICE[["sex", "weight"]])
    ours, huggins = (
        om.fit(mice, model(covariates=["sex", "weight"], equal_lists=True)) for model in (LogLinear, Huggins)
    )
    assert (ours.total, ours.sd, ours.aic) == pytest.approx((huggins.total, huggins.sd, huggins.aic))


def test_units_powers_and_the_spelling_of_names():
    finds, x = simulated([1, -0.5, 0.3])
    plain = om.Histories.from_rows(finds, covariates={"x": x, "square": x**2})
    years = om.Histories.from_rows(finds, covariates={"Birth year": 1990 + 5 * x})
    first = om.fit(plain, LogLinear([(0, 1)], covariates=["x", "square"]))
    second = om.fit(years, LogLinear([(0, 1)], covariates=["birth_year", "birth year^2"]))
    assert (second.total, second.sd) == pytest.approx((first.total, first.sd), rel=1e-7)
    assert "C:Birth year^2" in second.details["coefficients"]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Huggins(["WEIGHT"]), "no covariate 'WEIGHT'"),
        (Huggins(["age", "AGE"]), "given twice"),
        (Huggins(["age^2"]), "holds categories"),
        (Huggins(["typed"]), "20g"),
        (LogLinear(covariates=["typed"]), "20g"),
        (LogLinear(heterogeneity="chao", covariates=["age"]), "heterogeneity must be"),
    ],
)
def test_what_is_refused(model, message):
    typed = ["20g", *MICE.weight[1:]]
    columns = {"Weight": MICE.weight, "weight": MICE.weight, "age": MICE.age, "typed": typed}
    with pytest.raises(ValueError, match=message):
        om.fit(om.Histories.from_rows(FINDS, covariates=columns), model)


@pytest.mark.parametrize(("slopes", "notes"), [([1, -1], ["unequal_slopes"]), ([0.7, 0.7, 0.7], [])])
def test_huggins_says_when_the_lists_need_slopes_of_their_own(slopes, notes):
    finds, x = simulated(slopes)
    fit = om.fit(om.Histories.from_rows(finds, covariates={"x": x}), Huggins(["x"]))
    assert kinds(pickle.loads(pickle.dumps(fit))) == notes


@pytest.mark.parametrize("model", [Huggins, LogLinear])
def test_each_stratum_is_fitted_as_if_alone(model):
    finds, x = simulated([1, -0.5, 0.3], 600)
    site = np.arange(len(x)) % 3
    # The last site has one sex only.
    columns = pd.DataFrame({"x": x, "sex": np.where((np.arange(len(x)) % 2 == 0) | (site == 2), "f", "m")})
    fit = om.fit(om.Histories.from_rows(finds, covariates=columns, by=site), model(covariates=["sex", "x"]))
    for place, names in enumerate([["sex", "x"], ["sex", "x"], ["x"]]):
        own = om.Histories.from_rows(finds[site == place], covariates=columns[site == place])
        alone = om.fit(own, model(covariates=names))
        assert (fit.total[place], fit.sd[place], fit.aic[place]) == pytest.approx(
            (alone.total, alone.sd, alone.aic)
        )
    assert fit.sum().total == pytest.approx(fit.total.sum())


def test_the_command_tells_covariates_from_heterogeneity():
    model = LogLinear([("A", "B")], "darroch", covariates=["length", "length^2"])
    assert parse_model("loglinear:A*B,Darroch,length,length^2") == parse_model(naming(model)[0]) == model
    asked = with_covariates((LogLinear(),), ("x",))
    assert asked == (LogLinear(), Huggins(["x"]), LogLinear(covariates=["x"]))


def test_too_many_slopes_to_test_are_not_fitted_unasked(monkeypatch):
    monkeypatch.setattr(by_list, "_SLOW_WORK", 10_000)
    mice = om.Histories.from_rows(FINDS, covariates=MICE[["age", "weight"]])
    assert kinds(om.fit(mice, Huggins(["age", "weight"]))) == ["slopes_untested"]
    assert not LogLinear(covariates=["weight"])._is_slow(mice._checked("raise"))


def test_pike():
    """Northern pike by length. The counts are from Schwarz's R package Petersen."""
    rows = pd.read_csv(Path(oracles.__file__).with_name("pike.csv"))
    pike = om.Histories.from_rows(rows[["y1", "y2"]], rows["count"], covariates=rows[["length"]])
    own, shared = (om.fit(pike, model(covariates=["length", "length^2"])) for model in (LogLinear, Huggins))
    assert (own.total, own.sd) == pytest.approx((59_210, 9_366), rel=3e-4)
    assert (kinds(own), kinds(shared)) == ([], ["unequal_slopes"])
