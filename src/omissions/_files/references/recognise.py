"""Tell the format of one file from its content, and read it."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from omissions._data.records import References
from omissions._files.cells import RawRow, is_blank
from omissions._files.errors import FileError
from omissions._files.limits import MAX_TITLE_ROWS
from omissions._files.references.documents import ascii_start
from omissions._files.references.exports import find_export, read_export
from omissions._files.references.format import JOINED, Format
from omissions._files.references.formats import find_document, find_mark, format_opened_by, read_as
from omissions._files.references.formats.eppi import is_coding_sheet, read_coding_sheet
from omissions._files.references.misplaced import refuse_histories
from omissions._files.references.vote_log import is_vote_log, read_vote_log
from omissions._files.sheets import Sheet
from omissions._files.source import Source
from omissions._files.text import count_lines, text_blocks, text_lines

# More lines than this above the heading of a single column are more likely identifiers than titles.
_MAX_LINES_ABOVE_HEADING = 5


def read_export_file(
    source: Source, wanted: Collection[str], *, has_id: bool, alone: bool
) -> References | None:
    """The records of a file that bears a format's mark or has a header. None for any other."""
    is_text = source.kind == "text"
    if is_text and (document := find_document(ascii_start(source))):
        return read_as(document, source, 1)
    head = list(islice(text_lines(source), MAX_TITLE_ROWS + 1)) if is_text else []
    mark = find_mark("".join(head))
    # After an odd number of quotation marks, the mark may be inside a cell of a CSV file.
    if mark and mark[0].read and sum(text.count('"') for text in head[: mark[1]]) % 2 == 0:
        return read_as(mark[0], source, mark[1] + 1)
    sheet = find_export(source, wanted)
    if sheet is None and is_text:
        mark = mark or _find_late_mark(source)
    if mark and (sheet is None or sheet.line > mark[1]):
        return read_as(mark[0], source, mark[1] + 1)
    if sheet is None:
        return None
    if is_coding_sheet(sheet.header):
        return read_coding_sheet(sheet)
    if is_vote_log(sheet.header):
        return read_vote_log(sheet)
    _check_above(sheet, [text.strip() for text in head[: sheet.line - 1] if text.strip(",;\t\r\n ")])
    sheet = replace(sheet, records=_without_other_formats(sheet))
    try:
        file = read_export(sheet, wanted, has_id=has_id, alone=alone)
    except FileError:
        refuse_histories(source)
        raise
    refuse_histories(source, file)
    return file


def _without_other_formats(sheet: Sheet) -> Iterator[RawRow]:
    for row in sheet.records:
        if row.cells and isinstance(first := row.cells[0], str) and is_blank(row.cells[1:]):
            found = format_opened_by(first)
            if found and (found.read or found.is_document):
                raise sheet.source.error(f"this is {found.name}, below a table. {JOINED}", row.line)
        yield row


def _find_late_mark(source: Source) -> tuple[Format, int] | None:
    """A search history above the first record can be of any length."""
    above = 0
    for block in text_blocks(source):
        if mark := find_mark(block.decode()):
            return mark[0], above + mark[1]
        above += count_lines(block)
    return None


def _check_above(sheet: Sheet, lines: list[str]) -> None:
    """Above a single column, a title cannot be told from an identifier, so none is skipped in silence."""
    heading, *others = filter(None, sheet.header)
    if others or not lines:
        return
    if len(lines) > _MAX_LINES_ABOVE_HEADING:
        cause = f"{heading!r} looks like a heading, but has {len(lines)} lines above it. Remove it, or them."
        raise sheet.source.error(cause, sheet.line)
    sheet.source.notice(f"what stands above the heading {heading!r} in line {sheet.line} is not counted.")
