"""Each kind of data gets a report in its own words."""

from datetime import date

import pytest

import omissions as om
from omissions._matching.names import in_a_paper
from omissions._reports.terms import singular
from omissions.checks import Sample


def prose(report):
    return " ".join(str(report).split())


def test_the_table_of_databases(papers):
    lists = (
        papers([*range(6), *range(100, 114)], "scopus.csv"),
        papers([*range(3, 8), *range(200, 245)], "wos.txt"),
    )
    report = om.report(om.match(*lists, relevant=papers(range(10))))
    assert "Scopus 20 6 3 60.0% 30.0% 3.3 Web of Science 50 5 2 50.0% 10.0% 10.0" in prose(report)
    assert report.to_dict()["databases"][1] == {
        "name": "wos.txt",
        "records": 50,
        "included": 5,
        "alone": 2,
        "recall": 0.5,
        "precision": 0.1,
        "needed_to_read": 10,
    }
    assert "The databases found 8 studies" in prose(report)
    assert "Records excluded (at screening or on full text) 59" in prose(report)


def test_raw_exports_get_a_warning_beside_the_headline(papers):
    report = om.report(om.match(papers(range(30), "a"), papers(range(20, 50), "b")))
    paragraphs = str(report).split("\n\n")
    (place,) = (n for n, text in enumerate(paragraphs) if text.startswith("The databases found 50 records"))
    assert paragraphs[place + 1].startswith("Warning: There is no final list")
    assert "no final list" not in prose(om.report(om.overlap(range(30), range(20, 50))))


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ("cases", "registries found 100 cases"),
        ("animals", "occasions found 100 animals"),
        ("coins", "lists found 100 coins"),
    ],
)
def test_the_users_word_for_the_items(items, words):
    assert f"The {words}" in prose(om.report(om.Histories({"10": 50, "01": 40, "11": 10}), items=items))


def test_singulars():
    plurals = "studies cases people species fish passes searches boxes flies pies registries"
    assert (
        " ".join(map(singular, plurals.split()))
        == "study case person species fish pass search box fly pie registry"
    )


def test_names_for_a_paper_stay_distinct():
    assert in_a_paper(["a/pubmed-set.nbib", "Web of Science.txt", "hand search.ris.gz"]) == [
        "PubMed",
        "Web of Science",
        "hand search",
    ]
    assert in_a_paper(["embase1.ris", "embase2.ris"]) == ["embase1", "embase2"]
    assert in_a_paper(["a/x.ris", "b/x.ris"]) == ["a/x.ris", "b/x.ris"]


def test_no_fraction_of_an_item_in_the_answer():
    report = om.report(30, 30, 29)
    assert report.to_dict()["missed"] == pytest.approx(4 / 29)
    assert "Missed under 1" in prose(report)
    assert (
        "0.14"
        not in report.to_html()
        .partition("Which figure to quote")[0]
        .partition("<svg")[0]
        .partition("<h1>")[2]
    )


def test_a_title_and_a_date():
    report = om.report(60, 50, 10, title="Tea & sleep")
    assert str(report).startswith("Tea & sleep (")
    assert "<h1>Tea &amp; sleep</h1>" in report.to_html()
    assert f'<time datetime="{date.today().year}-' in report.to_html()


def test_columns_that_were_left_out_are_named(tmp_path):
    (path := tmp_path / "cases.csv").write_text("A,B,weight\n1,0,20.5\n0,1,31.5\n1,1,18.5\n")
    report = om.report(om.read_histories(path))
    assert "This column was left out of the counts: 'weight'." in prose(report)
    assert report.to_dict()["columns_left_out"] == ["weight"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (om.Removals([77, 50, 37]), "If every pass has the same chance of taking each item that is left"),
        (om.Frequencies({1: 59, 2: 9, 3: 3}), "missed at least about"),
        (om.Removals([[77, 50, 37], [40, 12, 5]]), "All together"),
        (om.Frequencies({1: [59, 30], 2: [9, 14]}), "All together"),
    ],
)
def test_other_data_say_that_their_models_are_not_calibrated(data, words):
    report, fit = om.report(data), om.fit(data).sum()
    record = report.to_dict()
    assert (record["total"], record["total_low"], record["total_high"]) == (fit.total, *fit.interval())
    assert record["calibrated_total"] is None
    for view in (prose(report), report.to_html()):
        assert words in view
        assert "This model is not calibrated" in view
        assert "Webster" not in view


def test_a_check_narrows_removals_and_says_that_it_cannot_narrow_a_bound():
    check, catches = Sample(size=20, found=17), om.Removals([77, 50, 37])
    record = om.report(catches, checks=[check]).to_dict()
    assert (
        record["checked"]["total_high"] == om.fit(catches).given(check).interval()[1] < record["total_high"]
    )
    bound = om.report(om.Frequencies({1: 59, 2: 9, 3: 3}), checks=[check]).to_dict()
    assert "ignores your checks" in bound["note"]
    assert bound["guaranteed_missed"] == om.guarantee(71, check).missed


def test_what_one_more_list_would_add():
    cases = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    # By equation 18 of Chao and others (2014), from 187 cases found once and 56 twice.
    missed = 2 / 3 * 187**2 / (2 * 56)
    added = missed * 187 / (3 * missed + 187)
    assert om.report(cases).to_dict()["more_effort"]["added"] == pytest.approx(added)
    assert f"One more list of the same kind would add about {added:.0f} items" in prose(om.report(cases))


def test_pooling():
    areas = om.Histories({"10": [4, 6, 3, 5, 7, 2], "01": [3, 5, 6, 2, 4, 4], "11": [1, 0, 2, 3, 1, 2]})
    assert "pool" in om.report(areas).to_dict()["calibrated_note"].lower()
    report, each = om.report(areas, pool=True), om.fit(areas, om.models.Pooled())
    record = report.to_dict()
    assert [stratum["calibrated_total"] for stratum in record["strata"]] == each.total.tolist()
    assert record["calibrated_total"] == each.sum().total
    assert all(words in report.to_html() for words in ("hierarchical model", "Alone", "Pooled"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (om.Histories({"10": 5, "01": 4, "11": 3}), {"pool": True}, "needs histories in strata"),
        (
            om.Histories({"10": [5, 6], "11": 3}),
            {"pool": True, "prior": om.priors.Poisson(9)},
            "learns its prior",
        ),
        (om.Removals([9, 4]), {"odds_ratio": 2}, "lists that overlap"),
        (om.Frequencies({1: 9, 2: 4}), {"search": "fixed"}, "lists that overlap"),
    ],
)
def test_settings_that_do_not_suit_the_data(data, options, message):
    with pytest.raises(ValueError, match=message):
        om.report(data, **options)
