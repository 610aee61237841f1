import io

import pytest
import xlsxwriter

from omissions._files.errors import FileError

CLEAN = "Title,Year,DOI,PMID\nThé,2020,10.5555/a,11\nSleep,2021,,\n"
FIELDS = [("10.5555/a", "11", "Thé", "2020"), ("", "", "Sleep", "2021")]
EMBASE = '"SEARCH QUERY","tea:ti"\n-------------------------\n\n'


def workbook(*rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "\ufeff" + (EMBASE + CLEAN).replace(",", ";"),
        "Fields searched,title\n" + CLEAN,
        CLEAN.replace("Sleep", EMBASE + "\ufeffTitle,Year,DOI,PMID\nSleep"),
        CLEAN.replace("Sleep", "citations that are not yet labeled\nSleep")
        .replace("\n", "\n,")
        .replace("\n,c", "\nc")
        .replace("Title", "n,Title"),
        'Source title,Article Title,Publication Date,DOI,PubMed ID\nJ,Thé,="4/3/2020",10.5555/a,PUBMED 11\n'
        'J,Sleep,="Jun2021",NA,0\n',
        "Title,Date,Url,Extra\nThé,2020-01-02,https://doi.org/10.5555/a,PMID: 11\nSleep,2021,,\n",
        'Title,Year,DOI,PMID,Notes\nThé,2020,10.5555/a,11,"Pasted:\nTY  - JOUR\nER  - "\nSleep,2021,,,\n',
        workbook(
            ["My search"],
            [],
            ["Title", "Year", "DOI", "PMID"],
            ["Thé", 2020, "10.5555/a", 11],
            ["Sleep", 2021],
        ),
    ],
    ids=range(11),
)
def test_exports_as_they_are_saved(fields, content):
    assert fields(content) == FIELDS


def test_a_damaged_pmid_is_reported_and_not_used(read):
    file = read("Title,PMID\nTea,3.09E+07\n")
    assert file.records[0].pmid == ""
    assert "'3.09E+07' in line 2 is not a PMID" in file.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "A1\n007\n12\n",
        "\n A1 \r\n\r\n007\r\n12.0",
        'A1,,\n"007",,\n12,,\n',
        "Tag\nA1\n007\n12\n",
        "Seen at the lake\n\nTag\nA1\n007\n12\n",
        "Fish seen\nA1\n007\n12\n",
        "# first visit, by boat\nA1\n007\n12\nTotal: 3\n",
        "```csv\ntag,weight\n,-\nA1,3\n007,4\n12,5\nTotal,12\n```\n",
        "weight,tag\n3,A1\n4,007\n5,12\n",
        workbook(["A1"], [], ["007"], [12]),
        workbook(["", "ID"], ["", "A1"], ["", "007"], ["", 12]),
        "Title,Trout survey\nDate,2024\n\ntag,length\nA1,3\n007,4\n12,5\n",
        "PIT tag 2024\nA1\n007\n12\n",
        "1. A1\n2. 007\n3. 12\n",
        "Fish seen\n- A1\n- 007\n- 12\n",
    ],
    ids=range(15),
)
def test_plain_identifiers(read, content):
    assert [record.identifier for record in read(content).records] == ["A1", "007", "12"]


@pytest.mark.parametrize(
    "above", ["Fish seen\n", "Lake\nTag\n", "# first visit\n", "Visit 1\n", "V1\n", "Column1\n", "0\n"]
)
def test_a_line_that_is_not_counted_is_reported(read, above):
    file = read(above + "A1\nA2\nA3\n")
    assert (len(file.records), len(file.notes)) == (3, 1)


@pytest.mark.parametrize("content", ["V1\nV2\nA3\nA4\n", "0\n1\n2\n3\n", "Fish 1\nFish 2\nA3\nA4\n"])
def test_a_first_line_like_the_others_is_counted(read, content):
    assert len(read(content).records) == 4


RIS = "TY  - JOUR\nTI  - Tea\nER  - \n\n"


@pytest.mark.parametrize(
    "content",
    [
        RIS + CLEAN,
        CLEAN + RIS,
        CLEAN + "Oats,2022,,\n" * 300 + RIS,
        RIS.replace("ER  - \n\n", "") + '\ufeff"Title","DOI"\n"Tea",""\n',
        "PMID- 11\nTI  - Tea\n" + CLEAN.replace(",", "\t"),
    ],
    ids=range(5),
)
def test_a_table_joined_to_tagged_records_is_refused(read, content):
    with pytest.raises(FileError, match="Export every batch in one format"):
        read(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("10.5555/a\n10.5555/b\n" + RIS, "line 1 starts text that is in no RIS or MEDLINE record (lines: 2)"),
        (RIS + "A1\n" * 11, "line 5 starts text that is in no RIS or MEDLINE record (lines: 11)"),
        ("id,title,name\n1,Nurse,Al\n", "matched by title, not by 'id'"),
        (workbook(["tag"], [1234567890123450], [1234567890123460]), "may have rounded them"),
        ("101 102 103\n", "counts as one identifier"),
    ],
    ids=range(5),
)
def test_a_doubtful_reading_is_reported(read, content, note):
    assert note in " ".join(read(content).notes)


