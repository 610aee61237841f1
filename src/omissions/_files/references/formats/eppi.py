"""EPPI-Reviewer's report of all the coding in one tool, which keeps each reviewer's own codes.

It is saved as JSON, as a web page or as a workbook. The layouts are those of the program's public source:
`ReportAllCodingCommand` and the review statistics page in the repository EPPI-Centre/ER4.
"""

import html
import json
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.cells import cell_text
from omissions._files.errors import quoted, quoted_row
from omissions._files.references.documents import whole_text
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.rayyan import EXCLUDED, INCLUDED, as_note
from omissions._files.sheets import Sheet
from omissions._files.source import Source

_NAME = "EPPI-Reviewer coding report"
_FLAG = "I/E/D/S flag"
_DECISION = re.compile(r"(?i)(?<![a-z])(not? )?(in|ex)clu")
_CELL = re.compile(r"<t[dh][^>]*>(.*?)</t[dh]>", re.S)
_REVIEWER = re.compile(r"<span(?: | class='complete')?>([^<]+?)(?: \[Arm: [^<]*)?<")


class _Item(NamedTuple):
    """`codes` pairs a reviewer with a code."""

    line: int
    identifier: str
    title: str
    flag: str
    codes: list[tuple[str, str]]


def _decision(code: str) -> str | None:
    """The report does not give a code's type, but screening codes are named for it: "EXCLUDE on date"."""
    if (found := _DECISION.search(code)) is None:
        return None
    return INCLUDED if (found[2].lower() == "in") != bool(found[1]) else EXCLUDED


def _references(source: Source, items: Iterable[_Item]) -> References:
    file, removed, mixed = References(source.name, _NAME, [], ["ItemId", "Title"]), 0, 0
    for line, identifier, title, flag, codes in items:
        if flag.lstrip("( ").startswith(("D", "S")):
            removed += 1
            continue
        votes = {}
        for reviewer in dict.fromkeys(name for name, _ in codes):
            own = [code for name, code in codes if name == reviewer]
            if not (decisions := set(map(_decision, own)) - {None}):
                raise source.error(
                    f"{quoted(reviewer)} gave item {identifier} only the codes {quoted_row(own)}, which say "
                    "neither include nor exclude. Report on the screening tool, and put one of those words "
                    "in the name of each of its codes."
                )
            mixed += len(decisions) > 1
            votes[reviewer] = INCLUDED if INCLUDED in decisions else EXCLUDED
        cells = {"itemid": identifier, "title": title}
        note = as_note(votes) if votes else ""
        file.records.append(
            Reference(line, keys.identifier(identifier), title=title, cells=cells, votes=note)
        )
    if removed:
        source.notice(f"items that are flagged as deleted or as duplicates were left out ({removed:,}).")
    if mixed:
        source.notice(
            f"where a reviewer both included and excluded an item, it counts as included ({mixed:,})."
        )
    return file


def _read_json(source: Source, leftovers: Leftovers) -> References:
    text = whole_text(source)
    try:
        items = [
            _Item(
                number,
                str(item["itemId"]),
                str(item.get("title") or ""),
                str(item.get("state") or ""),
                [
                    (str(coding["contactName"]), str(code["key"]["attName"]))
                    for code in item["codingsList"]
                    for coding in code["value"]
                ],
            )
            for number, item in enumerate(json.loads(text)["items"], 1)
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise source.error(f"the {_NAME} is damaged or cut short. Save it again.") from None
    return _references(source, items)


def _read_page(source: Source, leftovers: Leftovers) -> References:
    table, end, _ = whole_text(source).partition("</table>")  # A second table holds outcomes.
    if not end:
        leftovers.cut_short()
    rows = [_CELL.findall(row) for row in table.split("<tr>")[1:]]
    if not rows or _FLAG not in rows[0]:
        raise source.error(f"the {_NAME} has no table of codes.")
    first = rows[0].index(_FLAG) + 1

    def items() -> Iterator[_Item]:
        for number, cells in enumerate(rows[2:], 1):
            if len(cells) != len(rows[0]):
                raise source.error(f"item {number} of the {_NAME} is damaged or cut short. Save it again.")
            codes = [
                (html.unescape(name).strip(), html.unescape(code))
                for code, cell in zip(rows[0][first:], cells[first:], strict=True)
                for name in _REVIEWER.findall(cell)
            ]
            yield _Item(number, cells[0], html.unescape(cells[first - 2]), cells[first - 1], codes)

    return _references(source, items())


def is_coding_sheet(header: list[str]) -> bool:
    return header[0] == "ITEM_ID" and _FLAG in header


def read_coding_sheet(sheet: Sheet) -> References:
    """Each code heads one column for each reviewer. Below it stand its path, and then their names."""
    source, first = sheet.source, sheet.header.index(_FLAG) + 1
    rows = [(line, [cell_text(cell).strip() for cell in cells]) for line, cells in sheet.records if cells]
    if len(rows) < 2 or rows[1][1][0] != "Reviewers:":
        raise source.error(f"the {_NAME} lacks its row of reviewers.", sheet.line)
    reviewers = rows[1][1][first:]
    headings = [*sheet.header[first:], *[""] * len(reviewers)]
    codes: Iterator[str] = accumulate(headings, lambda last, own: own or last)
    columns = list(zip(reviewers, codes, strict=False))
    marks = {cell for _, cells in rows[2:] for cell in cells[first : first + len(reviewers)]}
    if not (marks <= {"1", "0"} or marks <= {"1", ""}):
        raise source.error(
            f"the {_NAME} has marks of its user's choosing, {quoted_row(sorted(marks))}. Save it with only "
            "colour to show what is complete, or as JSON."
        )
    titled = "Full title" in sheet.header[:first]
    items = (
        _Item(
            line,
            cells[0],
            cells[first - 2] if titled else "",
            cells[first - 1],
            [column for column, cell in zip(columns, cells[first:], strict=False) if cell == "1"],
        )
        for line, cells in rows[2:]
        if any(cells)
    )
    return _references(source, items)


JSON = Format(_NAME, r'\{[^\[{]{0,500}"attributes"\s*:\s*\[\s*\{\s*"attId"', _read_json, is_document=True)
PAGE = Format(_NAME, r"(?i:<html><head><title>Full Comparison Report<)", _read_page, is_document=True)
COMPLETED = Format(
    "EPPI-Reviewer's report of completed coding",
    r'\{\s*"CodeSets"\s*:',
    advice="It does not say which reviewer gave each code. Save the screening tool's report of all coding.",
    is_document=True,
)
