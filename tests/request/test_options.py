"""The command, the page and Python offer the same options, and each names them in its own way."""

import inspect
import itertools
import json
import re
from pathlib import Path

import pytest

import omissions as om
from omissions._requests.options import COMMANDS, OPTIONS, REPORTS, options_of
from omissions.web import kinds

OUTPUTS = {"--help", "--json", "--plot", "--html", "--save", "--matches", "--export", "--output"}


def keywords(*functions):
    parameters = (each for function in functions for each in inspect.signature(function).parameters.values())
    return {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}


def listed(commands, *groups):
    return {each.keyword for each in OPTIONS if each.group in groups and set(commands) & set(each.commands)}


def flags_of(command, name):
    return set(re.findall(r"^  (?:-\w(?: FILE)?, )?(--[\w-]+)", command(f"{name} --help").out, re.M))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_command_and_the_page_have_every_option_and_no_other(command, name):
    assert flags_of(command, name) - OUTPUTS == {each.flag for each in options_of(name).values()}
    assert flags_of(command, name) <= flags_of(command, "open")
    pages = [page for page in kinds.described() if page["command"] == name]
    offered = {field["keyword"] for page in pages for field in page["options"]}
    if name == "lists":
        # These are a file's role, and the verdicts on near matches.
        offered |= {role for page in pages for role, _ in page["roles"]} - {"search"} | {"decisions"}
    assert offered == options_of(name).keys()


def test_every_group_of_fields_has_a_place_on_the_page():
    page = Path(kinds.__file__).with_name("static").joinpath("index.html").read_text(encoding="utf-8")
    groups = {field["group"] for kind in kinds.described() for field in kind["options"]}
    assert groups == set(re.findall(r'data-group="(\w+)"', page))


def test_python_has_every_option_and_no_other():
    settings = listed(REPORTS, "checks", "assumptions", "models", "report")
    assert keywords(om.report) == settings - {"random_sample"} | {"checks"}
    assert keywords(om.read_histories) == listed(["histories"], "reading")
    assert keywords(om.read_screening) == listed(["stop"], "reading")
    # The command works out `columns` from --include and --source.
    of_lists = keywords(om.match, om.read_references) - {"columns"}
    assert of_lists == listed(["lists"], "reading", "files") | {"random_sample"}


def test_every_choice_on_the_page_can_be_read():
    for entry in OPTIONS:
        for spelling in filter(None, entry.choices):
            # A blank that is the whole value gives an example in its label.
            spelling = re.sub(r"^\{.*such as (.*)\}$", r"\1", spelling)
            assert entry.parse(re.sub(r"\{.*?\}", "20", spelling)) is not None


def test_messages_name_only_options_that_exist():
    sources = Path(om.__file__).parent.rglob("*.py")
    named = {
        name for path in sources for name in re.findall(r"\boption\(.(\w+)['\"]", path.read_text("utf-8"))
    }
    assert "by" in named
    assert named - {each.keyword for each in OPTIONS} <= {"command", "json", "add"}


def test_each_front_end_words_an_error_for_itself(command, folder):
    with pytest.raises(ValueError, match="by=") as caught:
        om.read_histories("hepatitis_a.csv", by="nope")
    assert "--" not in str(caught.value)
    assert "--by" in command("histories hepatitis_a.csv --by nope").err
    with pytest.raises(ValueError, match=r"^odds_ratio= works only"):
        om.report(5, 4, 3, odds_ratio=2, prior=om.priors.Poisson(9))
    assert "checks=[checks.Sample" in str(om.report(177, 265, 171))
    assert "--random-sample" in command("counts 177 265 171").prose


def test_a_tables_later_batches_name_flags_too(command, folder):
    Path("t.csv").write_text("n_a,n_b,n_ab\n21,19,1\n")
    assert "with --prior, such as uniform:LOW,HIGH" in command("table t.csv").out


@pytest.mark.parametrize(
    ("flags", "checks"),
    [
        ("--random-sample 19/20", [om.checks.Sample(size=20, found=19)]),
        ("--recheck 1/800 --rest 7729", [om.checks.Recheck(size=800, relevant=1, rest=7729)]),
        (
            "--recheck 0/800 --rest 7729 --detection 50% --random-sample 9/10",
            [
                om.checks.Sample(size=10, found=9),
                om.checks.Recheck(size=800, relevant=0, rest=7729, detection=0.5),
            ],
        ),
    ],
)
def test_checks_reach_the_posterior(command, flags, checks):
    expected = om.posterior(177, 265, 171, dependence="calibrated").given(*checks).total.interval(0.95)
    for record in (
        command(f"counts 177 265 171 --json {flags}").json,
        om.report(177, 265, 171, checks=checks).to_dict(),
    ):
        assert (record["calibrated_total_low"], record["calibrated_total_high"]) == expected
        assert record["total_high"] == 281


