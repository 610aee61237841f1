"""Reports with checks and known limits. Expected figures come from brute force and from exact fractions."""

import re
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import hypergeom

import omissions as om
from omissions.checks import Limits, Recheck, Sample

MISSED = np.arange(20_000)


def prose(report):
    return " ".join(str(report).split())


def by_brute_force(counts, weights):
    chances = om.posterior(*counts, dependence="calibrated").missed.pmf(MISSED) * weights
    return np.cumsum(chances) / chances.sum()


def calibrated(record):
    return [record[f"calibrated_{key}"] - record["found"] for key in ("total_low", "total", "total_high")]


def quantiles(cdf):
    return np.searchsorted(cdf, [0.025, 0.5, 0.975]).tolist()


def test_a_sample_narrows_the_calibrated_keys_and_no_others():
    plain, report = (
        om.report(177, 265, 171).to_dict(),
        om.report(177, 265, 171, checks=[Sample(size=20, found=19)]),
    )
    record, cdf = report.to_dict(), by_brute_force((177, 265, 171), hypergeom.pmf(19, 271 + MISSED, 271, 20))
    assert calibrated(record) == quantiles(cdf)
    bare = [key for key in plain if not key.startswith(("calibrated_", "guaranteed_", "next_step"))]
    assert [record[key] for key in bare] == [plain[key] for key in bare]
    # With 271 found, 14 missed leave a recall above 95%, and 15 do not.
    assert record["next_step"][0]["chance"] == pytest.approx(cdf[14], rel=1e-5)
    most = max(x for x in range(200) if Fraction(comb(271, 20) + x * comb(271, 19), comb(271 + x, 20)) > 0.05)
    assert (record["guaranteed_missed"], record["guaranteed_recall"]) == (most, 271 / (271 + most))
    assert (plain["guaranteed_missed"], plain["guaranteed_recall"]) == (None, None)


def test_the_narrowed_answer_leads_and_the_guarantee_follows_with_its_condition():
    report = om.report(177, 265, 171, checks=[Sample(size=20, found=19)])
    low, median, high = calibrated(report.to_dict())
    assert (
        f"missed about {median} more (95% interval {low} to {high}), given the random sample. The sample by "
        "itself guarantees, with 95% confidence, a recall of at least 79% (at most 72 missed), provided "
        "that its size was fixed beforehand, it was drawn at random, and it is not a list of items that "
        "were already known."
    ) in prose(report)
    assert "we drew 20 items at random from all the items, of which 19 had been found" in report.to_html()
    labels = [text.get_text() for text in report.plot(Figure().add_subplot()).texts]
    assert labels[0] == "Before the check: 52 missed, 95% interval 4 to 622"
    assert labels[1] == f"After the check: {median} missed, 95% interval {low} to {high}"


def test_a_recheck_is_also_shown_with_a_realistic_detection():
    check = {"size": 800, "relevant": 1, "rest": 7729}
    realistic = om.report(177, 265, 171, checks=[Recheck(**check, detection=0.19)])
    low, median, high = calibrated(realistic.to_dict())
    hopeful = om.report(177, 265, 171, checks=[Recheck(**check)])
    for view in (prose(hopeful), hopeful.to_html()):
        assert "its records were drawn at random, and the rechecker recognises every relevant" in view
        assert f"With such a rechecker, the number missed would be about {median} ({low} to {high})" in view
    assert "typically recognises" not in prose(realistic)


def test_two_checks_share_the_chance_of_error():
    checks = Sample(size=20, found=19), Recheck(size=800, relevant=1, rest=7729)
    best = min(om.guarantee(271, check, 0.975).missed for check in checks)
    assert om.report(177, 265, 171, checks=checks).to_dict()["guaranteed_missed"] == best


def test_it_ends_with_the_cheapest_step():
    sizes = [om.plan_check(271, recall, rest=7729) for recall in (0.9, 0.8)]
    assert prose(om.report(177, 265, 171, rest=7729)).endswith(
        "To show 95% recall, recheck 1,398 of the 7,729 remaining records, and find nothing new. "
        "For 90% it takes {:,}, and for 80% it takes {:,}.".format(*sizes)
    )
    assert "To show 90% recall, draw 27 items at random" in prose(om.report(177, 265, 171, recall=0.9))


