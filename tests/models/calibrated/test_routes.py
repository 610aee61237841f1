"""Every route to the calibrated answer gives the same one, under every design and prior."""

import csv
import json

import pytest

import omissions as om
from omissions.cli import main
from oracles import quadrature

HISTORIES = om.Histories({"10": 18, "01": 16, "11": 3})
PRIORS = {
    None: None,
    "flat": om.priors.Flat(),
    "uniform:0,900": om.priors.Uniform(0, 900),
    "lognormal:200,1": om.priors.LogNormal(200, 1),
}


@pytest.mark.filterwarnings("ignore::omissions.UndefinedWarning")
@pytest.mark.parametrize("spelling", PRIORS)
@pytest.mark.parametrize("search", ["exhaustive", "fixed", "mixed"])
def test_every_route_agrees(search, spelling, tmp_path, capsys):
    prior = PRIORS[spelling]
    total = om.posterior(21, 19, 3, search=search, prior=prior, dependence="calibrated").total
    expected = [total.median(), *total.interval(0.95)]
    fit = om.fit(HISTORIES, om.models.Calibrated(prior, search))
    assert [fit.total, *fit.interval()] == expected

    flags = ["--search", search, *(["--prior", spelling] if spelling else [])]
    main(["counts", "21", "19", "3", *flags, "--json"])
    records = [
        json.loads(capsys.readouterr().out),
        om.report(21, 19, 3, search=search, prior=prior).to_dict(),
    ]
    for record in records:
        assert [record[f"calibrated_total{end}"] for end in ("", "_low", "_high")] == expected

    source, output = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("n_a,n_b,n_ab\n21,19,3\n")
    main(["table", str(source), *flags, "--dependence", "calibrated", "--output", str(output)])
    (row,) = csv.DictReader(output.read_text(encoding="utf-8-sig").splitlines())
    assert [float(row[f"calibrated_total{end}"]) for end in ("", "_low", "_high")] == expected


def test_a_fixed_search_takes_two_from_the_shape_of_the_overlap():
    fit = om.fit(HISTORIES, om.models.Calibrated(search="fixed"))
    assert [fit.total, *fit.interval()] == [304, 53, 5643]
    normals = quadrature.calibrated_normals(21, 19, 3)
    cdf, _ = quadrature.tails(304 - 37, quadrature.shapes_of(21, 19, 3, "fixed"), normals)
    assert fit.posterior.total.cdf(304) == pytest.approx(cdf, rel=1e-7)


def test_with_more_lists_a_note_says_that_the_design_is_not_used():
    cases = om.Histories({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    usual, fixed = om.fit(cases), om.fit(cases, om.models.Calibrated(search="fixed"))
    assert fixed.interval() == usual.interval()
    assert [note.kind for note in fixed.notes] == [*(note.kind for note in usual.notes), "search_unused"]
