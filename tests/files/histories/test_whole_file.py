"""A reading must account for every column, and the rows must bear it out."""

import re

import pytest

import omissions as om

# Twenty-five voles on three nights.
VOLES = re.findall("...", "100101001101011010011001111110111011100110001001001101100011101100011001010")
SIZES = (12, 11, 17)
CAPTURES = [(i, j) for j in (1, 2, 3) for i, pattern in enumerate(VOLES, 1) if pattern[j - 1] == "1"]
FACTS = [(i % 2, int(i % 3 == 0)) for i in range(25)]
SCHNABEL = [(1, 40, 0), (2, 35, 6), (3, 44, 11), (4, 30, 10)]
YEARS = (
    "year,t,caught,recaptures\n2018,1,40,0\n2018,2,35,6\n2018,3,44,15\n"
    "2019,1,52,0\n2019,2,41,9\n2019,3,38,14\n"
)


def table(header, rows, delimiter=","):
    return header + "\n" + "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def worded(pattern, no, yes):
    return [yes if digit == "1" else no for digit in pattern]


def beside(header, rows, values):
    return table(header, [(*row, value) for row, value in zip(rows, values, strict=True)])


CHOICES = "Record ID," + ",".join(f"Source (choice={name})" for name in ("Hospital", "Lab", "GP"))
CHECKED = [[i, *worded(p, "Unchecked", "Checked")] for i, p in enumerate(VOLES)]
SOME_MISSES = [(f"a{i}", j + 1, p[j]) for i, p in enumerate(VOLES) for j in range(3) if p[j] == "1" or i % 4]
SECR = [("meadow", i, j, f"A{i % 7}") for i, j in CAPTURES]
READ = {
    "histories beside facts": (
        table("id,hist,forest,burned", [(i, p, *FACTS[i]) for i, p in enumerate(VOLES)]),
        ("forest", "burned"),
    ),
    "histories and their columns": (table("code,A,B,C", [(p, *p) for p in VOLES]), ("code",)),
    "captures beside facts": (
        table("tag,day,forest,burned", [(i, j, *FACTS[i - 1]) for i, j in CAPTURES]),
        ("forest", "burned"),
    ),
    "ages of 10 and 11": (table("A,B,C,years", [(*p, 10 + i % 2) for i, p in enumerate(VOLES)]), ("years",)),
    "one status in words": (
        beside("A,B,C,lesion", VOLES, worded("01" * 12 + "0", "absent", "present")),
        ("lesion",),
    ),
    "redcap": (beside(CHOICES + ",Complete?", CHECKED, ["Complete"] * 25), ("Complete?",)),
    "redcap's codes": (
        table("record_id,src___1,src___2,src___gp", [(i, *p) for i, p in enumerate(VOLES)]),
        (),
    ),
    "some rows of misses": (table("id,event,detect", SOME_MISSES), ()),
    "rows of counts": (table("id,event,n", [(i, j, int(d) * j) for i, j, d in SOME_MISSES]), ()),
    "decisions": (
        table(
            "StudyId,Reviewer,Decision",
            [
                (i, "ABC"[j], worded(p, "Excluded", "Included")[j])
                for i, p in enumerate(VOLES)
                for j in range(3)
            ],
        ),
        (),
    ),
    "places": (table("tag,day,x,y", [(i, j, i % 4, i * j % 3) for i, j in CAPTURES]), ("x", "y")),
    "R's names of rows": (table("A B C", [(f"v{i}", *p) for i, p in enumerate(VOLES)], " "), ("column 1",)),
    "a code fence": ("```csv\n" + table("A,B,C", VOLES) + "```\n", ()),
    "full-width digits": (table("tag,day", CAPTURES).replace(",1", ",\uff11", 1), ()),
    "secr with spaces in a name": (
        table("#Session,ID,Occasion,Detector", [("north meadow", *row[1:]) for row in SECR]),
        ("Session", "Detector"),
    ),
    "a flag of recapture": (
        beside("tag,day,again", CAPTURES, [int("1" in VOLES[i - 1][: j - 1]) for i, j in CAPTURES]),
        ("again",),
    ),
    "secr": (
        table("# Exported from 'voleCH'\n# Session ID Occasion Detector", SECR, " "),
        ("Session", "Detector"),
    ),
    "secr with commas and a covariate": (
        table("# Session ID Occasion Detector", [(*row, "f") for row in SECR]),
        ("Session", "Detector", "column 5"),
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_left_out_is_recorded(read, name):
    text, left_out = READ[name]
    histories = read(text)
    assert (histories.found, histories.sizes) == (25, SIZES)
    assert histories._provenance.columns_left_out == left_out


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("hospital,lab,gp,case", [(*p, 1) for p in VOLES]), "every row says yes in 'case'"),
        (table("id,event,zeta", SOME_MISSES), "rows that say no in 'zeta'"),
        (table("tag,day,mass", [("", "-", "g"), *((f"T{i}", j, 20.5) for i, j in CAPTURES)]), "gives units"),
        (table("", SECR, " "), "in secr's order"),
        (
            table("# Session ID Occasion Detector", [*SECR[:-1], ("meadow", 24, -3, "A1")], "\t"),
            "not released",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_an_assumption_is_told(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).sizes == SIZES


def test_a_column_with_no_items_of_its_own_is_pointed_out(read):
    with pytest.warns(UserWarning, match="no item was found only by 'diabetic'.*lists="):
        read(beside("hospital,lab,gp,diabetic", VOLES, [fact for fact, _ in FACTS]))


def test_a_list_may_find_every_item(read):
    with pytest.warns(UserWarning, match=r"a list that found every item|found only by"):
        assert read("A,B,C,count\n1,1,0,1\n1,0,1,1\n1,1,1,20\n").sizes == (22, 21, 21)


MANY = VOLES * 4
ASKED = {
    "redcap beside other fields": (
        table(CHOICES + ",Died?", [(*row, ("No", "Yes")[row[0] % 2]) for row in CHECKED]),
        "lists='Source (choice=Hospital),Source (choice=Lab),Source (choice=GP)'",
    ),
    "two questions": (
        table("src___1,src___2,src___3,sign___1,sign___2", [(*p, *FACTS[i]) for i, p in enumerate(VOLES)]),
        "lists='src___1,src___2,src___3'",
    ),
    "a trap is no animal": (
        table("date,trap_id,toe_clip", [(f"2021-06-0{j}", f"T{i * j % 9}", f"L{i}") for i, j in CAPTURES]),
        "id_column='toe_clip'",
    ),
    "a row number is no animal": (
        table("id,vole,day", [(n, f"v{i}", j) for n, (i, j) in enumerate(CAPTURES)]),
        "id_column='vole'",
    ),
    "a year of birth is no occasion": (
        table("tag,year,zeta", [(i, 2018 + i % 2, j) for i, j in CAPTURES]),
        "occasion='zeta'",
    ),
    "histories or facts": (
        table("code,forest,field", [(p, i % 2, 1 - i % 2) for i, p in enumerate(VOLES)]),
        "shape='strings'",
    ),
    "a fact that may deny": (
        table("tag,day,alive", [(i, j + 1, int(i != 3 or j == 0)) for i in range(4) for j in range(3)][:-1]),
        None,
    ),
}


@pytest.mark.parametrize("name", [name for name in ASKED if ASKED[name][1]])
def test_the_option_that_is_offered_gives_the_right_reading(read, name):
    text, offered = ASKED[name]
    with pytest.raises(ValueError, match=re.escape(offered)) as refusal:
        read(text)
    assert str(refusal.value).count(" If ") > 1
    keyword, _, value = offered.partition("=")
    assert read(text, **{keyword: value.strip("'")}).sizes == SIZES


def test_the_user_says_whether_a_column_denies_captures(read):
    text = ASKED["a fact that may deny"][0]
    with pytest.raises(ValueError, match=r"count='alive'.*count='none'"):
        read(text)
    assert (read(text, count="alive").sizes, read(text, count="none").sizes) == ((4, 3, 3), (4, 4, 3))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            table("ch,forest,burned", [(p, *FACTS[i]) for i, p in enumerate(["1.0", *VOLES[1:]])]),
            "line 2: .* a dot",
        ),
        (table("zeta,forest,burned", [(p, *FACTS[i]) for i, p in enumerate(["1B0", *VOLES[1:]])]), "'1B0'"),
        (table("10z", [[p] for p in VOLES]), "neither a heading nor a history"),
        (
            table("tag,day", [(f"F{i}" if i % 5 else "untagged", j) for i, j in CAPTURES]),
            "'untagged' in 8 rows",
        ),
        (table("tag,day", [(i if i % 3 else 9999, j) for i, j in CAPTURES]), "'9999' in"),
        (table("tag,day", [*CAPTURES, (3, "2g")]), "line 42: 'day' holds '2g' only here"),
        (table("A,B,C", [(*p[:2], worded(p, "nej", "jo")[2]) for p in MANY]), "'C' says 'jo' in all of them"),
        (table("A,B,C", [(*p[:2], f"{i} May" * int(p[2])) for i, p in enumerate(MANY)]), "'C' is filled in"),
        (table("A,B,count", MANY), "only 0 and 1"),
        (
            table("zeta,wet,dry", [(p.replace("1", "AB"[i % 2]), *FACTS[i]) for i, p in enumerate(VOLES)]),
            "'A00'",
        ),
        (
            table("A,B,C,died,ill", [(*worded(p, 2, 1), *FACTS[i % 25]) for i, p in enumerate(MANY)]),
            "every row says '1' in one of 'A', 'B', 'C'",
        ),
        (
            table(
                "A,B,C,died,ill", [(*worded(p, "", f"{i} May"), *FACTS[i % 25]) for i, p in enumerate(MANY)]
            ),
            "every row has something in one of 'A', 'B', 'C'",
        ),
        (table("id,event,zeta", [(i, j, 2 - int(d)) for i, j, d in SOME_MISSES]), "says '1' in 'zeta'"),
        (table("tag,day", [*CAPTURES, ("NT", 1), ("NT", 2)]), "'NT' in 2 rows.*id_column='tag'"),
        (table("tag,day", [*CAPTURES, (0, 1), (0, 1)]), "'0' in 2 rows"),
        ("day,caught,recaps\n1,50,0\n3,39,12\n2,44,8\n", "not in the order of 'day'"),
        (table("tag,day,species", [(i, j, ("vole", "shrew")[j % 2]) for i, j in CAPTURES]), "by='species'"),
    ],
    ids=lambda value: value[:20],
)
def test_what_contradicts_a_reading_stops_it(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("heading", "options"), [("Session", {}), ("Session", {"occasion": "Occasion"}), ("grid", {})]
)
def test_numbers_that_start_again_are_not_merged(read, heading, options):
    rows = [(("north", "south")[i % 2], (i + 1) // 2, j, f"A{i % 7}") for i, j in CAPTURES]
    text = table(f"{heading},ID,Occasion,Detector", rows)
    with pytest.raises(ValueError, match=f"by='{heading}'.*by='none'"):
        read(text, **options)
    with pytest.warns(UserWarning, match="several strata"):
        assert read(text, by=heading, **options).found.tolist() == [13, 12]
    with pytest.warns(UserWarning, match="counted once"):
        assert read(text, by="none", **options).found == 13


def test_rmark_gives_a_minus_sign_to_those_not_released(read):
    with pytest.warns(UserWarning, match="not released"):
        histories = read('"","ch","freq"\n"1","100",12\n"2","110",-2\n"3","011",7\n"4","110",9\n')
    assert histories.counts == {"100": 12, "110": 11, "011": 7}


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("retmarks", (31, 27, 36, 0)),
        ("Deaths", (9, 8, 8, 0)),
        ("kept", (9, 8, 8, 0)),
        ("newly marked", (31, 21, 25, "")),
    ],
)
def test_a_schnabel_table_heeds_its_losses(read, heading, values):
    assert read(beside(f"t,caught,recaps,{heading}", SCHNABEL, values))._table.marked.tolist() == [
        0,
        31,
        52,
        77,
    ]


