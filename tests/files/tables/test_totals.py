"""`table --dependence`, `--sum` and `--html`."""

import math
import re

import numpy as np
import pytest

import omissions as om

SITES = "site,n_a,n_b,n_ab\nNorth,220,189,57\nSouth,95,95,15\n"
CALIBRATED = ["calibrated_missed", "calibrated_total", "calibrated_total_low", "calibrated_total_high"]


@pytest.mark.parametrize(
    ("flag", "dependence"),
    [("calibrated", "calibrated"), ("lognormal:2,0.5", om.priors.LogNormal(median=2, sigma=0.5))],
)
def test_dependence_adds_columns_and_changes_none(table, flag, dependence):
    plain, added = table(SITES).rows, table(SITES, "--dependence", flag, "--level", "0.9").rows
    assert [name for name in added[0] if name not in plain[0]] == CALIBRATED
    for before, after, counts in zip(plain, added, [(220, 189, 57), (95, 95, 15)], strict=True):
        assert (before["missed"], before["sd"]) == (after["missed"], after["sd"])
        p = om.posterior(*counts, dependence=dependence)
        expected = [p.missed.median(), p.total.median(), *p.total.interval(0.9)]
        assert [float(after[name]) for name in CALIBRATED] == expected


def test_the_total_is_near_the_sum_of_chapmans_estimates(table):
    *strata, total = table(SITES, "--sum").rows
    assert strata == table(SITES).rows
    assert [total[name] for name in ("site", "n_a", "n_b", "n_ab", "found")] == [
        "Total",
        "315",
        "284",
        "72",
        "527",
    ]
    chapman = 221 * 190 / 58 - 1 + 96 * 96 / 16 - 1
    sd = math.sqrt(221 * 190 * 163 * 132 / (58**2 * 59) + 96 * 96 * 80 * 80 / (16**2 * 17))
    assert float(total["total"]) == pytest.approx(chapman, abs=sd / 4)
    assert float(total["total_high"]) - float(total["total_low"]) == pytest.approx(3.92 * sd, rel=0.1)


def test_the_calibrated_total_is_that_of_the_fit(table):
    total = table(SITES, "--sum", "--dependence", "calibrated").rows[-1]
    fit = om.fit(om.Histories({"10": [163, 80], "01": [132, 80], "11": [57, 15]})).sum()
    assert [float(total[name]) for name in CALIBRATED] == [fit.missed, fit.total, *fit.interval()]


@pytest.mark.parametrize("label", ["Total", "", "Both sites"])
def test_a_row_that_is_already_a_total_is_not_counted_twice(table, label):
    run = table(f"{SITES}{label},315,284,72\n", "--sum")
    assert run.rows[-1]["found"] == "527"
    assert "in line 4, the counts are the sum of other rows" in run.err


def test_counts_that_leave_out_the_overlap_are_summed_as_written(table):
    total = table("only_a,only_b,both\n163,132,57\n80,80,15\n", "--sum").rows[-1]
    assert [total[name] for name in ("only_a", "only_b", "both", "found")] == ["243", "212", "72", "527"]


@pytest.mark.parametrize("row", ["East,10,,3", "East,5,7,9"])
def test_a_row_with_no_counts_leaves_no_total(table, row):
    total = table(f"{SITES}{row}\n", "--sum", "--keep-going").rows[-1]
    assert total["total"] == ""
    assert "There is no total" in total["note"]


def test_a_note_says_which_columns_have_no_total(table):
    total = table(f"{SITES}East,8,0,0\n", "--sum", "--dependence", "calibrated").rows[-1]
    assert (bool(total["total"]), total["calibrated_total"]) == (True, "")
    assert "For the calibrated columns: A stratum has no finite estimate" in total["note"]


def test_the_page_has_both_answers_and_keeps_labels_as_text(table, tmp_path):
    run = table(SITES.replace("North", "<b>North</b>"), "--sum", "--html", page := tmp_path / "report.html")
    assert "calibrated_total" not in run.rows[0]
    html = page.read_text(encoding="utf-8")
    assert "<b>North" not in html
    assert "&lt;b&gt;North" in html
    numbers = set(re.findall(r"\d[\d,]*", re.sub(r"<[^>]*>", " ", html).replace(",", "")))
    high = om.posterior(220, 189, 57, dependence="calibrated").total.interval()[1]
    assert {f"{high:.0f}", run.rows[0]["total_high"]} <= numbers


