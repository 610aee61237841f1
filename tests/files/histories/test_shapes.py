"""One study, written in each of the ways that people hold it."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

import omissions as om
from omissions._files.histories.read import holds_histories
from omissions._files.source import open_source

COUNTS = {"100": 45, "010": 36, "001": 27, "110": 19, "101": 18, "011": 17, "111": 18}
ITEMS = [pattern for pattern, count in COUNTS.items() for _ in range(count)]


def table(header, rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [header, *rows] if row)


def marks(pattern, yes="1", no="0"):
    return [yes if digit == "1" else no for digit in pattern]


def workbook(path, *sheets):
    with xlsxwriter.Workbook(path) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


SUMMARY = [[*pattern, count] for pattern, count in COUNTS.items()]
CAPTURES = [(f"T{i}", j + 1) for i, pattern in enumerate(ITEMS) for j in range(3) if pattern[j] == "1"]
INP = "".join(f"{pattern} {count};\n" for pattern, count in COUNTS.items())
FILES = {
    "counts": table([*"ABC", "count"], SUMMARY),
    "counts called n": table([*"ABC", "n"], SUMMARY, ";"),
    "title": "Voles, 2019\n\n" + table([*"ABC", "Freq"], SUMMARY),
    "unknown cell": table([*"ABC", "count"], [*SUMMARY, [0, 0, 0, "?"]]),
    "write.table": table(
        ['"A"', '"B"', '"C"', "Freq"], [[f'"{i}"', *r] for i, r in enumerate(SUMMARY, 1)], " "
    ),
    "write.csv": table(["", *"ABC"], [[i, *pattern] for i, pattern in enumerate(ITEMS, 1)]),
    "no header": table([], ITEMS),
    "no header, spaces": table([], ITEMS, " "),
    "numbered": table(["id", 1, 2, 3], [[i, *pattern] for i, pattern in enumerate(ITEMS)]),
    "days": table(["id", 10, 11, 12], [[i, *pattern] for i, pattern in enumerate(ITEMS)]),
    "true": table("ABC", [marks(pattern, "TRUE", "FALSE") for pattern in ITEMS], "\t"),
    "yes": table(["name", *"ABC"], [[f"p{i}", *marks(p, "Y", "N")] for i, p in enumerate(ITEMS)]),
    "ticks": table(["case", *"ABC"], [[i + 7, *marks(p, "x", "")] for i, p in enumerate(ITEMS)]),
    "lists called L, M, N": table("LMN", ITEMS),
    "times found": table([*"ABC", "count"], [[*pattern, pattern.count("1")] for pattern in ITEMS]),
    "ch": table(["ch", "freq"], COUNTS.items()),
    "ch alone": table(["ch"], [[pattern] for pattern in ITEMS]),
    "ch with no header": "\n".join(ITEMS),
    "ch guarded": table(["Capture history", "n"], [(f"'{p}", n) for p, n in COUNTS.items()]),
    "mark": "/* three\noccasions; 111 5; */\n" + INP,
    "mark by animal": "".join(f"/* {i} */ {p} {i % 2} {1 - i % 2} {20 + i};\n" for i, p in enumerate(ITEMS)),
    "mark on one line": INP.replace("\n", " "),
    "captures": table(["tag", "occasion"], CAPTURES[::-1]),
    "captures by date": table(
        ["Animal ID", "date"], [(t, f"{29 + j}/1/20" if j < 3 else "1/2/20") for t, j in CAPTURES[::-1]]
    ),
    "detections": table(
        ["id", "visit", "seen"], [(i, j, p[j]) for i, p in enumerate(ITEMS) for j in range(3)]
    ),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("saved_as", ["utf-8-sig", "utf-16"])
def test_every_shape_gives_the_same_study(read, name, saved_as):
    assert read(FILES[name].replace("\n", "\r\n"), saved_as).counts == COUNTS


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table(["ch", "freq"], [(int(p), n) for p, n in COUNTS.items()]), "10 was read as 010"),
        (table([*"ABC", "count"], [*SUMMARY, [0, 0, 0, 55]]), "has 55 of them"),
        (table(["id", *"ABC"], [*([i, *p] for i, p in enumerate(ITEMS)), ["Total", 100, 90, 80]]), "a total"),
        (table([*"ABC", "sex"], [[*p, i % 2] for i, p in enumerate(ITEMS)]), "'sex' was not taken"),
        (INP.replace("111 18", "111 -18"), "not released"),
        ("".join(f"{p} {n - 5} 5;\n" for p, n in COUNTS.items()), "2 groups"),
        (table(["tag", "occasion"], CAPTURES + CAPTURES[:3]), "counted once"),
    ],
    ids=lambda value: value[:20],
)
def test_assumptions_are_told(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).counts == COUNTS


@pytest.mark.parametrize(
    ("text", "option", "settled"),
    [
        (table([*"ABC", "Personen"], SUMMARY), "count='Personen'", {"count": "personen"}),
        (table([], SUMMARY), "count='column 4'", {"count": "column 4"}),
        (
            table([*"ABC", "n"], [[*p, 2 + i % 3] for i, p in enumerate(ITEMS)]),
            "count='none'",
            {"count": "none"},
        ),
        (
            table(["y1", "y2", "y3", "ill"], [p + "01"[i % 2] for i, p in enumerate(ITEMS)]),
            "lists=",
            {"covariates": ["ill"]},
        ),
        (
            table([*"ABC", "ill"], [[*p, ("no", "yes")[i % 2]] for i, p in enumerate(ITEMS)]),
            "lists=",
            {"lists": [*"ABC"]},
        ),
        (
            table(["id", *"ABC"], [[i % 90 + 2, *p] for i, p in enumerate(ITEMS)]),
            "id_column='none'",
            {"id_column": "none"},
        ),
        (
            table(["tag", "day", "observer"], [(*c, i % 2) for i, c in enumerate(CAPTURES)]),
            "occasion='day'",
            {"occasion": "day"},
        ),
        (
            table(["vole", "when"], CAPTURES),
            "id_column='vole' and occasion='when'",
            {"id_column": "vole", "occasion": "when"},
        ),
        ("".join(f"{p} 2 7;\n{p} {n - 2} 8;\n" for p, n in COUNTS.items()), "groups=", {"groups": 1}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_doubt_names_the_option_that_settles_it(read, text, option, settled):
    with pytest.raises(ValueError, match=option):
        read(text)
    assert read(text, **settled).counts == COUNTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("A,B,C\n", "no rows"),
        (table("ABC", [*ITEMS, "102"]), "line 182: 'C' holds '2'"),
        (table("ABC", [*ITEMS, [1, 0, "NA"]]), "line 182: 'C' holds 'NA'"),
        (table("ABC", [*ITEMS, [1, 0, ""]]), "line 182: 'C' is blank"),
        ("A,B,count\n1,0,5\n1,1,\n", "line 3: .* is missing"),
        ("A,B,count\n1,0,5\n1,1,-2\n", "line 3: .* is negative"),
        ("A,B\n0,0\n0,0\n", "no list found anything"),
        ("A,A\n1,0\n1,1\n", "both named 'A'"),
        ("ch\n011\n11\n", "line 3: .* each of 3 lists"),
        ("ch\n011\n1.1\n", "line 3: .* a dot"),
        ("ch\n11\n1.01E+11\n", "rounded"),
        ("ch\n10101010101010100\n1101010101010100\n", "only 15 digits"),
        ("101 1;\n/* open\n110 1;\n", "line 2: a comment"),
        ("101 1;\n1B0 1;\n", "line 2: .*'1B0'"),
        ("101 1;\n11 1;\n", "line 2: .* 2 digits"),
        ("101 1;\n110 1 0;\n", "line 2: .* 2 numbers"),
        ("tag,day\na,1\n,2\n", "line 3: 'tag' is missing"),
        ("n_a,n_b,n_ab\n20,30,5\n", "omissions table"),
        ("marked,captured,recaptured\n20,30,5\n90,30,5\n", "omissions table"),
        ("caught,recaptured\n20,0\n30,25\n", "line 3: 25 were recaptured, but only 20"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("day,M,n,m\n1,0,100,0\n2,100,90,37\n3,153,80,53\n", (0, 100, 153)),
        ("Number caught,Recaptures\n100,\n90,37\n80,53\n", (0, 100, 153)),
        ("n,m,R\n100,0,98\n90,37,89\n80,53,0\n", (0, 98, 150)),
        ("Ct,Rt,Ut\n100,0,98\n90,37,52\n80,53,\n", (0, 98, 150)),
    ],
)
def test_schnabel_tables(read, text, marked):
    histories = read(text)
    assert (histories.found, histories.sizes, tuple(histories._table.marked)) == (180, (100, 90, 80), marked)


def test_a_schnabel_table_may_leave_out_the_first_marking(read):
    text = "M,n,m\n100,90,37\n153,80,53\n"
    with pytest.raises(ValueError, match="shape='schnabel'"):
        read(text)
    assert read(text, shape="schnabel").sizes == (100, 90, 80)


def test_workbooks_and_parquet(tmp_path):
    numbers = [["Voles"], [], ["ch", "freq"], *([int(p), n] for p, n in COUNTS.items())]
    with pytest.warns(UserWarning, match="leading zeros"):
        assert om.read_histories(workbook(tmp_path / "a.xlsx", [["Read me"]], numbers)).counts == COUNTS
    booleans = [[*"ABC"], *(marks(pattern, True, False) for pattern in ITEMS)]
    assert om.read_histories(workbook(tmp_path / "b.xlsx", booleans)).counts == COUNTS
    with pytest.raises(ValueError, match=r"row 182: .* never calculated"):
        om.read_histories(workbook(tmp_path / "c.xlsx", [*booleans, [True, True, "=A2"]]))
    pq.write_table(pa.table({"ch": list(COUNTS), "freq": list(COUNTS.values())}), tmp_path / "d.parquet")
    assert om.read_histories(tmp_path / "d.parquet").counts == COUNTS


def test_a_named_encoding(read):
    text = table(["Больница", "Регистр", "Аптека", "count"], SUMMARY)
    assert read(text, "cp1251", encoding="cp1251").names == ("Больница", "Регистр", "Аптека")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("site,A,B,n\nN,1,0,2\nN,1,1,1\nS,1,0,1\nS,0,1,2\n", {"by": "Site"}),
        ("10 2 1;\n11 1 0;\n01 0 2;\n", {"by": "group", "groups": ["N", "S"]}),
        ("proc chmatrix groups=2;\nglabel(1)=N; glabel(2)=S;\n10 2 1;\n11 1 0;\n01 0 2;\n", {"by": "group"}),
        ("tag,day,site\na,1,N\nb,1,N\nc,1,N\nc,2,N\nd,1,S\ne,2,S\nf,2,S\n", {"by": "site"}),
    ],
)
def test_strata(read, text, options):
    histories = read(text, **options)
    assert histories.strata == ("N", "S")
    assert {p: list(n) for p, n in histories.counts.items()} == {"10": [2, 1], "11": [1, 0], "01": [0, 2]}


def test_covariates_are_numbers_or_categories(read):
    kept = read("id;y1;y2;sex;weight\na;1;0;m;12,5\nb;1;1;f;NA\nc;0;1;;9\n")._items.covariates
    assert list(kept) == ["sex", "weight"]
    assert list(kept["sex"]) == ["m", "f", None]
    np.testing.assert_array_equal(kept["weight"], [12.5, np.nan, 9])
    kept = read("10 1 12.5;\n11 1 9;\n", covariates=["weight"])._items.covariates
    assert list(kept["weight"]) == [12.5, 9]
    with pytest.warns(UserWarning, match="first value"):
        kept = read("tag,day,mass\na,2,30\na,1,20\nb,2,5\n", covariates=["mass"])._items.covariates
    assert list(kept["mass"]) == [20, 5]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((FILES[name], True) for name in ("counts", "counts called n", "ch", "ch alone", "mark")),
        *((FILES[name], False) for name in ("ticks", "true", "times found", "captures")),
        ("M,n,m\n0,100,0\n100,90,37\n", True),
        ("100\n101\n110\n111\n", False),
        ("1001 2019\n1002 2020\n", False),
        ("TY  - JOUR\nTI  - Voles\nER  - \n", False),
        ("title,A,B,count\nVoles,1,0,12\nMice,1,1,40\n", False),
    ],
    ids=lambda value: str(value)[:20],
)
def test_histories_are_told_from_records(tmp_path, text, expected):
    (tmp_path / "data").write_text(text)
    with open_source(tmp_path / "data") as source:
        assert holds_histories(source) is expected
        assert not source.notices


def test_a_pivot_tables_counts_are_not_identifiers(read):
    rows = [[*pattern, count] for pattern, count in COUNTS.items()]
    assert read(table(["A", "B", "C", "Count of id"], rows)).counts == COUNTS


@pytest.mark.parametrize("headings", [["weight"], ["size"], ["male", "female"]])
def test_a_trait_beside_one_row_of_each_pattern_may_be_a_count(read, headings):
    text = table(["A", "B", "C", *headings], [[*w, *[n] * len(headings)] for w, n in COUNTS.items()])
    with pytest.raises(ValueError, match="not clear whether a column counts"):
        read(text)
    assert read(text, count=headings[0]).counts == COUNTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("patient,source\n1,Hospital;Lab\n2,Hospital\n3,Lab\n", "seems to name several lists"),
        ("tag,date\nA,2020-01-01 08:00\nB,2020-01-01 08:07\nA,2020-01-02 09:10\n", "times of day"),
        ("lake,day,caught,recaptured\nA,1,100,0\nA,2,90,37\nB,1,50,0\nB,2,40,10\n", "starts again"),
    ],
)
def test_what_would_make_false_lists_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_tags_may_start_again_in_each_stratum(read):
    with pytest.warns(UserWarning, match="several strata"):
        histories = read("site,tag,occasion\nN,1,1\nN,2,1\nN,1,2\nS,1,1\nS,2,2\nS,3,2\nS,3,1\n", by="site")
    assert histories.found.tolist() == [2, 3]


@pytest.mark.parametrize("form", ["{:.0E}", "{:.18e}", "{:.3f}"])
def test_marks_may_be_numbers_in_any_format(read, form):
    rows = [[form.format(int(w[0])), *w[1:], count] for w, count in COUNTS.items()]
    assert read(table(["A", "B", "C", "count"], rows)).counts == COUNTS