@pytest.mark.parametrize("values", [(31, 27, 36, 0), (3, 0, 2, 1), (0, 38, 66, 97)])
def test_losses_under_any_heading_are_asked_about(read, values):
    text = beside("t,caught,recaps,zeta", SCHNABEL, values)
    with pytest.raises(ValueError, match="'zeta' could show"):
        read(text)
    assert read(text, covariates=["zeta"])._table.marked.tolist() == [0, 40, 69, 102]


@pytest.mark.parametrize(
    "text",
    [
        YEARS,
        "\n".join(sorted(YEARS.splitlines(), key=lambda line: (line[5] != "t" and line[5]) or "0")),
        re.sub(r"(?m)^\w+,", "", YEARS),
        YEARS.replace("52,0", "52,2"),
        "sex,M,C,R\nf,0,30,0\nf,30,24,3\nf,51,19,4\nm,0,20,0\nm,20,25,3\nm,42,22,5\n",
        "date,n,m\n2018-05-01,30,0\n2018-05-02,24,3\n2019-05-01,20,0\n2019-05-02,25,3\n",
        "caught,recaptures\n60,0\n55,26\n54,35\n70,0\n61,30\n",
    ],
)
def test_several_populations_are_not_read_as_one(read, text):
    with pytest.raises(ValueError, match="several populations"):
        read(text)


