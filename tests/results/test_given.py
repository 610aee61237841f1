"""What `Posterior.given` does on any engine: its arguments, errors and notes."""

import pickle
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import stats

import omissions as om
from omissions._data.counts import Counts
from omissions._results.drawn import Drawn
from omissions._results.weight import Weight
from omissions.checks import Limits, Recheck, Sample

SAMPLE, RECHECK = Sample(size=20, found=19), Recheck(size=800, relevant=1, rest=7729, detection=0.5)
ENGINES = {
    "closed": {},
    "summed": {"prior": om.priors.LogNormal(300, 1)},
    "calibrated": {"dependence": "calibrated"},
    "calibrated with a prior": {"dependence": "calibrated", "prior": om.priors.Uniform(0, 5000)},
}
on_each_engine = pytest.mark.parametrize("options", ENGINES.values(), ids=ENGINES)


def kinds(result):
    return [note.kind for note in result.notes]


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (Sample, {"size": 20, "found": 21}, "found cannot exceed size"),
        (Sample, {"size": [20, 2.5], "found": 1}, "size must be a whole number at index 1"),
        (Sample, {"size": 20, "found": -1}, "Sample's found must be between 0"),
        (Sample, {"size": None, "found": 1}, "Sample's size must be between 0"),
        (Sample, {"size": [5, 6], "found": [1, 2, 3]}, "do not broadcast"),
        (Recheck, {"size": 9, "relevant": 10, "rest": 50}, "relevant cannot exceed size"),
        (Recheck, {"size": 90, "relevant": 1, "rest": 50}, "size cannot exceed rest"),
        (Recheck, {"size": 9, "relevant": 1, "rest": 50, "detection": 0}, "detection must be above 0"),
        (Recheck, {"size": 9, "relevant": 1, "rest": 50, "detection": 80}, "between 0 and 1"),
        (Limits, {"least": 5, "most": 4}, "least cannot exceed most"),
        (Limits, {"most": 4.5}, "most must be a whole number"),
    ],
)
def test_a_check_refuses_what_makes_no_sense(kind, arguments, message):
    with pytest.raises(ValueError, match=message):
        kind(**arguments)


def test_arguments_must_be_named_checks():
    with pytest.raises(TypeError):
        Sample(20, 19)
    with pytest.raises(TypeError, match=r"as in given\(\*checks\)"):
        om.posterior(177, 265, 171).given([SAMPLE])
    with pytest.raises(ValueError, match="do not broadcast"):
        om.posterior([177, 180], 265, 171).given(Sample(size=20, found=[17, 18, 19]))
    with pytest.raises(ValueError, match="at most 32"):
        om.posterior(177, 265, 171).given(*[SAMPLE] * 33)


def exact_chance(check, found, missed):
    size = int(check.size)
    if isinstance(check, Sample):
        seen = int(check.found)
        return Fraction(comb(found, seen) * comb(missed, size - seen), comb(found + missed, size))
    relevant, rest, d = int(check.relevant), int(check.rest), Fraction(check.detection)
    ways = (
        comb(missed, j)
        * comb(rest - missed, size - j)
        * comb(j, relevant)
        * d**relevant
        * (1 - d) ** (j - relevant)
        for j in range(relevant, size + 1)
    )
    return sum(ways) / comb(rest, size)


@pytest.mark.parametrize(
    ("check", "found", "missed"),
    [
        (SAMPLE, 271, [0, 1, 2, 40, 10**15]),
        (Sample(size=5, found=5), 5, [0, 1, 7]),
        (Sample(size=0, found=0), 0, [0, 3]),
        (Sample(size=300, found=200), 10**12, [10**11, 5 * 10**11]),
        (Recheck(size=80, relevant=1, rest=772), 9, [0, 1, 50, 693, 694]),
        (Recheck(size=80, relevant=1, rest=772, detection=0.25), 9, [0, 1, 50, 694, 772]),
        (Recheck(size=80, relevant=3, rest=80, detection=0.5), 9, [2, 3, 40, 80]),
        (Recheck(size=60, relevant=9, rest=10**12, detection=0.5), 9, [10**9, 3 * 10**11]),
    ],
    ids=str,
)
def test_the_likelihood_is_the_exact_chance(check, found, missed):
    expected = [float(exact_chance(check, found, x)) for x in missed]
    assert np.exp(Weight((check,)).log_at(found, missed)) == pytest.approx(expected, rel=1e-11, abs=0)


