"""Each file in `exports/` holds the same two references, with the quirks of the program that it mimics."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omissions as om
from omissions._files.errors import FileError
from omissions._files.references.formats import FORMATS

FOLDER = Path(__file__).with_name("exports")
# The format, the line of each record, and the PMIDs.
EXPECTED = {
    "acm.bib": ("BibTeX", [2, 16], ["", ""]),
    "ieee.bib": ("BibTeX", [1, 10], ["", ""]),
    "scopus.bib": ("BibTeX", [4, 20], ["39000101", ""]),
    "web_of_science.bib": ("BibTeX", [2, 18], ["", ""]),
    "web_of_science.txt": ("Web of Science text", [3, 22], ["39000101", ""]),
    "web_of_science.tsv": ("Web of Science tab-delimited text", [2, 3], ["39000101", ""]),
    "endnote.enw": ("EndNote tagged text", [1, 19], ["39000101", ""]),
    "endnote.xml": ("EndNote XML", [3, 11], ["39000101", ""]),
    "pubmed.xml": ("PubMed XML", [4, 14], ["39000101", "39000102"]),
    "refworks.txt": ("RefWorks tagged text", [11, 27], ["39000101", ""]),
    "ovid.txt": ("Ovid text", [8, 22], ["39000101", ""]),
    "csl.json": ("CSL JSON", [2, 10], ["39000101", ""]),
    "cnki.html": ("HTML table", [3, 5], ["", ""]),
    "ovid.ris": ("RIS", [2, 17], ["39000101", ""]),
}
TEXT = {name: (FOLDER / name).read_text(encoding="utf-8") for name in EXPECTED}
MOTHS = "Lantern moths on upland bogs: a 10% fall after burning & grazing"
BOTH = [
    (MOTHS, "2019", "10.5555/bog_101", ["Quill", "Müller"], "Fictional Ecology", "12", "3", "101-109"),
    ('Sleep in "harbour" pilots', "2020", "", ["Varn"], "Night Work", "4", "", "7-9"),
]
every_export = pytest.mark.parametrize("name", EXPECTED)


def citations(file):
    def families(record):
        return [name.replace(",", " ").split()[0] for name in record.authors]

    return [(r.title, r.year, r.doi, families(r), r.journal, r.volume, r.issue, r.pages) for r in file]


def test_every_registered_format_has_an_export_here():
    # EPPI-Reviewer's reports hold decisions and few fields, so test_eppi.py writes its own.
    tried = {name for name, _, _ in EXPECTED.values()} | {"RIS or MEDLINE", "EPPI-Reviewer coding report"}
    assert {each.name for each in FORMATS if each.read} <= tried


@every_export
def test_an_export_is_read_whatever_its_name(read, name):
    file = read(TEXT[name])
    assert citations(file) == BOTH
    assert (file.format, [r.line for r in file], [r.pmid for r in file]) == EXPECTED[name]
    assert not file.unread


@every_export
def test_an_export_that_was_saved_again(read, name):
    text = TEXT[name]
    for content in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "\r").encode("utf-8-sig"),
        text.replace("\n", "\r\r\n").encode("cp1252"),
        "  " + text.replace("\n", " \n  "),
        "\n\n" + text.rstrip() + "\x1a",
    ):
        assert citations(read(content)) == BOTH


@every_export
def test_batches_joined_end_to_end(read, name):
    assert citations(read(TEXT[name] + "\ufeff" + TEXT[name])) == BOTH * 2


@every_export
def test_a_different_format_joined_on_is_never_dropped_in_silence(read, name):
    table = "Title,Year,DOI\nTea,2020,10.5555/a\nSleep,2021,\n"
    pairs = [(TEXT[name], other) for other in (*TEXT.values(), table)] + [(table, TEXT[name])]
    for first, second in pairs:
        try:
            file = read(first + second)
        except FileError:
            continue
        told = [note for note in file.notes if "not counted" in note]
        assert len(file) == 4 or told, second


@pytest.mark.parametrize("name", ["web_of_science.txt", "endnote.xml", "pubmed.xml", "ieee.bib"])
def test_a_download_that_was_cut_short_is_reported(read, name):
    file = read(TEXT[name][: TEXT[name].index("harbour")])
    assert citations(file)[0] == BOTH[0]
    assert "stops before its end" in " ".join(file.notes)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.sampled_from(sorted(TEXT)),
    st.floats(0, 1),
    st.integers(0, 60),
    st.text('{}<>&"@%\\\n\t,=', max_size=3),
)
def test_any_damage_gives_records_or_an_error_that_names_the_file(tmp_path_factory, name, at, lost, added):
    path, start = tmp_path_factory.getbasetemp() / "damaged", int(at * len(TEXT[name]))
    path.write_text(TEXT[name][:start] + added + TEXT[name][start + lost :], encoding="utf-8")
    try:
        outcome = len(om.read_references(path)) > 0
    except FileError as error:
        outcome = str(error).startswith(str(path))
    assert outcome


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("{Reference Type}: Journal Article\n{Title}: Tea\n", "NoteExpress"),
        ("SrcDatabase-来源库: 期刊\nTitle-题名: 茶\n", "CNKI"),
        ("Record #1 of 1\nID: CN-01\nTI: Tea\n", "Cochrane"),
        ("RECORD 1\nTITLE\n  Tea\n", "Embase"),
        ("Scopus\nEXPORT DATE: 3 March 2024\n\nQuill, A.\nTea\n", "Scopus plain"),
        ("1: Quill A. Tea in harbour pilots. J Tea. 2020;1:2.\nPMID: 11.\n", "PubMed's Summary"),
        ("1. J Tea. 2020 Feb;1:2.\n\nTea.\n\nQuill A.\n\nPMID: 11\n", "PubMed's Abstract"),
        ("1.\nTea.\nQuill A\n[Journal Article]\nUI: 11\n", "Ovid's citation"),
        ("Ann Quill,\nTea,\n(https://www.sciencedirect.com/science/article/pii/S1)\n", "ScienceDirect"),
        ("<!DOCTYPE html><html><body>Sign in</body></html>", "web page"),
        ('<?xml version="1.0"?><refworks><reference/></refworks>', "RefWorks XML"),
        ('<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>', "Excel 2003"),
        ("<mods><title>Tea</title></mods>", "XML of a kind"),
        ('{"results": [{"name": "Tea"}]}', "not CSL JSON"),
        ("Quill, A. (2020). Tea. J Tea, 1, 2.\n", "formatted citation"),
        ("Title: Tea\nAuthor: Quill\n", "line 1: this is a field of a reference"),
        ("- id: a\n  title: Tea\n- id: b\n  title: Sleep\n", "line 2: this is a field of a reference"),
        ("AU Quill\nTI Tea\nPY 2020\n", "line 2: this is a field of a reference"),
    ],
)
def test_other_formats_are_refused_by_name(read, content, name):
    with pytest.raises(FileError, match=name):
        read(content)


@pytest.mark.parametrize(
    "tags", ["T1 004\nA1 005\nT1 006\n", "RT 1\nPT 2\nFN 3\n", "site: 1\nsite: 2\nplot: 1\n"]
)
def test_tags_that_look_like_fields_are_still_a_list(read, tags):
    assert [record.identifier for record in read(tags)] == tags.splitlines()


def test_the_legend_of_refworks_is_no_cause_for_warning(read):
    assert not read(TEXT["refworks.txt"].replace("T1=Primary Title\n", "T1=Primary Title\n" * 60)).notes


@pytest.mark.parametrize(
    "opening",
    ["@ article{a,", "@Journal Article{a,", "@book_section{,", "@{a,", "@article{", "1. @misc{a b,"],
)
def test_bibtex_entries_with_odd_openings(read, opening):
    assert [r.title for r in read(f"{opening}\ntitle={{Tea}}\n}}\n" * 2)] == ["Tea", "Tea"]


@pytest.mark.parametrize(
    ("latex", "title"),
    [
        (r"{\em In vivo} $\beta$-blockers and {CO}$_2$", "In vivo β-blockers and CO2"),
        (r"Caf\'e \v{S}koda {\ss} \c c", "Café Škoda ß ç"),
        (r"From \$5 to \$9, or~not", "From $5 to $9, or not"),
    ],
)
def test_latex_becomes_the_text_that_it_prints(read, latex, title):
    assert read(f"@article{{a, title={{{latex}}}}}")[0].title == title


@pytest.mark.parametrize("abstract", ["open {", "closed }", "closed }},", "Cite as: @misc{b, title={No}}"])
def test_a_fault_in_a_bibtex_entry_loses_no_field_and_no_entry(fields, abstract):
    entry = f"@article{{a,\nabstract={{{abstract}}},\ntitle={{Tea}},\nyear={{2020}}\n}}\n"
    assert fields(entry * 2) == [("", "", "Tea", "2020")] * 2


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("@article{a,\ntitle={Tea}\n}\narticle{b,\ntitle={Sleep}\n}\n", 4),
        ("@article{a,\ntitle={Tea}\n}\n@article{b,\nauthor={Va", 4),
        ("PT\tAU\tSO\tTI\nJ\t\t\tTea\nJ\t\t\tSleep\tand\tmore\n", 3),
        ("<1>\nTitle\n  Tea\n<2>\nAuthors\n  Varn B\n", 4),
        ('[{"title": "Tea"},\nnull]', 2),
        ("<xml><records><record><title>Tea</title></record>\n<record><b></record></records></xml>", 2),
    ],
)
def test_a_record_that_cannot_be_read_is_reported_with_its_line(read, content, line):
    file = read(content)
    assert ([r.title for r in file], [place[:2] for place in file.unread]) == (["Tea"], [(file.name, line)])
    assert f"line {line} was not counted" in " ".join(file.notes)


@pytest.mark.parametrize(
    ("field", "pmid"),
    [
        ("L2  - http://ovid.example/ovidweb.cgi?T=JS&AN=77&D=med15", "77"),
        ("L2  - https://proxy.example/?url=ovid.example%2Fovidweb.cgi%3FD%3Dmedl%26AN%3D77", "77"),
        ("L2  - http://ovid.example/ovidweb.cgi?T=JS&D=emed20&AN=77", ""),
        ("PM  - 77 [https://example.org/?term=77]", "77"),
        ("UR  - https://ebscohost.example/login.aspx?direct=true&db=cmedm&AN=77", "77"),
        ("UR  - https://ebscohost.example/login.aspx?direct=true&db=ccm&AN=77", ""),
    ],
)
def test_only_medline_numbers_its_records_by_pmid(read, field, pmid):
    assert read(f"TY  - JOUR\nID  - 77\nT1  - Tea\n{field}\nER  -\n")[0].pmid == pmid


@pytest.mark.parametrize(
    ("content", "encoding", "title"),
    [
        ("RT Journal Article\nT1 {}\n", "gbk", "山区小学的午餐"),
        ("%0 Journal Article\n%T {}\n", "euc-kr", "산간 학교의 급식"),
        ("@article{{a, title={{{}}}}}", "shift_jis", "学校の給食についての研究"),
        ("Название;Год\n{};2020\n", "cp1251", "Школьные обеды"),
        ('[{{"title": "{}"}}]', "big5", "功課與許可"),
    ],
)
def test_a_code_page_is_read_when_it_is_named(write, content, encoding, title):
    path = write(content.format(title).encode(encoding))
    assert om.read_references(path, encoding=encoding)[0].title == title
    with pytest.raises(FileError, match="encoding"):
        om.read_references(path)


def test_biblatex_keeps_subtitles_and_counts_only_entries(read):
    file = read(
        "@xdata{press, publisher = {Moon}, title = {Shared}}\n@set{both, entryset = {a,b}}\n"
        "@article{a, title = {Tea}, subtitle = {A trial}, date = {2020}}\n"
        "% @article{old,\n%   title = {Dropped},\n%   year = {2019},\n% }\n"
        "@Comment{\n@article{older, title = {Dropped too}}\n}\n"
        "@book{b, title = {Oats: a life}, subtitle = {A life}, abstract = {Half, or 50\n% of all}}\n"
    )
    assert [(each.title, each.line) for each in file] == [("Tea: A trial", 3), ("Oats: a life", 11)]
    assert file.notes == []


def test_a_chapter_does_not_take_the_doi_of_its_book(read):
    book = '<Book><BookTitle>Teas</BookTitle><ELocationID EIdType="doi">10.5555/b</ELocationID></Book>'
    parts = (f"<PMID>1</PMID>{book}<ArticleTitle>Mint</ArticleTitle>", f"<PMID>2</PMID>{book}")
    xml = "".join(f"<PubmedBookArticle><BookDocument>{p}</BookDocument></PubmedBookArticle>" for p in parts)
    book = "BTI - Teas\nLID - 10.5555/b [doi]\n"
    tagged = f"PMID- 1\nTI  - Mint\n{book}\nPMID- 2\n{book}"
    for text in (f"<PubmedArticleSet>{xml}</PubmedArticleSet>", tagged):
        assert [(each.title, each.doi) for each in read(text)] == [("Mint", ""), ("Teas", "10.5555/b")]
