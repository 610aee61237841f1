"""The library without its duplicates, as other programs read it."""

import csv
from pathlib import Path

import pytest

import omissions as om

REVIEW = Path(__file__).parents[2] / "examples" / "review"
MEDLINE = """PMID- 11
TI  - Tea and sleep in Århus.
AU  - Quill AB
DP  - 2020
IS  - 1234-567X (Print)
TA  - J Fict Trials
VI  - 7
PG  - 101-9
AB  - Short.
"""
TABLE = """Title,Authors,Year,Journal,Volume,Issue,DOI,Abstract,Keywords,Type
TEA AND SLEEP IN ARHUS,Quill AB; Varn C,2020,Journal of Fictional Trials,7,2,10.5555/t,"The whole
ER  - abstract, ""quoted"".",tea; sleep,Article
=Oats at night,,2019,,,,,,,Book chapter
"""


@pytest.fixture
def matched(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"pubmed": MEDLINE, "scopus.csv": TABLE}.items():
        Path(name).write_text(text, encoding="utf-8")
    return om.match(om.read_references("pubmed"), om.read_references("scopus.csv"))


def parsed(path):
    with open(path, encoding="utf-8", newline="" if path.endswith("csv") else None) as stream:
        return (
            list(csv.DictReader(stream))
            if path.endswith("csv")
            else pytest.importorskip("rispy").load(stream)
        )


def test_ris_has_the_fullest_value_of_each_field(matched):
    matched.write_library("all.ris")
    oats, tea = parsed("all.ris")
    assert (oats["title"], oats["type_of_reference"], oats["name_of_database"]) == (
        "=Oats at night",
        "CHAP",
        "Scopus",
    )
    assert tea == {
        "type_of_reference": "JOUR",
        "id": "2",
        "title": "Tea and sleep in Århus.",
        "authors": ["Quill, AB", "Varn, C"],
        "year": "2020",
        "secondary_title": "Journal of Fictional Trials",
        "issn": "1234-567X",
        "volume": "7",
        "number": "2",
        "start_page": "101",
        "end_page": "109",
        "doi": "10.5555/t",
        "accession_number": "PMID:11",
        "abstract": 'The whole ER - abstract, "quoted".',
        "keywords": ["tea", "sleep"],
        "name_of_database": "PubMed; Scopus",
        "notes": ["Found in: PubMed; Scopus"],
    }


def test_csv_has_the_same_and_runs_no_formula(matched):
    matched.write_library("all.csv")
    oats, tea = parsed("all.csv")
    assert oats["title"] == "'=Oats at night"
    assert (tea["authors"], tea["pubmed_id"], tea["pages"]) == ("Quill, AB and Varn, C", "11", "101-109")
    assert (tea["abstract"], tea["databases"]) == ('The whole ER - abstract, "quoted".', "PubMed; Scopus")


@pytest.mark.parametrize(("name", "column"), [("all.ris", "DB"), ("all.csv", "databases")])
def test_every_record_is_read_back_with_its_databases(tmp_path, name, column):
    matched = om.match(
        *(om.read_references(REVIEW / each) for each in ("embase", "pubmed.nbib", "scopus.csv"))
    )
    matched.write_library(path := str(tmp_path / name))
    assert len([record["title"] for record in parsed(path)]) == matched.prisma["screened"]
    again = om.match(om.read_references(path), source=column).histories
    assert again == om.Histories(matched.histories.counts, ["Embase", "PubMed", "Scopus"])


@pytest.mark.parametrize(
    ("name", "cause"), [("scopus.csv", "would replace the input"), ("a.bib", r"\.ris or")]
)
def test_a_bad_name_is_refused(matched, name, cause):
    with pytest.raises(ValueError, match=cause):
        matched.write_library(name)


def test_a_failed_export_leaves_the_old_file(matched, monkeypatch):
    Path("all.ris").write_text("old")
    monkeypatch.setattr("omissions._files.references.library._tagged", lambda row: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        matched.write_library("all.ris")
    assert Path("all.ris").read_text() == "old"