@pytest.mark.parametrize(("heading", "values"), [("traps", (30, 30, 32, 28)), ("rain (mm)", (0, 5, 0, 2))])
def test_effort_and_weather_are_no_losses(read, heading, values):
    assert read(beside(f"t,caught,recaps,{heading}", SCHNABEL, values))._table.marked[-1] == 102


def test_a_schnabel_table_has_strata(read):
    years = read(YEARS, by="year")
    assert (years.strata, years.found.tolist()) == (("2018", "2019"), [98, 108])
    by_hand = [(35 * 40 + 44 * 69) / 22, (41 * 52 + 38 * 84) / 24]
    assert om.fit(years, om.models.Schnabel()).total.tolist() == pytest.approx(by_hand)


@pytest.mark.parametrize("model", [om.models.Independent(), om.models.Schnabel()])
def test_a_shorter_series_gets_the_answer_that_it_would_alone(read, model):
    header, short = "year,t,caught,recaptures\n", "2020,1,150,0\n2020,2,140,30\n2020,3,130,50\n"
    alone = om.fit(read(header + short), model)
    strata = om.fit(read(YEARS + "2019,4,30,15\n" + short, by="year"), model)
    assert [end[2] for end in strata.interval()] == pytest.approx(alone.interval(), rel=1e-12)
    totals = strata.sum(by=[0, 1, 2])
    assert [end[2] for end in totals.interval()] == pytest.approx(alone.interval(), rel=1e-12)