def test_an_abstract_that_names_fields_is_no_header(read):
    file = read(RIS.replace("ER", "AB  - We noted the\ntitle, year, DOI, and more.\nER"))
    assert (len(file.records), file.notes) == (1, [])


def test_a_tag_that_lost_its_decimal_zeros_is_a_near_match(compared):
    assert compared("150.100\n150.230\n151.000\n", "150.1\n150.23\n151\n").if_merged.counts == {"11": 3}


@pytest.mark.parametrize("below", ["11\n12\n13\n", "10.5555/a\n10.5555/b\n10.5555/c\n"])
def test_a_heading_with_a_digit_is_told_from_numbers_and_dois(read, below):
    file = read("Search 1\n" + below)
    assert len(file.records) == 3
    assert "'Search 1', was not counted" in file.notes[0]


def test_one_identifier_may_hold_a_space_or_an_exponent(read):
    file = read("985 121012345678\n10.5555/a https://doi.org/10.5555/a\n1.2345678E+07\n")
    assert [r.identifier or r.doi for r in file.records] == ["985 121012345678", "10.5555/a", "12345678"]


def test_words_are_identifiers_too(read):
    assert len(read("oak\nash\nelm\nyew\n").records) == 4


def test_a_plain_list_may_mix_dois_and_pmids(fields):
    sici = "10.5555/(sici)1-2<3::aid>3.0.co;2-e"
    found = fields(f"{sici}\nhttps://doi.org/10.5555/A\nPMID: 11\n12\n")
    assert [record[:2] for record in found] == [(sici, ""), ("10.5555/a", ""), ("", "11"), ("", "12")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no records"),
        ("Title,DOI\n", "no records"),
        ("A1,A2,A3\n", "line 1: .* several columns"),
        ("fish,weight\nA1,3\n", "id_column='COLUMN'"),
        ("id,tag\n1,A1\n", "id_column=: id, tag"),
        (workbook(["A1", 3]), "row 1: .* several columns"),
        (CLEAN + "DOI,Title,Year,PMID\n", "line 4: this is a second header"),
        ('"TITLE","Tea"\n"AUTHOR NAMES","X"\n', "one record to a row"),
        ('Title,Year\n"Tea,2020\nSleep,2021\n', "line 2: a quotation mark"),
        ("Title,Year\nTea, milk,2020\n", "line 2: the row has 3 cells"),
        ("1\n2\n3\n4\n5\n6\ntag\n7\n", "line 7: 'tag' looks like a heading"),
        ("A1\n\x01\x02\n", "line 2: there is a control character"),
        ("A1\n9.85121E+14\n", "line 2: .* rounded by a spreadsheet"),
        ("tag;weight\n9,85121E+14;3\n", "line 2: .* rounded by a spreadsheet"),
        (workbook(["tag"], [9.85121012345678e17]), "row 2: .* rounded by a spreadsheet"),
        ("10.5555/a 10.5555/b\n", "line 1: .* several identifiers"),
        ("12345678 23456789\n", "line 1: .* several identifiers"),
        ("12345678 OR 23456789\n", "line 1: .* several identifiers"),
        ("10.5555/a\n10.5555/b10.5555/c\n", "line 2: .* several identifiers"),
    ],
    ids=range(19),
)
def test_what_cannot_be_read_exactly_is_refused(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "column", "identifiers"),
    [
        ("Fish no.,weight\nA1,3\n,4\n", "fish no", ["A1", ""]),
        ("Title,PubMed ID\nTea,11\n", "PMID", ["11"]),
        ("Title,DOI\nTea,https://doi.org/10.5555/A\n", "doi", ["10.5555/a"]),
        ("TY  - JOUR\nAN  - WOS:1\nER  -\n", "AN", ["WOS:1"]),
        ("A1\nA2\n", "fish", ["A1", "A2"]),
    ],
)
def test_id_names_a_column_or_tag(read, content, column, identifiers):
    assert [record.identifier for record in read(content, id_column=column).records] == identifiers


def test_an_id_column_that_is_absent_or_repeated_is_refused(read):
    with pytest.raises(FileError, match=r"id_column='fish'\. It has: Title, Year, DOI, PMID"):
        read(CLEAN, id_column="fish")
    with pytest.raises(FileError, match="two columns are called"):
        read("fish,Fish\n1,2\n", id_column="fish")


def test_a_row_that_names_kinds_of_identifier_is_no_header(read):
    assert len(read("Title,Year,kind,value,kind 2\nTea,2020,doi,10.5555/a,pmid\nOats,2019,,,\n")) == 2


def test_a_doi_is_read_from_a_link_to_the_full_text_at_ovid(read):
    link = "https://ovidsp.ovid.com/ovidweb.cgi?T=JS&D=emed20&DO=10.5555%2fa.1&NEWS=N"
    assert read(f"UI,TI,SO,AU,FTURL\n1,Tea,,,{link}\n")[0].doi == "10.5555/a.1"
