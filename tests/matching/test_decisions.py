"""The sheet of verdicts. The files in fixtures/ were written by a release, and must never be changed."""

import csv
from pathlib import Path

import pytest

import omissions as om
from omissions._files.errors import FileError
from omissions._matching import verdicts

FIXTURES = Path(__file__).parent / "fixtures"
FIRST = [
    om.Reference(1, title="Tea for sleep in Århus", year="2019", authors=("Quill, A.",), pages="1-6"),
    om.Reference(2, title="Oats for tired trolls", year="2015", journal="Sleep"),
    om.Reference(3, title="=Milk at night", year="2010"),
]
SECOND = [
    om.Reference(1, title="Tea for sleep in Arhus", year="2020", authors=("Quill A",), volume="7"),
    om.Reference(2, title="Oats for tired trolls", year="2015", journal="Porridge"),
    om.Reference(3, title="=Milk at night", year="2011"),
]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def save(path, rows, encoding="utf-8", delimiter=","):
    with path.open("w", encoding=encoding, errors="replace", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.fixture
def rows(tmp_path):
    om.match(FIRST, SECOND).write_decisions(tmp_path / "new.csv")
    return [
        row | {"same": same}
        for row, same in zip(rows_of(tmp_path / "new.csv"), ("yes", "no", ""), strict=True)
    ]


def assert_applied(matched):
    assert (matched.histories.frequencies, matched.decided) == ((4, 1), 2)
    assert matched.matched_by == {"your decision": 1}
    assert [near.first.title for near in matched.near_matches] == ["=Milk at night"]


@pytest.mark.parametrize("name", ["decisions-1.csv", "decisions-1.xlsx"])
def test_a_sheet_of_the_first_format_opens(name):
    assert_applied(om.match(FIRST, SECOND, decisions=FIXTURES / name))


def test_verdicts_survive_a_spreadsheet(rows, tmp_path):
    rows[0] |= {"same": "WAHR", "pages_1": "01-Jun"}
    changed = [{"mine": "x"} | dict(reversed(row.items())) for row in reversed(rows)]
    assert_applied(om.match(FIRST, SECOND, decisions=save(tmp_path / "d.csv", changed, "cp1252", ";")))


def test_verdicts_survive_a_new_export(rows, tmp_path):
    exported = [
        record._replace(line=9 - record.line, title=f"{record.title}.", doi=f"10.5555/{record.line}")
        for record in reversed(SECOND)
    ]
    matched = om.match(exported, FIRST, decisions=save(tmp_path / "d.csv", rows))
    assert (matched.histories.frequencies, matched.decided, len(matched.near_matches)) == ((4, 1), 2, 1)


def test_verdicts_can_be_given_from_memory_and_written(tmp_path):
    tea, oats, _ = om.match(FIRST, SECOND).near_matches
    matched = om.match(FIRST, SECOND, decisions={tea: True, oats: False})
    assert_applied(matched)
    for name in ("d.csv", "d.xlsx"):
        matched.write_decisions(tmp_path / name)
        assert_applied(om.match(FIRST, SECOND, decisions=tmp_path / name))


def test_a_verdict_on_absent_records_is_reported_and_kept(rows, tmp_path):
    matched = om.match(FIRST[1:], SECOND[1:], decisions=save(tmp_path / "d.csv", rows))
    assert matched.decided == 1
    assert "line 2: the verdict was not used" in matched.notes[0]
    matched.write_decisions(tmp_path / "next.csv")
    assert_applied(om.match(FIRST, SECOND, decisions=tmp_path / "next.csv"))


def test_a_no_frees_a_record_that_could_be_either_of_two():
    rivals = [om.Reference(n, title="Tea", year="2020", doi=f"10.5555/{n}", volume=f"{n}") for n in (1, 2)]
    bare = [om.Reference(1, title="Tea", year="2020")]
    near = om.match(rivals, bare).near_matches[0]
    assert om.match(rivals, bare, decisions={near: False}).histories.counts == {"10": 1, "11": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda row: row | {"same": "perhaps"}, "'perhaps' is not a verdict"),
        (lambda row: row | {"key": row["key"][:-9]}, "'key' cell is empty or was changed"),
        (lambda row: row | {"key": row["key"].replace("-1-", "-2-")}, "Upgrade omissions"),
    ],
)
def test_a_damaged_or_later_sheet_is_refused(rows, tmp_path, change, message):
    with pytest.raises(FileError, match=message):
        om.match(FIRST, SECOND, decisions=save(tmp_path / "d.csv", [change(rows[0])]))


def test_contradictory_verdicts_are_refused(rows, tmp_path):
    sheet = save(tmp_path / "d.csv", [rows[0], rows[0] | {"same": "no"}])
    with pytest.raises(ValueError, match=r"contradict each other: .*line 3 says .*line 2"):
        om.match(FIRST, SECOND, decisions=sheet)


def test_a_sheet_is_never_replaced(rows, tmp_path):
    with pytest.raises(FileExistsError, match="may hold verdicts"):
        om.match(FIRST, SECOND).write_decisions(tmp_path / "new.csv")


@pytest.mark.parametrize("added", ["", " [Review]: a survey"])
def test_a_verdict_is_compared_with_few_records_however_many_titles_start_alike(monkeypatch, added):
    def records(year, added=""):
        title = "A systematic review and meta-analysis of tea {} in keepers of northern lighthouses"
        cited = {"authors": ("Quill A",), "journal": "Sleep", "year": year}
        return [om.Reference(n, title=title.format(n) + added, **cited) for n in range(100, 400)]

    pairs = list(zip(records("2020"), records("2021"), strict=True))[::15]
    decisions = {om.NearMatch(*pair, ""): True for pair in pairs}
    compared, judge = [], verdicts.judge
    monkeypatch.setattr(verdicts, "judge", lambda *pair: compared.append(pair) or judge(*pair))
    matched = om.match(records("2020"), records("2021", added), decisions=decisions)
    assert matched.histories.counts["11"] == matched.decided == 20
    assert len(compared) < 100 * len(decisions)
