"""No report contradicts itself, or another route to the same figures."""

import re

import numpy as np
import pytest

import omissions as om
from omissions.checks import Limits, Recheck, Sample
from omissions.priors import LogNormal, Uniform


def contradictions(report, prior):
    text, record = " ".join(str(report).split()), report.to_dict()
    low, high = record["calibrated_total_low"], record["calibrated_total_high"]
    quotes = set(re.findall(r"(?i)(?<!not )quote (?:the |only )(\w+)", text))
    if "Quote only" in text and (quotes != {"the"} or "missed about" in text):
        yield "it says to quote only the number found, and also more"
    if re.search(r"(?i)do not quote", text) and quotes - {"the"}:
        yield "it says both to quote and not to"
    if re.search(r"\b(nan|inf|None)\b|undefined to|\{", text):
        yield "it prints a raw value"
    if "calibrated" not in quotes:
        return
    if ("interval is wide" in text) != (high >= 1.5 * low):
        yield f"it misjudges the width of {low} to {high}"
    at_limit = isinstance(prior, Uniform) and high == prior.high
    if ("calibrated interval ends at the prior's upper limit" in text) != at_limit:
        yield "it misjudges where the interval ends"
    if at_limit and re.search(r"lie (far )?above (it|the interval)", text):
        yield "it puts the total above its limit"
    if "independent figures are too low" in text and record["total_high"] >= high:
        yield "it calls the higher figures too low"
    for step in record["next_step"]:
        is_shown = f"has shown a recall of {step['recall']:.0%}" in text
        if is_shown and record["guaranteed_recall"] < step["recall"]:
            yield "it claims more than it guarantees"
        if f"To show {step['recall']:.0%} recall" in text and (is_shown or step["chance"] == 0):
            yield "it plans a check that is needless or hopeless"


@pytest.mark.parametrize(
    ("counts", "limit", "words"),
    [
        ((50, 50, 0), 1000, "The upper end of the interval comes from your prior"),
        ((50, 50, 0), 1e12, "Quote only the number found"),
        ((177, 265, 171), 280, "The calibrated interval ends at the prior's upper limit"),
        ((177, 265, 171), 275, "The calibrated interval ends at the prior's upper limit"),
    ],
)
def test_a_limit_on_the_total(counts, limit, words):
    report = om.report(*counts, prior=(prior := Uniform(0, limit)))
    assert words in " ".join(str(report).split())
    assert list(contradictions(report, prior)) == []


def test_no_check_is_planned_for_a_recall_that_the_prior_rules_out():
    report = om.report(21, 19, 3, prior=(prior := Uniform(43, 400)))
    text = " ".join(str(report).split())
    assert "Your prior rules out a recall of 95% or 90%." in text
    assert "To show 80% recall" in text
    assert list(contradictions(report, prior)) == []


def test_random_studies():
    random = np.random.default_rng(19)
    for _ in range(80):
        only_a, only_b, both = map(int, random.choice([0, 1, 2, 6, 40, 170], 3))
        found = only_a + only_b + both
        priors = [None, None, Uniform(0, found + random.choice([1, 4, 9, 900])), LogNormal(2 * found + 1, 1)]
        size = min(found, 20)
        checks = [
            [],
            [],
            [Sample(size=size + 1, found=size)],
            [Recheck(size=700, relevant=0, rest=900)],
            [Limits(least=1)],
        ]
        options = {
            "prior": priors[random.integers(4)],
            "checks": checks[random.integers(5)],
            "search": str(random.choice(["exhaustive", "exhaustive", "fixed", "mixed"])),
        }
        report = om.report(only_a + both, only_b + both, both, **options)
        assert list(contradictions(report, options["prior"])) == [], (only_a, only_b, both, options)


@pytest.mark.parametrize("prior", [None, Uniform(0, 900), LogNormal(200, 1)])
@pytest.mark.parametrize("search", ["exhaustive", "fixed", "mixed", (om.Detection(8, 2), "exhaustive")])
def test_every_route_gives_one_calibrated_answer(search, prior):
    total = om.posterior(21, 19, 3, search=search, prior=prior, dependence="calibrated").total
    record = om.report(21, 19, 3, search=search, prior=prior, models=om.models.Calibrated()).to_dict()
    keys, (row,) = ("total", "total_low", "total_high"), record["models"]
    assert (
        [record[f"calibrated_{key}"] for key in keys]
        == [row[key] for key in keys]
        == [total.median(), *total.interval()]
    )


def test_the_method_says_what_the_design_did_to_the_calibrated_answer():
    two, three = (21, 19, 3), (om.Histories({"100": 9, "010": 8, "011": 7, "111": 6}),)
    of_two, of_three = (" ".join(str(om.report(*data, search="fixed")).split()) for data in (two, three))
    assert "multiplies the rate of missed items under that design" in of_two
    assert "the design of the searches does not enter it" in of_three
    assert "under that design" not in of_three


def test_a_row_that_ignores_the_prior_says_so():
    cases, models = (
        om.Histories({"10": 50, "01": 40, "11": 10}),
        [om.models.Calibrated(), om.models.LogLinear()],
    )
    heeding, ignoring = om.report(cases, prior=Uniform(0, 150), models=models).to_dict()["models"]
    assert (heeding["total_high"] <= 150, "ignores yours" in heeding["note"]) == (True, False)
    assert (ignoring["total"] > 150, "ignores yours" in ignoring["note"]) == (True, True)


def test_catches_that_do_not_fall_give_no_figure_to_quote():
    level = om.Removals([10, 12, 14])
    text = " ".join(str(om.report(level)).split())
    assert ("Quote only the number found" in text, "missed about" in text) == (True, False)
    assert "missed about" in " ".join(str(om.report(level, prior=Uniform(0, 200))).split())


def test_a_row_that_does_not_pool_says_so():
    strata = om.Histories({"10": [5, 9, 2], "01": [4, 7, 6], "11": [3, 8, 5]})
    (row,) = om.report(strata, pool=True, models=om.models.Independent()).to_dict()["models"]
    assert "fits each stratum alone" in row["note"]