def test_a_large_fallible_recheck_adds_only_some_terms_to_the_same_sum():
    check, met = Recheck(size=40_000, relevant=10_000, rest=10**5, detection=0.5), np.arange(19_000, 21_000)
    expected = stats.hypergeom.pmf(met, 10**5, 50_100, 40_000) @ stats.binom.pmf(10_000, met, 0.5)
    assert np.exp(Weight((check,)).log_at(9, 50_100)) == pytest.approx(expected, rel=1e-9)


@on_each_engine
def test_checks_chain_in_any_order_and_pickle(options):
    before, checks = om.posterior(177, 265, 171, **options), (SAMPLE, RECHECK, Limits(least=2))
    together, chained = before.given(*checks), before.given(checks[2]).given(checks[1]).given(checks[0])
    assert (
        together.missed.mean() == chained.missed.mean() == pickle.loads(pickle.dumps(chained)).missed.mean()
    )
    assert (together.checks, before.checks, together.notes) == (checks, (), ())
    assert (together.prior, together.dependence) == (before.prior, before.dependence)
    assert together.missed.ppf([0, 1]).tolist()[0] == 1
    assert together.summary().note.tolist() == [""]
    assert "checks=[Sample(size=20, found=19)" in repr(together)


@on_each_engine
def test_checks_broadcast_with_the_counts(options):
    result = om.posterior([177, None, 180], 265, 171, **options).given(Sample(size=20, found=[[19], [17]]))
    alone = om.posterior(180, 265, 171, **options).given(Sample(size=20, found=17))
    assert result.found.shape == (2, 3)
    assert np.isnan(result.total.median()).tolist() == [[False, True, False]] * 2
    assert result.recall.mean()[1, 2] == pytest.approx(alone.recall.mean(), rel=1e-12)
    assert om.posterior([], [], [], **options).given(SAMPLE).missed.median().shape == (0,)


def test_labelled_and_lazy_checks():
    pd, da = pytest.importorskip("pandas"), pytest.importorskip("dask.array")
    before, found = om.posterior(177, 265, 171, dependence="calibrated"), np.array([19, 16])
    expected = before.given(Sample(size=20, found=found), RECHECK).missed.median().tolist()
    check = Sample(size=20, found=pd.Series(found, index=["north", "south"]))
    labelled = before.given(check).given(RECHECK)
    assert labelled.missed.median().to_dict() == dict(zip(["north", "south"], expected, strict=True))
    assert labelled.checks == (check, RECHECK)
    lazy = om.posterior(da.from_array([177, 177], 1), 265, 171, dependence="calibrated")
    lazy = lazy.given(Sample(size=20, found=found)).given(RECHECK)
    assert lazy.missed.median().compute().tolist() == expected
    assert (len(lazy.checks), lazy.notes) == (2, ())


