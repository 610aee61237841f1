"""The words and plain values of a report. Calibrated figures are compared with the library's own."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import omissions as om
from omissions.cli import main


def prose(report):
    return " ".join(str(report).split())


@pytest.mark.parametrize("prior", [None, om.priors.Uniform(0, 400)])
def test_both_answers_are_the_librarys(prior):
    report = om.report(177, 265, 171, prior=prior, level=0.9)
    missed = om.posterior(177, 265, 171, prior=prior, dependence="calibrated").missed
    median, (low, high) = missed.median(), missed.interval(0.9)
    record = report.to_dict()
    keys = "calibrated_missed", "calibrated_total", "calibrated_total_low", "calibrated_total_high"
    assert [record[key] for key in keys] == [median, 271 + median, 271 + low, 271 + high]
    assert {type(record[key]) for key in keys} == {int}
    assert record["missed"] == pytest.approx(om.estimate(177, 265, 171, prior=prior).missed, rel=1e-10)
    assert f"missed about {median:,.0f} more (90% interval {low:,.0f} to {high:,.0f})" in prose(report)
    assert f"calibrated 90% chance that at most {missed.ppf(0.9):,.0f} items" in prose(report)


def test_it_says_what_to_quote_and_how_often_each_held_in_studies_that_it_never_met():
    text = prose(om.report(177, 265, 171))
    assert "Quote the calibrated figures, unless the searches were independent by design" in text
    assert "26 real studies with a known total, to which it was never fitted" in text
    assert "held the total in 95.5% of cases, and its upper end was typically 9.1 times its lower" in text
    three = prose(om.report(om.Histories({"100": 9, "010": 8, "011": 7, "111": 6})))
    assert "90.4% of cases, which is less than it claims, and its upper end was typically 4.3 times" in three
    assert "% sure" not in text
    assert "its 95% interval held" in prose(om.report(177, 265, 171, level=0.7))
    assert "under the default design and prior" in prose(om.report(177, 265, 171, search="fixed"))


@pytest.mark.parametrize(
    ("counts", "why"),
    [((8, 6, 0), "No item was found twice"), ((8, 0, 0), "Only one of them"), ((0, 0, 0), "With nothing")],
)
def test_data_that_cannot_tell_get_no_confident_number(counts, why):
    report = om.report(*counts)
    assert why in prose(report)
    assert "Quote only the number found" in prose(report)
    for view in (prose(report), report.to_html()):
        assert not any(claim in view for claim in ("missed about", "at most", "the number missed was"))


def test_perfect_agreement_qualifies_the_answer():
    assert "agree on every one. If they worked apart" in prose(om.report(30, 30, 30))


def test_the_command_and_python_say_the_same(capsys):
    report = om.report(60, 50, 10, prior=om.priors.Poisson(300), models=om.models.Jackknife())
    line = ["counts", "60", "50", "10", "--prior", "poisson:300", "--model", "jackknife"]
    assert main(line) == 0
    # Only the names of options differ.
    assert (
        capsys.readouterr().out.partition("Give the result")[0] == str(report).partition("Give the result")[0]
    )
    assert main([*line, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == report.to_dict()


def test_a_summary_and_a_report_give_one_note():
    prior = om.priors.Uniform(0, 9)
    with pytest.warns(om.UndefinedWarning):
        note = om.posterior(8, 6, 1, prior=prior).summary()["note"]
    report = om.report(8, 6, 1, prior=prior)
    assert "raise its upper limit" in report.to_dict()["note"] == np.asarray(note).item()
    assert "prior_too_low" in [note.kind for note in report.notes]


def test_the_views_compute_nothing(monkeypatch):
    report = om.report(60, 50, 10, models=om.models.Jackknife())
    for model in (om.models.Calibrated, om.models.Independent, om.models.Jackknife):
        monkeypatch.setattr(model, "_solve", pytest.fail)
    assert "Jackknife" in str(report)
    assert "Jackknife" in report.to_html()
    assert report.to_dict()["found"] == 100


def test_overlaps_histories_and_counts_agree():
    overlap = om.overlap(range(60), range(50, 100))
    counts = om.report(60, 50, 10).to_dict()
    assert counts.items() <= om.report(overlap).to_dict().items()
    assert om.report(overlap).to_dict() == om.report(overlap.histories).to_dict()


def test_labels_name_the_strata():
    lakes = pd.DataFrame({"10": [163, 39], "01": [132, 21], "11": [57, 33]}, index=["Bone", "Deer"])
    strata = om.report(om.Histories(dict(lakes))).to_dict()["strata"]
    assert [(each["stratum"], each["found"]) for each in strata] == [("Bone", 352), ("Deer", 93)]


def test_a_report_survives_pickling():
    report = om.report(60, 50, 10, models=om.models.Jackknife())
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        ((), {}, TypeError, "given nothing"),
        (("cases.csv",), {}, TypeError, "given str"),
        (([5, 6], 4, 3), {}, TypeError, "three single counts"),
        ((5, 4, np.nan), {}, ValueError, "missing"),
        ((5, 4, 9), {}, om.InvalidCountsError, "n_ab"),
        ((5, 4, 3), {"level": 95}, ValueError, "level"),
        ((5, 4, 3), {"odds_ratio": 0}, ValueError, "above 0"),
        ((5, 4, 3), {"models": om.models.Jackknife}, TypeError, "call it"),
    ],
)
def test_bad_input(data, options, error, message):
    with pytest.raises(error, match=message):
        om.report(*data, **options)
