import csv
import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest

REVIEW = Path(__file__).parents[1] / "release" / "0a18197" / "review"
DATABASES = REVIEW / "medline.nbib", REVIEW / "embase.ris"
# Hepatitis A in Taiwan, from the R package CARE1: cases by the lists that held them.
HEPATITIS = {"001": 63, "010": 55, "011": 18, "100": 69, "101": 17, "110": 21, "111": 28}


def tag_files(folder, histories):
    paths = [folder / f"list{number}.txt" for number in range(len(next(iter(histories))))]
    for number, path in enumerate(paths):
        found = [key for key in histories if key[number] == "1"]
        path.write_text("".join(f"t{key}-{n}\n" for key in found for n in range(histories[key])))
    return paths


def test_two_lists_give_what_their_counts_give(command, tmp_path):
    flags = "--json --odds-ratio 3 --search mixed --level 0.9"
    result = command(f"lists {flags}", *tag_files(tmp_path, {"10": 6, "01": 94, "11": 171})).json
    assert (result["records"], result["sizes"], result["n_ab"]) == ([177, 265], [177, 265], 171)
    assert result["missed"] == pytest.approx(7 * 95 / 170, rel=1e-12)
    assert result["adjusted_missed"] == pytest.approx(3 * 7 * 95 / 170, rel=1e-12)
    assert command(f"counts 177 265 171 {flags}").json.items() <= result.items()


def test_a_near_match_is_reported_with_its_effect(command):
    outcome = command("lists --json", *DATABASES)
    result = json.loads(outcome.out)
    assert (result["records"], result["sizes"], result["n_ab"]) == ([20, 21], [20, 20], 13)
    assert (result["missed"], result["missed_if_merged"]) == pytest.approx((8 * 8 / 13, 7 * 7 / 14))
    sentence = "1 near match was not merged. Merging would move the number found from 27 to 26"
    for text in (result["note"], outcome.err, command("lists", *DATABASES).prose):
        assert sentence in text
        assert "and the number missed if independent from 4.9 to 3.5." in text


def test_matches_has_every_item_with_its_lists_and_rule(command, tmp_path):
    assert command("lists", *DATABASES, "--matches", tmp_path / "m.csv").status == 0
    with open(tmp_path / "m.csv", encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 27
    assert [rows[n]["rule"] for n in (0, 3, 9, 19)] == ["DOI", "PMID", "title and year", ""]
    assert rows[0]["found_by"] == f"{DATABASES[0]}; {DATABASES[1]}"
    assert rows[0]["records"] == f"{DATABASES[0]}:1; {DATABASES[1]}:1"
    assert {row["item"]: row["near_item"] for row in rows if row["near_item"]} == {"14": "21", "21": "14"}


@pytest.mark.parametrize("name", ["m.csv", "m.xlsx"])
def test_matches_keeps_formulas_as_text(command, tmp_path, name):
    source = tmp_path / "tags.txt"
    source.write_text("=1+1\n007\n")
    assert command("lists", source, source, "--matches", tmp_path / name).status == 0
    result = json.loads(command("lists --json --id identifier", tmp_path / name, source).out)
    assert result["n_ab"] == (2 if name == "m.xlsx" else 1)


@pytest.mark.parametrize("name", ["m.json", "m.parquet"])
def test_matches_in_other_formats(command, tmp_path, name):
    path = tmp_path / name
    assert command("lists", *DATABASES, "--matches", path).status == 0
    rows = json.loads(path.read_bytes()) if name == "m.json" else pq.read_table(path).to_pylist()
    assert (len(rows), rows[0]["rule"]) == (27, "DOI")


def test_the_rules_add_up_to_the_shared_items(command, tmp_path):
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_text("doi,title\n10.5555/a,Tea\n,Oats\n10.5555/b,Milk\n10.5555/b,Milk\n")
    second.write_text("doi,title\n10.5555/a,Tea\n,Oats\n")
    expected = "Both found 2 records. Shared records were matched as follows: 1 by DOI, 1 by title and year."
    assert expected in command("lists", first, second).prose


def test_an_output_never_replaces_a_list(command, tmp_path):
    source = tmp_path / "tags.csv"
    source.write_text("a1\n")
    outcome = command("lists", source, source, "--matches", source)
    assert (outcome.status, source.read_text()) == (2, "a1\n")
    assert "would replace the input" in outcome.err


def test_a_rayyan_export_says_what_was_left_out(command):
    prose = command("lists", REVIEW / "rayyan.csv").prose
    assert "25 4 Reviewer B 34 24 3 Both included 21 studies." in prose
    assert "Left out 2 records not screened by both reviewers." in prose


def test_perfect_agreement_is_a_warning(command, tmp_path):
    source = tmp_path / "votes.csv"
    source.write_text("title,a,b\nTea,1,1\nOats,0,0\n")
    assert "Warning: Perfect agreement" in command("lists --include a=1 --include b=1", source).prose
    assert "Perfect" not in command("lists", *DATABASES).prose


def test_three_lists_that_disagree_with_the_model(command, tmp_path):
    files = tag_files(tmp_path, HEPATITIS)
    result = json.loads(command("lists --json", *files).out)
    assert (result["sizes"], result["found"], result["frequencies"]) == ([135, 122, 126], 271, [187, 56, 28])
    assert result["chao_lower_bound"]["total"] == pytest.approx(479.14881, rel=1e-7)  # Rcapture
    assert "n_ab" not in result
    prose = command("lists", *files).prose
    assert "Warning: The lists disagree with the assumption of equal findability" in prose
    assert "probably too low" in prose
    assert "479.1 in total" in prose


def test_three_lists_that_fit_the_model(command, tmp_path):
    files = tag_files(tmp_path, dict.fromkeys(HEPATITIS, 20))
    result = command("lists --json", *files).json
    assert (result["note"], result["findability_p_value"] > 0.5) == ("", True)
    assert "disagree" not in command("lists", *files).prose


@pytest.mark.parametrize("histories", [{"10": 3, "01": 3}, {"100": 3, "010": 3, "001": 3}])
def test_no_overlap_gives_null_and_a_reason(command, tmp_path, histories):
    files = tag_files(tmp_path, histories)
    result = command("lists --json --search fixed", *files).json
    assert result["missed"] is None
    assert "overlap is too small" in result["note"]
    assert "No estimate can be made" in command("lists --search fixed", *files).prose


def test_plot(command, tmp_path):
    assert command("lists", *DATABASES, REVIEW / "scopus.csv", "--plot", tmp_path / "p.svg").status == 0
    assert "<svg" in (tmp_path / "p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "files", "message"),
    [
        ("lists", DATABASES[:1], "they are one list"),
        ("lists absent.ris", DATABASES, "absent.ris: No such file"),
        ("lists --include yes", DATABASES, "not COLUMN=VALUE"),
        ("lists --matches m.doc", DATABASES, "must end in"),
        ("lists --odds-ratio 2", (*DATABASES, REVIEW / "scopus.csv"), "for two lists"),
        ("lists", DATABASES[:1] * 65, "64"),
    ],
)
def test_bad_input(command, line, files, message):
    outcome = command(line, *files)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("flags", "lists", "message"),
    [
        ("--search mixed", 3, "--search describes 2 searches, but there are 3 lists"),
        ("--id tag --id ring", 2, "--id takes one column"),
        ("", 65, "at most 64 lists"),
    ],
)
def test_flags_and_files_that_do_not_fit_are_refused(command, tmp_path, flags, lists, message):
    outcome = command(f"lists {flags}", *tag_files(tmp_path, {"1" * lists: 2}))
    assert outcome.status == 2
    assert message in outcome.err