@on_each_engine
@pytest.mark.parametrize(
    ("checks", "message"),
    [
        (
            [Sample(size=300, found=[200, 272])],
            "index 1: Sample.size=300, found=272. holds more found items than the 271",
        ),
        ([Sample(size=20, found=[19, 15]), Limits(most=3)], "at least 5 were missed, but Limits.* at most 3"),
        ([Recheck(size=[5, 98], relevant=0, rest=100), Limits(least=3)], "but Recheck.* allows at most 2"),
    ],
    ids=["sample", "limits", "recheck"],
)
def test_an_impossible_check_names_its_cause_or_gives_nan(options, checks, message):
    with pytest.raises(om.InvalidCountsError, match=message) as caught:
        om.posterior(177, 265, 171, **options).given(*checks)
    assert caught.value.index == (1,)
    asked = om.posterior(177, 265, 171, **options).given(*checks, invalid="nan")
    for result in (asked, om.posterior(177, 265, 171, **options, invalid="nan").given(*checks)):
        for values in (
            result.missed.mean(),
            result.total.median(),
            result.recall.sf(0.5),
            result.missed.mode(),
        ):
            assert np.isnan(values).tolist() == [False, True]
    assert "impossible_check" in kinds(asked)
    assert "no number missed could" in asked.summary().note[1]


@pytest.mark.parametrize("dependence", [None, "calibrated"])
@pytest.mark.parametrize(
    "prior", [om.priors.Uniform(0, 273), om.priors.Table([1, 1, 0, 0, 0, 0, 0, 1], 271)], ids=type
)
def test_a_check_that_the_prior_rules_out_is_an_error(dependence, prior):
    with pytest.raises(
        om.InvalidCountsError, match="total of 274 to 276, and the prior gives that no weight"
    ):
        om.posterior(177, 265, 171, prior=prior, dependence=dependence).given(Limits(least=3, most=5))


@pytest.mark.parametrize("found", range(14, 21))
def test_a_check_is_surprising_if_the_model_gave_it_under_one_chance_in_a_hundred(found):
    before, missed = om.posterior(177, 265, 171), np.arange(200)
    chance = before.missed.pmf(missed) @ stats.hypergeom.cdf(found, 271 + missed, 271, 20)
    assert kinds(before.given(Sample(size=20, found=found))) == (
        ["surprising_check"] if chance < 0.01 else []
    )


def test_a_surprise_is_noted_even_if_it_hardly_moves_the_answer():
    before = om.posterior(10**6, 10**6, 9 * 10**5)
    after = before.given(Sample(size=20, found=10))
    assert after.missed.mean() == pytest.approx(before.missed.mean(), rel=0.01)
    assert "more missed items" in after.notes[0]
    assert "fewer missed items" in before.given(Recheck(size=10**4, relevant=0, rest=10**6)).notes[0]
    assert "fewer missed items" in before.given(Limits(most=10**4)).notes[0]


def test_a_check_cannot_stand_in_for_a_second_list():
    with pytest.warns(om.UndefinedWarning, match="fewer than two lists"):
        fit = om.fit(om.Histories({"10": 50, "01": 0, "11": 0}))
    result = fit.posterior.given(SAMPLE)
    assert np.isnan(result.missed.median())
    assert kinds(result) == ["check_unused"]


@pytest.fixture
def drawn():
    """Equally spaced quantiles of the closed posterior, which stand for perfect draws."""
    exact = om.posterior(40, 31, 12)
    draws = exact.missed.ppf((np.arange(8000) + 0.5) / 8000)
    return exact, om.Posterior(Drawn(Counts(tuple(map(np.asarray, exact.counts)), True), draws))


def test_draws_are_weighed(drawn):
    checks = Sample(size=10, found=[6, 4]), Limits(least=20)
    exact, result = drawn[0].given(*checks), drawn[1].given(checks[1]).given(checks[0])
    x = np.arange(0, 200, 10)[:, None]
    assert result.missed.cdf(x) == pytest.approx(exact.missed.cdf(x), abs=5e-4)
    assert (result.error > drawn[1].error).all()
    assert result.notes == ()


@pytest.mark.parametrize("least", [150, 10**6], ids=["few", "none"])
def test_too_few_draws_earn_a_warning_and_a_note(drawn, least):
    with pytest.warns(om.ConvergenceWarning, match="fewer than 400"):
        result = drawn[1].given(Limits(least=least))
    assert "few_draws" in kinds(result)
    assert np.isnan(result.missed.median()) == (least > 150)