@pytest.mark.parametrize(("done", "finds"), [(0, 0), (300, 0), (800, 1), (800, 4)])
def test_doing_what_it_says_reaches_the_target(done, finds):
    def record(size):
        return om.report(177, 265, 171, checks=[Recheck(size=size, relevant=finds, rest=7729)]).to_dict()

    more = record(done)["next_step"][0]["recheck"]
    assert record(done + more)["guaranteed_recall"] >= 0.95
    assert record(done + more)["next_step"][0]["recheck"] == 0
    # After a find, the size must allow for having looked.
    bound = om.guarantee(271, Recheck(size=done + more - 1, relevant=finds, rest=7729), sequential=finds > 0)
    assert bound.recall < 0.95


def test_the_sheet_is_planned_by_the_rule_that_judges_it(votes, tmp_path):
    matched, sheet = votes(50, 6, 4, 300), tmp_path / "sheet.csv"
    told = re.search(r"for that it takes (\d+) records", prose(om.report(matched)))
    needed = om.report(matched, recheck=sheet).to_dict()["next_step"][0]["recheck"]
    assert int(told[1]) == needed > om.plan_check(60, 0.95, rest=300)
    heading, *rows = sheet.read_text(encoding="utf-8-sig").splitlines()
    for judged, is_shown in ((needed - 1, False), (needed, True)):
        filled = [row.replace(",,", ",no,", 1) for row in rows[:judged]]
        sheet.write_text("\n".join([heading, *filled, *rows[judged:]]), encoding="utf-8")
        report = om.report(matched, recheck=sheet)
        assert ("The check has shown a recall of 95%" in prose(report)) == is_shown
    seed = rows[0].split("-")[3]
    assert (
        f"we read {needed} of the 300 records that every reviewer had rejected, in a random order (seed "
        f"{seed})" in report.to_html()
    )


def test_known_misses_are_a_least(papers):
    matched = om.match(
        papers(range(30), "pubmed.nbib"),
        papers(range(2, 32), "x/Embase 2024.ris"),
        relevant=papers(range(41)),
    )
    report = om.report(matched)
    assert calibrated(report.to_dict()) == quantiles(by_brute_force((30, 30, 28), MISSED >= 9))
    assert report.to_dict()["missed"] == om.estimate(30, 30, 28).missed
    assert "No check can show a recall of 95%, 90% or 80%: with 9 known" in prose(report)
    methods = report.to_html().partition("to paste into a paper")[2]
    assert "between two databases (PubMed and Embase)" in methods
    assert "9 included studies were found by no database" in methods


def test_the_number_screened_is_a_most(votes):
    report = om.report(votes(10, 8, 7, 40), compare=True)
    record = report.to_dict()
    assert calibrated(record) == quantiles(by_brute_force((18, 17, 10), MISSED <= 40))
    assert record["models"][0]["total_high"] == record["calibrated_total_high"]
    assert record["total_high"] == om.posterior(18, 17, 10).total.interval()[1]
    methods = report.to_html().partition("to paste into a paper")[2]
    assert "two reviewers who screened the same 65 records" in methods
    assert "only 65 records were screened, so at most 40 can have been missed" in methods


def test_an_export_of_the_inclusions_alone_sets_no_limit(votes):
    assert calibrated(om.report(votes(10, 8, 7, 0)).to_dict()) == calibrated(om.report(18, 17, 10).to_dict())


def test_a_guarantee_that_known_misses_disprove_is_withheld():
    report = om.report(177, 265, 171, checks=[Sample(size=100, found=100), Limits(least=30)])
    assert report.to_dict()["guaranteed_missed"] is None
    assert "broken_guarantee" in [note.kind for note in report.notes]
    assert "has shown a recall of 90%" not in prose(report)


def test_an_impossible_check_is_an_error():
    with pytest.raises(ValueError, match=r"(?i)impossible|no number missed|cannot"):
        om.report(177, 265, 171, checks=[Sample(size=20, found=10), Limits(most=3)])