def test_one_count_is_enough_with_a_check(command):
    sample = om.checks.Sample(size=59, found=59)
    for record in (
        command("counts 271 --random-sample 59/59 --json").json,
        om.report(271, checks=sample).to_dict(),
    ):
        assert record["guaranteed_missed"] == om.guarantee(271, sample).missed


def test_a_flag_may_stand_between_the_counts(command):
    assert command("counts 177 --json 265 171").json["found"] == 271


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("counts 271", "N_AB"),
        ("counts 9 8 7 --random-sample 20/19", "the size of the sample comes second"),
        ("counts 9 8 7 --random-sample 20", "such as 3/20"),
        ("counts 9 8 7 --random-sample 1.5/20", "not a whole number"),
        ("counts 9 8 7 --random-sample 1/1,200", "without commas"),
        ("counts 9 8 7 --random-sample included.ris", "not two whole numbers"),
        ("counts 9 8 7 --random-sample 1/2 --random-sample 2/3", "takes one sample"),
        ("counts 9 8 7 --recheck 1/20", "needs --rest"),
        ("counts 9 8 7 --recheck 1/20 --rest 10", "rest"),
        ("counts 9 8 7 --detection 20", "write 0.2"),
        ("counts 9 8 7 --recall 1", "not between 0 and 1"),
        ("lists pubmed.nbib scopus.csv --recheck sheet.csv", "these data have none"),
        ("lists rayyan.csv --recheck 800", "such as 3/20"),
        ("lists rayyan.csv --recheck sheet.doc", "must end in .csv or .xlsx"),
        ("lists rayyan.csv --recheck sheet.csv --rest 999", "leave out --rest"),
        ("lists rayyan.csv --recheck sheet.csv --export sheet.csv", "are the same file"),
        ("lists rayyan.csv --recheck scopus.csv", "is not a sheet"),
        ("lists rayyan.csv --export rayyan.csv", "would replace the input"),
        ("lists embase scopus.csv --save embase/s.omissions", "which is read as a list"),
        ("lists rayyan.csv --save rayyan.csv", "would replace the input"),
    ],
)
def test_bad_options_are_explained_and_change_no_file(command, folder, line, message):
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert message in err
    assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == before


@pytest.mark.parametrize("wrong", [{"recall": 95}, {"detection": 0}, {"rest": 2.5}, {"odds_ratio": [1, 2]}])
def test_python_holds_numbers_to_the_same_rules(wrong):
    with pytest.raises(ValueError, match=f"^{next(iter(wrong))} must be one number"):
        om.report(9, 8, 7, **wrong)


def test_files_of_samples_people_and_pooled_strata_reach_the_library(command, folder):
    Path("sample.txt").write_text("t1\nt2\nt9\n")
    Path("a.txt").write_text("t1\nt2\nt3\nt4\n")
    record = json.loads(command("lists a.txt --random-sample sample.txt --json --export all.csv").out)
    assert record["guaranteed_missed"] == om.guarantee(4, om.checks.Sample(size=3, found=2)).missed
    assert len(Path("all.csv").read_text(encoding="utf-8-sig").splitlines()) == 5

    for name, people in (
        ("x.csv", "Ann,Lee,1990-01-02\nAnn,Roe,1971-05-06"),
        ("y.csv", "ann,lee,1990-01-02"),
    ):
        Path(name).write_text(f"first,last,dob\n{people}\n")
    assert json.loads(command("lists x.csv y.csv --id first,last,dob --json").out)["n_ab"] == 1

    cells = zip(itertools.product("FM", "NS", ("1,0", "0,1", "1,1")), range(3, 15), strict=True)
    rows = "".join(f"{','.join(cell)},{count}\n" for cell, count in cells)
    Path("h.csv").write_text(f"sex,site,A,B,count\n{rows}")
    record = json.loads(command("histories h.csv --by sex,site --pool --json").out)
    pooled = om.fit(om.read_histories("h.csv", by=["sex", "site"]), om.models.Pooled()).sum()
    assert len(record["strata"]) == 4
    assert record["calibrated_total_high"] == pooled.posterior.total.interval(0.95)[1]