def test_strata_share_their_odds_ratio_and_not_their_sampling_errors(table):
    total = table("n_a,n_b,n_ab\n" + "100,100,20\n" * 40, "--sum", "--dependence", "lognormal:2,0.2").rows[-1]
    rng = np.random.default_rng(0)
    # These shapes give Chapman's estimate as the mean of each row's rate.
    rates = rng.gamma(80, size=(2, 50_000, 40)).prod(axis=0) / rng.gamma(22, size=(50_000, 40))
    totals = 7200 + rng.poisson(rates.sum(axis=1) * rng.lognormal(math.log(2), 0.2, 50_000))
    ends = [float(total[name]) for name in CALIBRATED[2:]]
    assert ends == pytest.approx(np.quantile(totals, [0.025, 0.975]), rel=0.01)


def test_a_row_in_which_a_search_found_nothing_says_so(table):
    assert "prior alone" in table("n_a,n_b,n_ab\n30,0,0\n", "--dependence", "calibrated").rows[0]["note"]


def test_that_note_does_not_hide_a_bad_row(table):
    run = table("n_a,n_b,n_ab\n0,2000000000000000,0\n", "--dependence", "calibrated")
    assert "n_b cannot exceed 1e15" in run.error


SMALL = "site,n_a,n_b,n_ab\na,12,9,3\nb,4,5,0\nc,0,3,0\nd,0,0,0\ne,220,189,57\n"
SMALL_STRATA = om.Histories({"10": [9, 4, 0, 0, 163], "01": [6, 5, 3, 0, 132], "11": [3, 0, 0, 0, 57]})


def column(rows, name):
    return [float(row[name] or "nan") for row in rows]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("search", ["exhaustive", "mixed", "fixed"])
@pytest.mark.parametrize(
    ("flags", "prior"), [((), None), (("--prior", "uniform:0,900"), om.priors.Uniform(0, 900))]
)
def test_rows_and_total_agree_with_python_under_every_design_and_prior(table, search, flags, prior):
    rows = table(
        "n_a,n_b,n_ab\n21,19,3\n95,95,15\n", "--sum", "--dependence", "calibrated", "--search", search, *flags
    ).rows
    strata = om.Histories({"10": [18, 80], "01": [16, 80], "11": [3, 15]})
    for name, dependence, model in [
        ("total_high", None, om.models.Independent(search, prior)),
        ("calibrated_total_high", "calibrated", om.models.Calibrated(prior, search)),
    ]:
        each = om.posterior([21, 95], [19, 95], [3, 15], search=search, prior=prior, dependence=dependence)
        fit = om.fit(strata, model)
        assert list(fit.interval()[1]) == list(each.total.interval()[1])
        assert column(rows, name) == [*fit.interval()[1], fit.sum().interval()[1]]


@pytest.mark.parametrize("dependence", ["calibrated", "lognormal:2,0.5"])
def test_a_row_with_no_posterior_leaves_no_total(table, dependence):
    total = table(f"{SITES}East,50,50,0\n", "--sum", "--search", "fixed", "--dependence", dependence).rows[-1]
    assert (total["total"], total["calibrated_total"]) == ("", "")
    assert "--pool" in total["note"]


def test_pooled_rows_and_their_total_are_those_of_the_fit(table):
    rows = table(SMALL, "--pool", "--sum").rows
    for name, dependence in [("total_low", None), ("calibrated_total_low", "calibrated")]:
        fit = om.fit(SMALL_STRATA, om.models.Pooled(dependence))
        assert column(rows, name) == [*fit.interval()[0], fit.sum().interval()[0]]


def test_totals_and_bad_rows_teach_the_others_nothing(table):
    *strata, total, bad = table(f"{SMALL}Total,236,206,60\nf,5,7,9\n", "--pool", "--keep-going").rows
    assert strata == table(SMALL, "--pool").rows
    assert (total["total"], bad["total"]) == ("", "")
    assert "adds up others" in total["note"]
    assert "n_ab cannot exceed" in bad["note"]


def test_pooling_refuses_a_prior(table):
    assert "learns its prior" in table(SMALL, "--pool", "--prior", "uniform:0,900").error


@pytest.mark.parametrize("copies", [1, 8])
def test_the_page_and_the_plot_show_each_row_alone_and_pooled(table, tmp_path, copies):
    page, plot = tmp_path / "report.html", tmp_path / "plot.svg"
    table(SMALL + SMALL.partition("\n")[2] * (copies - 1), "--pool", "--html", page, "--plot", plot)
    html = page.read_text(encoding="utf-8")
    assert "each has learnt from the others" in html
    assert "Aitchison J" in html
    for picture in (html, plot.read_text(encoding="utf-8")):
        assert "Alone" in picture
        assert "Pooled" in picture
