import pytest

import omissions as om
from benchmarks.calibration import cases, known_totals, refit
from omissions._models.calibrated.parameters import FITTED
from omissions._models.catalogue import CANDIDATES
from omissions._models.track_record import held


def test_the_shipped_numbers_are_those_that_the_cases_give():
    assert refit.to_all(cases.load()) == pytest.approx(FITTED, abs=0.6 * 10**-refit.DECIMALS)


def test_the_study_of_coverage_uses_the_shipped_model():
    for case in cases.load()[::40]:
        studied = known_totals.calibrated_posterior(case, FITTED).total.interval(0.95)
        assert studied == om.fit(case.histories).interval(0.95)


@pytest.mark.parametrize("group", known_totals.GROUPS)
def test_the_interval_holds_in_studies_that_were_left_out(group):
    ends, chosen = known_totals.intervals("calibrated"), known_totals.GROUPS[group]
    coverage, score, _ = known_totals.measure(ends, chosen)
    assert coverage[-1] >= 0.95
    assert score <= 0.35 * known_totals.measure(known_totals.intervals("independent"), chosen)[1]


@pytest.mark.parametrize("name", ["calibrated", "independent"])
@pytest.mark.parametrize(("group", "lists"), [("two", 2), ("more", 3)])
def test_reports_quote_what_is_measured(name, group, lists):
    coverage = known_totals.measure(known_totals.intervals(name), known_totals.GROUPS[group])[0]
    assert [held(name, lists, level) for level in known_totals.LEVELS] == pytest.approx(coverage, abs=6e-4)


def test_every_model_that_is_compared_has_a_track_record():
    assert [each.name for each in CANDIDATES if held(each.name, 3) is None] == []
