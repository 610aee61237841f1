"""A study in one file."""

import csv
import io
import json
import os
import pickle
import random
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import omissions as om
from omissions._requests import saved

FIXTURES = Path(__file__).with_name("studies")
REVIEW = "lists pubmed.nbib embase scopus.csv --relevant included.ris --decisions decisions.csv"
INDEX = "omissions-study.json"


def record(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def figures(value):
    """A record without its notes, which each front end words for itself."""
    return {key: each for key, each in value.items() if not key.endswith("note")}


def judge(sheet, *judgements):
    rows = list(csv.reader(io.StringIO(Path(sheet).read_text(encoding="utf-8-sig"))))
    for row, judgement in zip(rows[1:], judgements, strict=False):
        row[rows[0].index("relevant")] = judgement
    with open(sheet, "w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)


def rewritten(study, change):
    """A copy of a study whose index `change` has altered."""
    with zipfile.ZipFile(study) as old, zipfile.ZipFile("changed.omissions", "w") as new:
        change(index := json.loads(old.read(INDEX)))
        for name in old.namelist():
            new.writestr(name, json.dumps(index) if name == INDEX else old.read(name))
    return "changed.omissions"


@pytest.mark.parametrize(
    "line",
    [
        "counts 177 265 171 --random-sample 19/20 --prior uniform:0,900 --level 90% --title Tea",
        "counts 100 --rest 1000",
        REVIEW,
        "lists rayyan.csv --recheck 0/3",
        "histories hepatitis_a.csv --model loglinear:darroch",
        "table webster_kemp_2013.csv --sum --dependence calibrated",
        "stop screening.csv --recall 0.9",
    ],
    ids=lambda line: line[:12],
)
def test_a_study_gives_the_same_answer_without_its_files(command, folder, monkeypatch, line):
    first = record(command(f"{line} --json --save ../study.omissions"))
    monkeypatch.chdir(folder.parent)
    folder.rename("gone")
    assert record(command("open study.omissions --json --html report.html")) == first
    assert ("Tea</h1>" in Path("report.html").read_text(encoding="utf-8")) == ("--title" in line)


def test_a_study_of_version_1_still_opens(command):
    """It has a folder, a final list, a verdict, a title and a sheet with judgements."""
    review = record(command("open --json", FIXTURES / "review-1.omissions"))
    assert (review["lists"], review["sizes"], review["decided"]) == (["a.ris", "b"], [3, 3], 1)
    assert (review["found"], len(review["known_misses"])) == (4, 1)
    screening = om.read_study(FIXTURES / "screening-1.omissions")
    check = om.checks.Recheck(size=8, relevant=1, rest=10, detection=0.8)
    assert screening.to_dict()["guaranteed_missed"] == om.guarantee(3, check, 0.9, sequential=True).missed
    assert "<h1>Tea for sleep</h1>" in screening.to_html()


def test_the_judging_goes_on_from_the_studys_own_sheet(command, folder):
    record(command("lists rayyan.csv --json --recheck sheet.csv"))
    judge("sheet.csv", "no", "yes")
    first = record(command("lists rayyan.csv --json --recheck sheet.csv --save s.omissions"))
    judged = Path("sheet.csv").read_bytes()
    os.remove("sheet.csv")
    assert record(command("open s.omissions --json"))["guaranteed_missed"] == first["guaranteed_missed"]
    assert "must end in .csv" in command("open s.omissions --recheck more.xlsx").err
    record(command("open s.omissions --json --recheck more.csv"))
    assert Path("more.csv").read_bytes() == judged
    judge("more.csv", "no", "yes", *["no"] * 99)
    record(command("open s.omissions --json --recheck more.csv --save s.omissions"))
    assert om.read_study("s.omissions").to_dict()["guaranteed_missed"] == 1


def test_a_sheet_with_fewer_judgements_cannot_replace_the_studys_own(command, folder):
    record(command("lists rayyan.csv --json --recheck sheet.csv"))
    Path("blank.csv").write_bytes(Path("sheet.csv").read_bytes())
    judge("sheet.csv", "yes")
    record(command("lists rayyan.csv --json --recheck sheet.csv --save s.omissions"))
    assert "has judgements that blank.csv lacks" in command("open s.omissions --recheck blank.csv").err
    assert "has judgements" in command("open s.omissions --recheck 0/3").err


def test_an_export_can_be_added(command, folder):
    rest = "--relevant included.ris --decisions decisions.csv --json"
    whole = record(command(f"{REVIEW} --json"))
    record(command(f"lists pubmed.nbib embase/batch1.ris {rest} --save s.omissions"))
    more = "--add batch1.ris=embase/batch2.ris --add scopus.csv"
    added = record(command(f"open s.omissions {more} --json --save t.omissions"))
    in_python = om.read_study("t.omissions").to_dict()
    for key in ("sizes", "frequencies", "decided", "calibrated_total_high"):
        assert added[key] == whole[key] == in_python[key]
    assert om.read_study("s.omissions", add="scopus.csv").to_dict()["sizes"][2] == whole["sizes"][2]
    assert "They are: pubmed.nbib, embase/batch1.ris" in command("open s.omissions --add x=scopus.csv").err


@pytest.mark.parametrize("add", ["new/pubmed.nbib", "PubMed=later.nbib"])
@pytest.mark.filterwarnings("always::UserWarning")
def test_a_search_that_was_exported_again_replaces_the_earlier_export(command, folder, add):
    record(command(f"{REVIEW} --json --save s.omissions"))
    os.mkdir("new")
    again = Path("pubmed.nbib").read_bytes() + b"\nPMID- 99999991\nTI  - Owls that hibernate.\n"
    for name in ("new/pubmed.nbib", "later.nbib"):
        Path(name).write_bytes(again)
    updated = command(f"open s.omissions --json --add {add}")
    assert (record(updated)["records"], record(updated)["decided"] > 0) == ([37, 55, 33], True)
    assert "takes the place of the earlier pubmed.nbib" in updated.err


@pytest.mark.filterwarnings("always::UserWarning")
def test_an_update_is_never_silently_another_search(command, folder):
    record(command(f"{REVIEW} --json --save s.omissions"))
    os.rename("pubmed.nbib", "later.nbib")
    assert "but repeats pubmed.nbib" in command("open s.omissions --json --add later.nbib").err
    assert record(command("open s.omissions --json --add included.ris"))["records"] == [36, 55, 33]
    Path("pubmed.nbib").write_text("PMID- 99999991\nTI  - Owls that hibernate.\n")
    assert "has other records" in command("open s.omissions --add pubmed.nbib").err
    record(command("lists votes.csv --json --save v.omissions"))
    Path("more.csv").write_bytes(Path("votes.csv").read_bytes().replace(b"Excluded", b"Included", 3))
    assert record(command("open v.omissions --json --add more.csv")) == record(
        command("lists more.csv --json")
    )


def test_a_study_does_not_say_where_its_files_lay(command, folder):
    for database, name in (("medline", "pubmed.nbib"), ("scopus", "scopus.csv")):
        os.renames(name, Path(database, name).with_stem("export"))
    files = [folder / name for name in ("medline/export.nbib", "embase", "scopus/export.csv")]
    line = ("lists --json", *files, "--relevant", "../work/included.ris", "--decisions", folder / "new.csv")
    record(command(*line))
    Path("new.csv").write_bytes(Path("new.csv").read_bytes().replace(b"\n,", b"\nyes,"))
    first = record(command(*line, "--save", "s.omissions"))
    opened = record(command("open s.omissions --json"))
    assert opened["lists"] == ["medline/export.nbib", "embase", "scopus/export.csv"]
    assert (opened["decided"], opened["frequencies"]) == (2, first["frequencies"])
    with zipfile.ZipFile("s.omissions") as archive:
        assert [name for name in archive.namelist() if b"work/" in archive.read(name)] == []


@pytest.mark.parametrize("kept", ["rayyan.csv --recheck sheet.csv", REVIEW.removeprefix("lists ")])
@pytest.mark.filterwarnings("always::UserWarning")
def test_saving_over_a_study_loses_none_of_its_judgements(command, folder, kept):
    record(command("lists rayyan.csv --json --recheck sheet.csv"))
    judge("sheet.csv", "yes")
    for _ in range(2):
        record(command(f"lists {kept} --json --save s.omissions"))
    before = Path("s.omissions").read_bytes()
    assert "kept as s-earlier-1.omissions" in command("lists rayyan.csv --save s.omissions").err
    assert Path("s-earlier-1.omissions").read_bytes() == before != Path("s.omissions").read_bytes()


def test_options_replace_those_of_the_study(command, folder):
    record(command("counts 177 265 171 --level 0.5 --search fixed --json --save s.omissions"))
    expected = om.report(177, 265, 171, level=0.9, search="fixed").to_dict()
    assert record(command("open s.omissions --level 0.9 --json")) == expected
    assert om.read_study("s.omissions", level=0.9).to_dict() == expected
    assert "--by does not apply" in command("open s.omissions --by site").err
    assert "would replace the input" in command("open s.omissions --html s.omissions").err
    assert "omissions open s.omissions" in command("histories s.omissions").err


def test_standard_input_is_saved(command, folder, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"n_a,n_b,n_ab\n21,19,4\n")))
    assert command("table - --save s.omissions").out == command("open s.omissions").out != ""


