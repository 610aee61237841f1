"""One invented screening, in the three forms in which EPPI-Reviewer saves its report of all coding."""

import json

import pytest
import xlsxwriter

import omissions as om

CODES = ["EXCLUDE on date", "INCLUDE on title & abstract"]
REVIEWERS = ["Ann Quill", "Ben Reed"]
# Each item's flag, and the code that each reviewer gave it.
ITEMS = [("I", 1, 1), ("I", 1, 1), ("I", 1, 0), ("E", 0, 1), ("I", 1, 0), ("E", 0, 0), ("D", 1, 1)]


def coders(item, code):
    return [name for name, given in zip(REVIEWERS, item[1:], strict=True) if given == code]


def as_json(path, codes=CODES):
    attributes = [{"attId": number, "attName": name, "fullPath": name} for number, name in enumerate(codes)]
    items = [
        {
            "itemId": 900 + number,
            "title": f"Moths of bog {number}",
            "state": item[0],
            "codingsList": [
                {"key": code, "value": [{"contactName": name} for name in coders(item, code["attId"])]}
                for code in attributes
            ],
        }
        for number, item in enumerate(ITEMS)
    ]
    path.write_text(json.dumps({"result": "", "attributes": attributes, "items": items}))


def as_page(path):
    def row(tag, *cells):
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    def cell(names):
        spans = {
            REVIEWERS[0]: "<span class='complete'>{}</span>",
            REVIEWERS[1]: "<span >{}<br />[info]: why</span>",
        }
        return "<br />".join(spans[name].format(name) for name in names)

    rows = [
        row("th", "ItemId", "ShortTitle", "Title", "I/E/D/S flag", *CODES),
        row("td", "FullPath:", *CODES),
    ]
    for number, item in enumerate(ITEMS):
        cells = (cell(coders(item, code)) for code in (0, 1))
        rows.append(row("td", 900 + number, "Quill (2020)", f"Moths of bog {number}", item[0], *cells))
    path.write_text(
        f"<HTML><head><title>Full Comparison Report</title></head><body><table>{''.join(rows)}</table>"
    )


def as_workbook(path):
    rows = [
        ["ITEM_ID", "Short Title", "I/E/D/S flag", CODES[0], "", CODES[1], ""],
        ["Full code path", "", "", CODES[0], "", CODES[1], ""],
        ["Reviewers:", "", "", *REVIEWERS * 2],
    ]
    for number, (flag, *given) in enumerate(ITEMS):
        rows.append(
            [900 + number, "Quill (2020)", flag, *(int(own == code) for code in (0, 1) for own in given)]
        )
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Codes (whole study)")
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)


@pytest.mark.parametrize("write", [as_json, as_page, as_workbook])
def test_each_reviewer_is_a_list(tmp_path, write):
    write(tmp_path / "report")
    file = om.read_references(tmp_path / "report")
    assert "flagged as deleted" in file.notes[0]
    matched = om.match(file)
    assert (matched.names, matched.histories.counts) == (tuple(REVIEWERS), {"11": 2, "10": 2, "01": 1})


def test_what_holds_no_votes_is_refused(tmp_path):
    as_json(tmp_path / "report", ["Rural", "Urban"])
    with pytest.raises(ValueError, match="neither include nor exclude"):
        om.read_references(tmp_path / "report")
    (tmp_path / "report").write_text('{"CodeSets": [], "References": [{"Title": "Moths", "Codes": []}]}')
    with pytest.raises(ValueError, match="which reviewer gave each code"):
        om.read_references(tmp_path / "report")
