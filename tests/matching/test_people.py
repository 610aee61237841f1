"""Registries of invented people, matched on several columns."""

import random
import re
from datetime import date, timedelta
from pathlib import Path

import pytest

import omissions as om
from omissions._matching import words

KEY = "first,last,dob"
OTHERS = ["Gonis,Pequiro,1958-07-23", "Nuor,Berhercar,1947-09-19"]


def table(*rows, head=KEY):
    return "\n".join([head, *rows])


def invented(count, seed):
    rng = random.Random(seed)

    def name(syllables):
        return "".join(rng.choice("bdfgklmnprstv") + rng.choice("aeiou") for _ in range(syllables)).title()

    given, family = [name(3) for _ in range(count // 10)], [name(4) for _ in range(count // 3)]
    days = (date(1930, 1, 1) + timedelta(rng.randrange(25_000)) for _ in range(count))
    return [(rng.choice(given), rng.choice(family), day) for day in days]


def mistyped(person, rng):
    cells = list(map(str, person))
    text = cells[place := rng.randrange(3)]
    at = rng.choice([at for at, char in enumerate(text) if char != "-"])
    cells[place] = text[:at] + ("x" if place < 2 else str((int(text[at]) + 1) % 10)) + text[at + 1 :]
    return cells


def rows(people):
    return [",".join(map(str, person)) for person in people]


@pytest.mark.parametrize(
    "spelling",
    [
        *(
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%y",
            "%m/%d/%y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d%m%Y",
            "%d-%b-%y",
            "%d%b%Y",
        ),
        *('"%B %d, %Y"', "%d %B %Y", "%Y-%m-%dT00:00:00Z", "%d/%m/%Y 00:00", '"%A, %d %B %Y"', "serial"),
    ],
)
def test_dates_match_in_any_usual_spelling(compared, spelling):
    people = invented(40, 1)

    def spelled(day):
        return (day - date(1899, 12, 30)).days if spelling == "serial" else day.strftime(spelling)

    second = [(first.upper(), last, spelled(day)) for first, last, day in people]
    matched = compared(table(*rows(people)), table(*rows(second)), id_column=KEY)
    assert (matched.histories.counts, matched.notes) == ({"11": 40}, ())


@pytest.mark.parametrize("day", ["3 März 1961", "3 de marzo de 1961", "3rd March 1961", "1961年3月3日"])
def test_names_and_months_match_across_languages(compared, day):
    lists = table("Zoë,O'Neil-Varn,1961-03-03"), table(f"ZOE,oneil varn,{day}")
    assert compared(*lists, id_column=["first", "last", "dob"]).histories.counts == {"11": 1}


def test_a_list_that_does_not_show_the_order_of_its_dates_is_read_by_the_other_and_says_so(compared):
    lists = table("Al,Varn,1961-03-04", *OTHERS), table("Al,Varn,03/04/1961", "Bo,Osk,01/02/1970")
    matched = compared(*lists, id_column=KEY)
    assert matched.histories.counts["11"] == 1
    assert "'03/04/1961' in line 2 was read as 1961-03-04 (2 in all)" in matched.notes[0]


@pytest.mark.parametrize(
    ("other", "near"),
    [
        *((row, 1) for row in ("Joke,Dorelfa,1989-01-03", "Joka,Dorlefa,1989-01-03", "J,Dorelfa,1989-01-03")),
        *((row, 1) for row in ("Joka,Dorelfa,1989-03-01", "Joka,Dorelfa,1998-01-03", "Joka,Dorelfa,")),
        *(
            (row, 1)
            for row in ("Dorelfa,Joka,1989-01-03", "Joke,Dorelf,1989-01-03", "Joka,Dorelfa,1989-01-83")
        ),
        *((f"Joka,Dorelfa,{day}", 1) for day in ("1989", "1989-01-15")),
        *((row, 0) for row in ("Rosa,Dorelfa,1989-01-03", "Joka,Dorelfa,1952-11-20", "Joka,Varn,1989-01-03")),
    ],
)
def test_a_slip_is_a_near_match_and_a_twin_or_a_namesake_is_not(compared, other, near):
    matched = compared(table("Joka,Dorelfa,1989-01-03", *OTHERS), table(other, *OTHERS), id_column=KEY)
    assert (matched.histories.found, len(matched.near_matches), matched.if_merged.found) == (
        4,
        near,
        4 - near,
    )


@pytest.mark.parametrize("day", ["unknown", "NA", "0000-00-00", "99/99/9999"])
def test_equal_names_with_no_date_are_only_a_near_match(compared, day):
    matched = compared(*[table(f"Joka,Dorelfa,{day}", *OTHERS)] * 2, id_column=KEY)
    assert (matched.histories.counts["11"], len(matched.near_matches)) == (2, 1)


def test_a_name_is_not_taken_for_a_missing_value(compared):
    lists = [table("Na,Li,1989-01-03", "Nan,Li,1989-01-03", *OTHERS)] * 2
    assert compared(*lists, id_column=KEY).histories.counts == {"11": 4}


def test_any_column_whose_values_nearly_all_repeat_brings_a_warning(compared):
    rows = table(*(f"{county},{n}" for n in range(20) for county in ("Osk", "Varn")), head="county,beds")
    assert [note.kind for note in compared(rows, rows, id_column="county").notes] == ["weak_key"]


def test_serial_numbers_are_no_slips(compared):
    lists = (
        table(*(f"north,{n}" for n in range(start, 100_009)), head="site,tag") for start in (100_001, 100_004)
    )
    assert compared(*lists, id_column="site,tag").near_matches == ()


@pytest.mark.parametrize("joined", [False, True])
def test_slips_are_found_with_work_in_step_with_the_records(compared, monkeypatch, joined):
    people, rng = invented(1500, 2), random.Random(3)
    second = [mistyped(person, rng) if n < 125 else person for n, person in enumerate(people[500:])]
    lists = [table(*rows(each)) for each in (people[:1000], second)]
    if joined:
        lists = [text.replace(KEY, "who").replace(",", " ") for text in lists]
    edits, one_edit = [], words.one_edit
    monkeypatch.setattr(words, "one_edit", lambda *pair: edits.append(pair) or one_edit(*pair))
    matched = compared(*lists, id_column="who" if joined else KEY)
    assert (matched.histories.counts["11"], matched.if_merged.counts["11"]) == (375, 500)
    assert (len(matched.near_matches), len(edits) < 10 * 2000) == (125, True)


def test_a_verdict_on_two_people_is_applied(read, tmp_path):
    lists = [read(table(f"{name},Dorelfa,30/01/1989", *OTHERS), id_column=KEY) for name in ("Joka", "Joke")]
    (near,) = om.match(*lists).near_matches
    assert near.reason == "the same but for 'first'"
    om.match(*lists, decisions={near: True}).write_decisions(tmp_path / "sheet.csv")
    assert om.match(*lists, decisions=tmp_path / "sheet.csv").histories.counts == {"11": 3}


@pytest.mark.parametrize("key", [None, "title", "sex", "first", "last", "sex,title", "first,sex"])
def test_a_key_that_cannot_tell_people_apart_is_refused(compared, key):
    people = [(*(("Mr", "M"), ("Ms", "F"))[n % 2], *person) for n, person in enumerate(invented(300, 4))]
    lists = [table(*rows(each), head=f"title,sex,{KEY}") for each in (people[:200], people[100:])]
    with pytest.raises(
        ValueError, match="cannot tell the records apart" if key else "not those of publications"
    ):
        compared(*lists, id_column=key)
    assert compared(*lists, id_column=KEY).histories.counts == {"10": 100, "11": 100, "01": 100}


def test_a_coarse_key_is_refused_even_with_no_other_column(compared):
    people = [("MF"[n % 2], day.year) for n, (*_, day) in enumerate(invented(300, 5))]
    with pytest.raises(ValueError, match="repeat a key"):
        compared(*[table(*rows(people), head="sex,yob")] * 2, id_column="sex,yob")


def test_a_person_may_be_listed_many_times(compared):
    people = rows(invented(30, 6))
    matched = compared(table(*people[:20] * 3), table(*people[10:] * 2), id_column=KEY)
    assert (matched.histories.counts, matched.notes) == ({"10": 10, "11": 10, "01": 10}, ())


def test_an_absent_column_is_named(compared):
    with pytest.raises(ValueError, match="no record has a value for id_column='born'"):
        compared(table(*OTHERS), table(*OTHERS), id_column="first,last,born")


def test_the_manual_turns_the_clusters_of_splink_into_histories(tmp_path, monkeypatch):
    pytest.importorskip("splink")
    manual = (Path(__file__).parents[2] / "docs" / "registries.md").read_text(encoding="utf-8")
    people, rng = invented(600, 7), random.Random(8)
    second = [mistyped(person, rng) if n < 20 else person for n, person in enumerate(people[200:])]
    monkeypatch.chdir(tmp_path)
    for name, own in {"hospital": people[:400], "laboratory": second}.items():
        numbered = [(number, *person) for number, person in enumerate(own)]
        Path(f"{name}.csv").write_text(table(*rows(numbered), head=f"unique_id,{KEY}"))
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], names := {})
    assert names["histories"].names == ("hospital", "laboratory")
    # Of the 200 people on both, 180 have equal keys.
    assert (names["histories"].sizes, names["histories"].counts["11"]) == (
        (400, 400),
        pytest.approx(200, abs=5),
    )
