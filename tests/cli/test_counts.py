from fractions import Fraction
from itertools import product
from math import factorial, prod
from pathlib import Path

import numpy as np
import pytest

import omissions as om
from omissions._reports.settings import Settings
from omissions._reports.summary import summarise

NO_POSTERIOR = {"missed", "sd", "total", "total_low", "total_high", "recall"}


def papers_part(result):
    return {
        key: value
        for key, value in result.items()
        if not key.startswith(("calibrated_", "guaranteed_", "next_step"))
    }


def test_json_matches_an_exact_sum(command):
    found, totals = 11, range(11, 41)
    weights = [
        Fraction(factorial(n), factorial(n - found))
        * prod(Fraction(factorial(n - size), factorial(n + 1)) for size in (8, 7))
        for n in totals
    ]
    chances = np.array(weights) / sum(weights)
    mean = chances @ totals
    low, high = (totals[np.argmax(chances.cumsum() >= q)] for q in (Fraction(1, 20), Fraction(19, 20)))
    result = papers_part(command("counts 8 7 4 --prior uniform:0,40 --level 0.9 --json").json)
    assert result.pop("note") == ""
    assert result == pytest.approx(
        {
            "found": found,
            "missed": float(mean - found),
            "sd": float(chances @ [(n - mean) ** 2 for n in totals]) ** 0.5,
            "total": float(mean),
            "total_low": low,
            "total_high": high,
            "recall": float(chances @ [Fraction(found, n) for n in totals]),
        },
        rel=1e-10,
    )
    assert {type(result[key]) for key in ("found", "total_low", "total_high")} == {int}


def test_report_on_the_papers_review(command):
    status, _, err = outcome = command("counts 177 265 171")
    assert (status, err) == (0, "")
    for phrase in [
        "Found 271 Missed 3.9 95% interval 0 to 10, SD 2.5 Total 274.9 95% interval 271 to 281 Recall 98.6%",
        "each search looked for every item",
        "almost flat",
        "Chapman's estimate of the total is 274.3 and Lincoln-Petersen's is 274.3",
    ]:
        assert phrase in outcome.prose


@pytest.mark.parametrize(
    ("arguments", "nulls", "why"),
    [
        ("21 19 1", {"sd"}, "SD is infinite"),
        ("8 6 0", {"missed", "sd", "total"}, "mean and SD are infinite"),
        ("8 6 1 --search fixed", NO_POSTERIOR, "any limit"),
        ("8 6 1 --search fixed --prior uniform:0,inf", NO_POSTERIOR, "any limit"),
        ("8 6 1 --prior uniform:0,9", NO_POSTERIOR, "rules out"),
        ("0 0 0 --prior poisson:3", {"recall"}, "nothing was found"),
        ("0 0 0", {"missed", "sd", "total", "recall"}, "nothing to find; the overlap is so small"),
    ],
)
def test_undefined_values_are_explained(command, arguments, nulls, why):
    result = papers_part(command(f"counts {arguments} --json").json)
    assert {key for key, value in result.items() if value is None} == nulls
    assert why in result["note"]
    prose = command(f"counts {arguments}").prose
    assert result["note"][1:] in prose
    assert "interval undefined" not in prose
    assert "at most infinite" not in prose


def test_an_interval_too_large_to_compute_is_explained(command, tmp_path):
    (path := tmp_path / "counts.csv").write_text("n_a,n_b,n_ab\n8,6,0\n", encoding="utf-8")
    (row,) = command("table --search fixed --prior power-law:1.001 --json", path).json
    assert {key for key, value in row.items() if value is None} == {"missed", "sd", "total", "total_high"}
    assert "upper end" in row["note"]


def test_a_missed_tolerance_is_noted(command, monkeypatch):
    monkeypatch.setattr(om.Posterior, "_excess_error", 2e-10)
    assert "missed its tolerance" in command("counts 60 50 10 --json").json["note"]
    monkeypatch.setattr(om.Posterior, "_excess_error", 5e-11)
    assert command("counts 60 50 10 --json").json["note"] == ""


@pytest.mark.parametrize(
    "flags", ["", "--search fixed", "--search mixed", "--prior uniform:0,50", "--odds-ratio 3"]
)
def test_every_tiny_table_gives_a_clean_report(command, flags):
    for only_a, only_b, both in product((0, 1), (0, 2), range(4)):
        line = f"counts {only_a + both} {only_b + both} {both} {flags}"
        outcome, result = command(line), command(f"{line} --json").json
        assert (outcome.status, outcome.err) == (0, "")
        assert not {"nan", "inf"} & set(outcome.prose.replace(".", " ").replace(",", " ").split())
        assert result["note"] or None not in papers_part(result).values()
        assert result["calibrated_note"] or result["calibrated_total_high"] is not None


@pytest.mark.parametrize(
    ("search", "s"), [("fixed", 0), ("mixed", 1), ("fixed,exhaustive", 1), ("Exhaustive,exhaustive", 2)]
)
def test_search_designs(command, search, s):
    missed = command(f"counts 60 50 10 --search {search} --json").json["missed"]
    assert missed == pytest.approx(51 * 41 / (10 + s - 2), rel=1e-10)


