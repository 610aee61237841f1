import numpy as np
import pytest

from benchmarks.calibration import cases, checks, known_totals, refit
from omissions._models.calibrated.parameters import FITTED
from omissions._models.track_record import unseen


def test_the_shipped_numbers_are_those_that_the_cases_give():
    assert refit.to_all(cases.load()) == pytest.approx(FITTED, abs=0.6 * 10**-refit.DECIMALS)


def test_no_study_of_the_test_set_is_fitted():
    fitted, tested = ({case.study for case in each} for each in (cases.load(), cases.unseen()))
    assert (len(fitted), len(tested), fitted & tested) == (35, 26, set())


@pytest.mark.parametrize("group", known_totals.GROUPS)
def test_the_interval_holds_in_studies_that_it_never_met(group):
    ends, chosen = known_totals.intervals("calibrated"), known_totals.GROUPS[group]
    coverage, score, _ = known_totals.measure(ends, chosen)
    assert coverage[-1] >= 0.9
    assert score <= 0.35 * known_totals.measure(known_totals.intervals("independent"), chosen)[1]


@pytest.mark.parametrize(("group", "widest"), [("two", 2.2), ("more", 1.8)])
def test_twenty_random_items_narrow_the_interval_and_it_still_holds(group, widest):
    rng, chosen = np.random.default_rng(19), list(filter(known_totals.GROUPS[group], cases.unseen()))
    scores = [
        checks.scored(each, checks.given(each.histories, checks.random_items(rng, each, 20)))
        for each in chosen
    ]
    held, width = np.average(scores, axis=0, weights=cases.weights(chosen))
    assert held >= 0.94
    assert np.exp(width) <= widest


@pytest.mark.parametrize("name", ["calibrated", "independent"])
@pytest.mark.parametrize(("group", "lists"), [("two", 2), ("more", 3)])
def test_reports_quote_what_is_measured(name, group, lists):
    coverage, _, ratios = known_totals.measure(known_totals.intervals(name), known_totals.GROUPS[group])
    records = [unseen(name, lists, level) for level in known_totals.LEVELS]
    assert [each.held for each in records] == pytest.approx(coverage, abs=6e-4)
    assert [each.width for each in records] == pytest.approx(ratios, abs=6e-3)


def test_every_model_of_histories_that_is_compared_has_a_track_record():
    assert [name for name in known_totals.MODELS if unseen(name, 3) is None] == []