@pytest.mark.parametrize("left_out", [(), ("2018,3,44,15\n", "2019,3,38,14\n")])
def test_a_longer_series_leaves_the_total_of_the_others_as_it_is(read, left_out):
    text = "".join(line for line in YEARS.splitlines(keepends=True) if line not in left_out)
    longer = "2020,1,50,0\n2020,2,40,9\n2020,3,30,11\n2020,4,30,15\n"
    alone = om.fit(read(text, by="year"), om.models.Independent()).sum()
    beside = om.fit(read(text + longer, by="year"), om.models.Independent()).sum(by=[0, 0, 1])
    assert beside.sd[0] == pytest.approx(alone.sd, rel=1e-8)
    assert tuple(end[0] for end in beside.interval()) == alone.interval()


def test_strata_of_several_columns_go_with_covariates(read):
    rows = [(*p, ("N", "S")[i % 2], 2018 + i // 13, 20 + i) for i, p in enumerate(VOLES)]
    text = table("A,B,C,site,year,mass", rows)
    histories = read(text, by="site,year", covariates=["mass"])
    assert histories.strata == ("N, 2018", "S, 2018", "S, 2019", "N, 2019")
    assert histories.found.tolist() == [7, 6, 6, 6]
    assert histories._stratum(1)._items.covariates["mass"].tolist() == [21, 23, 25, 27, 29, 31]
    assert read(text, by=["site", "year"]) == histories
    assert read(text.replace("site", '"site, broad"'), by="site, broad").strata == ("N", "S")


def test_a_slip_among_numbers_never_makes_categories(read):
    masses = ["20g", *map(str, range(21, 45))]
    text, model = beside("A,B,C,mass", VOLES, masses), om.models.Huggins(covariates=["mass"])
    with pytest.raises(ValueError, match="line 2: 'mass' holds numbers, but '20g'"):
        read(text, covariates=["mass"])
    from_rows = om.Histories.from_rows([list(map(int, p)) for p in VOLES], covariates={"mass": masses})
    for histories in (read(text), from_rows):
        assert histories.sizes == SIZES
        with pytest.raises(ValueError, match="'20g'"):
            om.fit(histories, model)
    classes = read(beside("A,B,C,age", VOLES, ["1", "2", "3+", "1", "2"] * 5), covariates=["age"])
    assert set(classes._items.covariates["age"]) == {"1", "2", "3+"}


@pytest.mark.parametrize("masses", [["20", *range(21, 45)], [f"{mass}.5" for mass in range(25)]])
def test_measurements_kept_as_text_never_make_categories(masses):
    histories = om.Histories.from_rows([list(map(int, p)) for p in VOLES], covariates={"mass": masses})
    with pytest.raises(ValueError, match=f"the text '{masses[0]}' at index 0"):
        om.fit(histories, om.models.Huggins(covariates=["mass"]))


def test_a_tuple_names_the_stratum_of_each_row():
    histories = om.Histories.from_rows([[1, 0], [1, 1], [0, 1]], by=[("N", 1), ("S", 1), ("N", 1)])
    assert (histories.strata, histories.found.tolist()) == (("N, 1", "S, 1"), [2, 1])


def test_errors_speak_python(read):
    with pytest.raises(ValueError, match=r"by= names 'nope'"):
        read(table("A,B,C", VOLES), by="nope")