def test_a_check_applies_to_the_total_of_strata():
    lakes, check = om.Histories({"10": [163, 39], "01": [132, 21], "11": [57, 33]}), Sample(size=30, found=15)
    record = om.report(lakes, checks=[check]).to_dict()
    weights = om.fit(lakes).sum().posterior.missed.pmf(MISSED) * hypergeom.pmf(15, 445 + MISSED, 445, 30)
    assert calibrated(record) == quantiles(np.cumsum(weights) / weights.sum())
    assert record["strata"] == om.report(lakes).to_dict()["strata"]


def test_one_search_against_known_items(papers):
    report = om.report(om.match(papers([*range(8), 50, 51]), relevant=papers(range(10))))
    text, record = prose(report), report.to_dict()
    assert (
        "The search found 8 of the 10 known studies (80.0%). Warning: A list of known studies flatters"
        in text
    )
    assert ("Paper 8" in text, "Paper 9" in text, "Paper 7" in text) == (True, True, False)
    assert (record["found"], record["calibrated_total"], record["guaranteed_missed"]) == (8, None, None)
    assert "flatters a search" in report.to_html().partition("to paste into a paper")[2]


def test_one_search_with_a_random_sample_gets_a_guarantee(papers):
    matched = om.match(papers(range(271)), random_sample=papers([*range(19), 999]))
    for report in (
        om.report(matched),
        om.report(matched, checks=[matched.random_sample]),
        om.report(271, checks=[Sample(size=20, found=19)]),
    ):
        assert report.to_dict()["guaranteed_missed"] == 72
        assert "and missed at most 72 (95% confidence), given the random sample" in prose(report)
    assert "Paper 999" in prose(om.report(matched))


def test_a_prior_that_the_known_misses_rule_out(papers):
    matched = om.match(papers(range(30)), papers(range(2, 32)), relevant=papers(range(41)))
    record = om.report(matched, prior=om.priors.Uniform(0, 35)).to_dict()
    assert record["calibrated_total"] is None
    assert "the prior rules out every total" in record["calibrated_note"]
    assert "proves the independent interval too low" in record["note"]


def test_more_missed_than_remain_is_an_error():
    with pytest.raises(ValueError, match="3 are known to have been missed, but only 2 records"):
        om.report(177, 265, 171, rest=2, checks=[Sample(size=20, found=17)])


def test_the_answer_before_a_recheck_is_the_one_that_was_given_before_it():
    low, median, high = quantiles(by_brute_force((60, 50, 40), MISSED <= 300))
    text = prose(om.report(60, 50, 40, checks=[Recheck(size=100, relevant=1, rest=300)]))
    assert f"Without the recheck, the estimate would be {median} missed ({low} to {high})" in text
    assert "every missed item is among the 300 remaining records" in text


def test_a_recheck_takes_no_credit_for_studies_that_it_could_not_have_drawn(papers, tmp_path):
    pairs = ["yes,yes"] * 50 + ["yes,no", "no,yes"] * 5 + ["no,no"] * 300
    path = tmp_path / "votes.csv"
    path.write_text("doi,Ann,Ben\n" + "".join(f"10.5555/p{n},{pair}\n" for n, pair in enumerate(pairs)))
    final = papers([*range(60), 998, 999])
    matched = om.match(om.read_references(path), include={"Ann": "yes", "Ben": "yes"}, relevant=final)
    assert calibrated(om.report(matched).to_dict())[0] == 2
    report = om.report(matched, checks=[Recheck(size=200, relevant=0, rest=300)])
    weights = np.nan_to_num(hypergeom.pmf(0, 300, MISSED, 200))
    assert calibrated(report.to_dict()) == quantiles(by_brute_force((55, 55, 50), weights))
    assert "leave out 2 included studies that were not among them" in prose(report)


def test_a_recheck_by_counts_is_not_continued_on_a_sheet(votes):
    text = prose(om.report(votes(50, 6, 4, 300), checks=[Recheck(size=50, relevant=1, rest=300)]))
    assert "Add the result to that of the 50 so far" in text
    assert "in random order" not in text
    assert "in random order" not in prose(om.report(votes(50, 6, 4, 300), rest=100))


def test_no_more_is_asked_of_a_check_that_known_misses_disprove():
    report = om.report(177, 265, 171, checks=[Recheck(size=800, relevant=0, rest=900), Limits(least=9)])
    assert [step["recheck"] for step in report.to_dict()["next_step"]] == [None] * 3
    assert "No recheck like this could show 95%, 90% or 80% recall" in prose(report)
