import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from omissions._data.records import Reference
from omissions._files import rechecks
from omissions.checks import Limits, Recheck

REST = [
    Reference(line, title=f"Étude {line} of =newts", abstract=f"What study {line} found.", votes="Excluded")
    for line in range(12)
]


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, **dialect):
    with open(path, "w", encoding=dialect.pop("encoding", "utf-8"), newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def sheet(tmp_path):
    rechecks.open_sheet(tmp_path / "sheet.csv", REST)
    return tmp_path / "sheet.csv"


def judged(sheet, *words):
    rows = rows_of(sheet)
    for row, word in zip(rows, words, strict=False):
        row["relevant"] = word
    save(sheet, rows)
    return rows


def test_a_sheet_has_every_record_once_and_no_votes(sheet):
    assert sorted((row["title"], row["abstract"]) for row in rows_of(sheet)) == sorted(
        (each.title, each.abstract) for each in REST
    )
    assert "Excluded" not in sheet.read_text(encoding="utf-8")
    assert rechecks.open_sheet(sheet, REST).checks() == ()


def test_each_record_is_as_likely_in_each_place_even_with_the_same_title():
    rest = [*REST[:3], REST[0]._replace(line=3)]
    orders = np.array([[each.line for each in rechecks._drawn(rest, f"{seed:016x}")] for seed in range(2400)])
    _, counts = np.unique(orders, axis=0, return_counts=True)
    assert len(counts) == 24
    assert stats.chisquare(counts).pvalue > 0.01


def test_the_recorded_seed_gives_the_same_sheet_again(sheet, tmp_path):
    with open(tmp_path / "again.csv", "wb") as stream:
        rechecks.write_sheet_to(stream, sheet, REST[::-1], rechecks.open_sheet(sheet, REST).seed)
    assert (tmp_path / "again.csv").read_bytes() == sheet.read_bytes()


def test_it_counts_only_as_far_as_the_first_unjudged_row(sheet):
    rows = judged(sheet, "no", "Yes", "0", "maybe", "yes", "no")
    result = rechecks.open_sheet(sheet, REST)
    expected = Recheck(size=3, relevant=1, rest=12, detection=0.5), Limits(least=2)
    assert repr(result.checks(0.5)) == repr(expected)
    assert [each.title for each in result.finds] == [rows[1]["title"], rows[4]["title"]]
    assert "order 4 is not judged, so 2 judgements after it" in result.notes[0]


def test_a_deleted_row_is_unjudged(sheet):
    rows = judged(sheet, "no", "yes", "no")
    save(sheet, [rows[0], *rows[2:]])
    assert rechecks.open_sheet(sheet, REST).size == 1


def test_it_survives_sorting_and_a_spreadsheet(sheet):
    rows = sorted(judged(sheet, "FALSCH", "WAHR", " n "), key=lambda row: row["title"])
    changed = [
        {"Key": row["key"].upper(), "mine": "x", "order": 1, "Relevant ": row["relevant"]} for row in rows
    ]
    save(sheet, changed, delimiter=";", encoding="utf-16")
    before = sheet.read_bytes()
    assert rechecks.open_sheet(sheet, REST)[2:5] == (12, 3, 1)
    assert sheet.read_bytes() == before


def test_a_workbook_is_read_back(tmp_path):
    written = rechecks.open_sheet(tmp_path / "sheet.xlsx", REST)
    assert rechecks.open_sheet(tmp_path / "sheet.xlsx", REST)[:5] == written[:5]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda rows: rows[0].update(relevant="yess"), "line 2: 'yess' is not a judgement"),
        (lambda rows: rows[0].update(key=rows[0]["key"].replace("-1-", "-2-", 1)), "format 2.*Upgrade"),
        (lambda rows: rows[0].update(key=rows[0]["key"][:-10] + "2" + rows[0]["key"][-9:]), "was changed"),
        (lambda rows: rows.append(rows[0] | {"relevant": "yes"}), "both yes and no"),
        (lambda rows: [row.pop("relevant") for row in rows], "needs one column 'relevant'"),
        (lambda rows: [row.pop("key") for row in rows], "not a sheet of records to recheck"),
    ],
)
def test_a_damaged_sheet_is_refused_and_left_alone(sheet, damage, cause):
    damage(rows := judged(sheet, "no"))
    save(sheet, rows)
    before = sheet.read_bytes()
    with pytest.raises(ValueError, match=cause):
        rechecks.open_sheet(sheet, REST)
    assert sheet.read_bytes() == before


@pytest.mark.parametrize("rest", [REST[1:], [*REST, REST[0]], [*REST[1:], Reference(0, title="Toads")]])
def test_a_sheet_for_other_data_is_refused(sheet, rest):
    with pytest.raises(ValueError, match="drawn from other records"):
        rechecks.open_sheet(sheet, rest)


def test_two_draws_cannot_be_mixed(sheet, tmp_path):
    rechecks.open_sheet(tmp_path / "other.csv", REST)
    save(sheet, rows_of(sheet)[:2] + rows_of(tmp_path / "other.csv")[2:])
    with pytest.raises(ValueError, match="line 4: this row is from another sheet"):
        rechecks.open_sheet(sheet, REST)


def test_version_1_opens(tmp_path):
    kept = shutil.copy(Path(__file__).with_name("version_1.csv"), tmp_path)
    result = rechecks.open_sheet(kept, REST)
    assert result[1:5] == ("0123456789abcdef", 12, 5, 1)
    assert [each.title for each in result.finds] == [rows_of(kept)[2]["title"]]