def python_reports():
    searches = list(map(om.read_references, ("pubmed.nbib", "embase")))
    final = om.read_references("included.ris")
    verdicts = dict.fromkeys(om.match(*searches, relevant=final).near_matches, True)
    recheck = om.checks.Recheck(size=50, relevant=1, rest=900, detection=0.5)
    design = {"search": (om.Detection(8, 2), "fixed"), "prior": om.priors.LogNormal(300, 0.1 + 0.2)}
    yield om.report(177, 265, 171, checks=[recheck], title="Tea", **design)
    yield om.report(om.match(*searches, relevant=final, decisions=verdicts))
    yield om.report(om.match(om.read_references("rayyan.csv")), recheck="sheet.csv")
    yield om.report(
        om.read_histories("hepatitis_a.csv", count="count", shape="columns"), models=om.models.Chao()
    )
    yield om.report(om.Histories({"10": np.array([9, 20]), "01": 7, "11": np.array([12, 30])}, ["A, B", "C"]))
    yield om.report(om.read_screening("screening.csv"), recall=0.9)


def test_python_saves_what_the_command_opens(command, folder):
    for report in python_reports():
        Path("s.omissions").unlink(missing_ok=True)
        report.save("s.omissions")
        opened = record(command("open s.omissions --json"))
        for key in ("found", "sizes", "total_high", "calibrated_total_high", "decided", "p_value"):
            assert opened.get(key) == report.to_dict().get(key)
    assert pickle.loads(pickle.dumps(om.read_study("s.omissions"))).to_dict()["stop"] == opened["stop"]


