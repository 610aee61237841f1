import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

import omissions as om
from omissions.cli import main
from oracles import draws

EXAMPLE = Path(__file__).parents[2] / "examples/review/screening.csv"


@pytest.fixture
def stop(capsys):
    def stop(*arguments, file=EXAMPLE):
        assert not main(["stop", str(file), *map(str, arguments)])
        text = capsys.readouterr().out
        return json.loads(text) if "--json" in arguments else " ".join(text.split())

    return stop


def judge(sheet, words):
    with open(sheet, encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    for row, word in zip(rows[1:], words, strict=False):
        row[1] = word
    with open(sheet, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return [row[2] for row in rows[1:]]


def test_it_gives_the_verdict_the_test_and_the_recheck(stop):
    with open(EXAMPLE, encoding="utf-8") as file:
        rows = sorted((row["asreview_time"], row["asreview_label"]) for row in csv.DictReader(file))
    labels = [int(label) for _, label in rows if label]
    record = stop("--json")
    assert record == om.report(om.read_screening(EXAMPLE)).to_dict()
    assert (record["stop"], record["found"], record["read"], record["records"]) == (False, 47, 300, 600)
    assert record["p_value"] == pytest.approx(float(draws.p_value(labels, 600, Fraction(19, 20))), rel=1e-12)
    assert (
        draws.at_most(0, 3, 300, record["recheck"]) <= 0.05 < draws.at_most(0, 3, 300, record["recheck"] - 1)
    )
    assert "No, keep reading." in stop()
    assert "Yes, you can stop." in stop("--recall", 0.8)


def test_doing_what_the_report_says_gives_the_guarantee(stop, tmp_path):
    sheet = tmp_path / "recheck.csv"
    size = next(n for n in range(300) if draws.at_most(0, 3, 300, n) <= Fraction(1, 40))
    assert f"recheck {size} of the 300 unread records" in stop("--recheck", sheet)
    judge(sheet, ["no"] * (size - 1))
    assert "recheck 1 more of the 300" in stop("--recheck", sheet)
    judge(sheet, ["no"] * size)
    record = stop("--recheck", sheet, "--json")
    assert (record["stop"], record["guaranteed_missed"], record["guaranteed_recall"]) == (True, 2, 47 / 49)


def test_finds_in_the_recheck_are_named_and_can_overturn_a_yes(stop, tmp_path):
    stop("--recheck", sheet := tmp_path / "recheck.csv")
    titles = judge(sheet, ["yes", "no"] * 12)
    text = stop("--recheck", sheet, "--recall", 0.8)
    assert "No, keep reading." in text
    assert "counting the 12 that the check turned up" in text
    assert (titles[0] in text, titles[1] in text) == (True, False)


def test_the_page_has_a_picture_and_a_paragraph_for_the_paper(stop, tmp_path):
    stop("--html", page := tmp_path / "stop.html", "--recheck", "0/189")
    text = page.read_text(encoding="utf-8")
    assert "<svg" in text
    assert "We screened 300 of 600 records" in text
    assert "we read 189 of the 300 records left unread, drawn at random" in text
    assert "Systematic Reviews 9: 273" in text


@pytest.mark.parametrize(("records", "answer"), [(3, "every record has been read"), (90, "No, keep reading")])
def test_a_screening_that_has_found_nothing(stop, tmp_path, records, answer):
    (file := tmp_path / "labels.csv").write_text("label\n0\n0\n0\n", encoding="utf-8")
    assert answer in stop("--order", "rows", "--records", records, file=file)


def test_what_a_recheck_turns_up_counts_as_found(stop):
    assert "Yes, you can stop." in stop("--recheck", "4/300")
    # With 51 found, 2 more may be missed, so 7 in all would break 95%.
    size = next(n for n in range(4, 301) if draws.at_most(4, 7, 300, n) <= Fraction(1, 20 * 80))
    text = stop("--recheck", "4/20")
    assert "It would take 7 to put recall under 95%" in text
    assert f"To show 95% recall, recheck {size - 20} more of the 300" in text