def test_detection_reaches_the_library(command):
    line = "counts 60 50 10 --search detection:8,2,fixed"
    expected = om.estimate(60, 50, 10, search=(om.Detection(8, 2), "fixed"))
    assert command(f"{line} --json").json["missed"] == pytest.approx(expected.missed, rel=1e-10)
    assert "Beta(8, 2) chance of finding each and search B stopped" in command(line).prose


@pytest.mark.parametrize(
    ("text", "name", "parameters"),
    [
        ("flat", "Flat", ()),
        ("AlmostFlat", "AlmostFlat", ()),
        ("almost_inverse_square", "AlmostInverseSquare", ()),
        ("powerlaw:1.5", "PowerLaw", (1.5,)),
        ("uniform:150,8e3", "Uniform", (150, 8000)),
        ("poisson:300", "Poisson", (300,)),
        ("negative-binomial:300,90", "NegativeBinomial", (300, 90)),
        ("log-normal:500,1", "LogNormal", (500, 1)),
    ],
)
def test_each_prior_reaches_the_library(command, text, name, parameters):
    expected = om.estimate(60, 50, 10, prior=getattr(om.priors, name)(*parameters))
    missed = command(f"counts 60 50 10 --prior {text} --json").json["missed"]
    assert missed == pytest.approx(expected.missed, rel=1e-10)


def test_odds_ratio_adds_columns_and_changes_none(command):
    plain, adjusted = (command(f"counts 177 265 171 --json {flag}").json for flag in ("", "--odds-ratio 3"))
    mean = Fraction(7 * 95, 171)
    variance = mean * 178 * 266 / (171 * 170)
    assert {key: adjusted.pop(key) for key in plain} == plain
    assert adjusted == pytest.approx(
        {
            "adjusted_missed": float(3 * mean),
            "adjusted_sd": float(9 * (variance - mean) + 3 * mean) ** 0.5,
            "adjusted_total": float(271 + 3 * mean),
        },
        rel=1e-13,
    )
    assert "odds ratio of 3, the number missed is 11.7" in command("counts 177 265 171 --odds-ratio 3").prose
    assert "odds ratio of 3, the mean is still infinite" in command("counts 8 6 0 --odds-ratio 3").prose


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("24 7 28", "n_ab"),
        ("-5 7 2", "negative"),
        ("5.5 7 2", "whole"),
        ("nan 7 2", "not a finite number"),
        ("1,234 7 2", "without commas"),
        ("2.000 7 2", "write 2 or 2000"),
        ("5 7", "N_AB"),
        ("5 7 2 --level 95", "write 0.95"),
        ("5 7 2 --lev 0.9", "unrecognized"),
        ("5 7 2 --prior normal:1,2", "choose from flat"),
        ("5 7 2 --prior uniform:0,8,000", "uniform:LOW,HIGH"),
        ("5 7 2 --prior poisson:many", "takes numbers"),
        ("5 7 2 --prior lognormal:500,-1", "sigma"),
        ("5 7 2 --search random", "choose from exhaustive"),
        ("5 7 2 --search detection:8,2", "one entry per searcher"),
        ("5 7 2 --search fixed,fixed,fixed", "search"),
        ("5 7 2 --odds-ratio 0", "above 0"),
        ("5 7 2 --odds-ratio 2 --prior poisson:20", "default prior"),
        ("5 7 2 --plot picture.gif", ".png, .svg, .pdf"),
        ("5 7 2 --plot no/such/folder.png", f"{Path('no/such/folder.png')}: No such file"),
    ],
)
def test_bad_input(command, arguments, message):
    status, out, err = command(f"counts {arguments}")
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


@pytest.mark.parametrize(("suffix", "start"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plot_formats(command, tmp_path, suffix, start):
    path = tmp_path / f"posterior.{suffix}"
    assert command("counts 21 19 1 --json --plot", path).json["found"] == 39
    assert path.read_bytes().startswith(start)


def test_each_row_of_an_array_gets_its_own_note():
    rows = {
        (177, 265, 171): "",
        (np.nan, 5, 2): "a count is empty",
        (24, 7, 28): "no search could give these counts",
        (8, 6, 0): "the overlap is so small that the mean and SD are infinite",
        (21, 19, 1): "the overlap is so small that the SD is infinite",
    }
    with pytest.warns(om.UndefinedWarning):
        summary = summarise(tuple(np.array(list(rows)).T), Settings(), invalid="nan")
    assert [summary.notes[code].partition(";")[0] for code in summary.note_codes] == list(rows.values())


def test_an_interval_that_ends_at_the_priors_limit_says_so(command):
    assert "ends at the prior's upper limit" in command("counts 100 100 20 --prior uniform:0,200").prose
    assert "prior's upper limit" not in command("counts 100 100 20 --prior uniform:0,2000").prose