def test_python_refuses_to_save_what_would_not_come_back(folder):
    custom = om.report(9, 8, 7, prior=om.priors.Custom(lambda total: 1 / (1 + total) ** 2))
    with pytest.raises(ValueError, match="only a named prior"):
        custom.save("s.omissions")
    searches = list(map(om.read_references, ("pubmed.nbib", "scopus.csv")))
    whole = om.report(om.match(*searches))
    del searches[0].records[:5]
    with pytest.raises(ValueError, match="give other figures"):
        om.report(om.match(*searches)).save("s.omissions")
    Path("scopus.csv").write_text("Title\nOther\n")
    with pytest.raises(ValueError, match=r"scopus\.csv has changed"):
        whole.save("s.omissions")
    assert not Path("s.omissions").exists()


def test_a_failed_save_loses_nothing(command, folder, monkeypatch):
    record(command("counts 9 8 7 --json --save s.omissions"))
    before = sorted(folder.iterdir()), Path("s.omissions").read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    assert command("counts 9 8 70 --save s.omissions").status == 2
    monkeypatch.setattr(os, "fsync", full)
    assert "s.omissions: No space left" in command("open s.omissions --level 0.5 --save s.omissions").err
    assert (sorted(folder.iterdir()), Path("s.omissions").read_bytes()) == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.update(version=2, inputs=None), "format 2, and this release reads up to 1"),
        (lambda index: index.update(release="99.0", options={"magic": []}), "uses 'magic', which this"),
        (lambda index: index.update(release="99.0", command="guess"), "by 99.0: upgrade"),
        (lambda index: index["options"].update(magic=["yes"]), "damaged"),
        (lambda index: index.update(command="guess"), "damaged"),
        (lambda index: index.update(version="1"), "damaged"),
        (lambda index: index.pop("inputs"), "damaged"),
        (lambda index: index.update(inputs=[]), "damaged"),
        (lambda index: index["inputs"][0].update(member="absent"), "damaged"),
        (lambda index: index["options"].update(title="Tea"), "damaged"),
        (lambda index: index["options"].update(title=index["inputs"]), "damaged"),
        # A study may not lead to a file on the disk.
        (lambda index: index.update(inputs=["rayyan.csv"]), "damaged"),
        (lambda index: index["options"].update(recheck=["new.csv"]), "damaged"),
        (lambda index: index["options"].update(decisions=["new.csv"]), "damaged"),
    ],
)
def test_a_changed_or_newer_study_is_refused(command, folder, change, message):
    status, out, err = command("open", rewritten(FIXTURES / "screening-1.omissions", change))
    assert (status, out, Path("new.csv").exists()) == (2, "", False)
    assert message in err


def test_damage_is_never_silent():
    whole, draw = (FIXTURES / "review-1.omissions").read_bytes(), random.Random(1)
    request, refused = saved.load(saved.Held("s", whole)), 0
    for place in draw.sample(range(len(whole)), 300):
        flipped = whole[:place] + bytes([whole[place] ^ 1 << draw.randrange(8)]) + whole[place + 1 :]
        for content in (flipped, whole[:place]):
            try:
                opened = saved.load(saved.Held("s", content))
            except ValueError as error:
                refused += "damaged" in str(error) or "not a saved study" in str(error)
            else:
                # Such as a member's date, which is not read.
                assert opened == request
                refused += 1
    assert refused == 600


@pytest.mark.parametrize("name", ["rayyan.csv", "embase"])
def test_another_file_is_not_a_study(command, folder, name):
    assert f"{name}: it is not a saved study" in command("open", name).err
