"""Find a table whose headings are not known beforehand, and load it."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, pairwise

from omissions._files.cells import Cell, RawRow, cell_text, is_blank
from omissions._files.delimited import DELIMITERS, DelimitedReader, head_lines, spaced_cells
from omissions._files.histories import secr, words
from omissions._files.histories.grid import Column, Grid
from omissions._files.limits import (
    MAX_COLUMNS,
    MAX_HISTORY_CELLS,
    MAX_HISTORY_ROWS,
    MAX_HISTORY_TEXT,
    MAX_TITLE_ROWS,
    MEGABYTE,
)
from omissions._files.sheets import too_many_cells
from omissions._files.source import Source
from omissions._files.tables.column_batches import rows_of
from omissions._files.tables.parquet import read_parquet
from omissions._files.text import text_lines
from omissions._files.workbooks.read import worksheets

IsHeader = Callable[[list[str]], bool]

_DIGITS = re.compile(r"'?[01]{2,}")
_UNIT = re.compile(r"[(\[].*[)\]]|[^\W\d]{1,5}|[-%]")
_NUMERAL = re.compile(r"[\d.,]+")
_NO_UNITS = words.FOUND | words.MISSING
_TOTAL = re.compile(r"(?i)(?:grand |column )?(?:totals?|sums?|summe|gesamt):?")


def load_grid(source: Source, is_header: IsHeader, most_rows: int | None = None) -> Grid:
    """The table under the first row that `is_header` accepts, or else the one round the first marks."""
    delimiter = None
    if source.kind == "parquet":
        names, batches = read_parquet(source)
        cells = rows_of(batch.columns for batch in batches)
        header: list[str] | None = names
        records: Iterator[RawRow] = (RawRow(line, row) for line, row in enumerate(cells, 1))
    elif source.is_workbook:
        header, records = _worksheet(source, is_header)
    else:
        delimiter, records = _text_records(source)
        if (header := secr.header_of(source)) is not None:
            records = secr.records(source)
        else:
            header, records, _ = _below_header(records, is_header)
    columns, lines = _columns(source, header, islice(records, most_rows))
    return Grid(source, columns, lines, decimal_comma=delimiter == ";")


def frame_grid(source: Source, named: Sequence[tuple[str, Sequence[Cell]]]) -> Grid:
    """The table of a data frame's columns. Its rows are numbered from 0."""
    rows = zip(*(cells for _, cells in named), strict=True)
    records = (RawRow(line, cells) for line, cells in enumerate(rows))
    return Grid(source, *_columns(source, [name for name, _ in named], records))


def _worksheet(source: Source, is_header: IsHeader) -> tuple[list[str] | None, Iterator[RawRow]]:
    chosen, likely, chosen_title = None, False, ""
    for title, rows in worksheets(source):
        header, records, recognised = (_below_first if source.is_dataset else _below_header)(rows, is_header)
        if likely and recognised and source.is_dataset:  # The objects of a workspace have no order.
            raise source.error(
                f"both {chosen_title!r} and {title!r} could be the table. Save the one that you mean in a "
                "file of its own, with saveRDS."
            )
        if likely and recognised:
            source.notice(f"sheet {chosen_title!r} was read, and the table in {title!r} was not.")
        elif chosen is None or recognised:
            chosen, likely, chosen_title = (header, records), recognised, title
    return chosen or (None, iter(()))


def _below_first(
    records: Iterator[RawRow], is_header: IsHeader
) -> tuple[list[str] | None, Iterator[RawRow], bool]:
    """As `_below_header`, for a file that keeps its headings apart from its rows."""
    header, early = list(map(cell_text, next(records).cells)), list(islice(records, 1))
    first = [cell_text(cell).casefold() for row in early for cell in row.cells]
    marks = sum(text in words.MARKS for text in first)
    likely = is_header(header) or marks > 1 or any(len(t) > 2 and _DIGITS.fullmatch(t) for t in first)
    return header, chain(early, records), likely


def _text_records(source: Source) -> tuple[str | None, Iterator[RawRow]]:
    """The delimiter that splits the most early lines alike, and the records. None stands for spaces."""
    head = [text for text in head_lines(source) if text.strip() and not text.startswith("#")]
    fits = []
    for delimiter in DELIMITERS:
        widths = Counter(len(row) for row in csv.reader(head, delimiter=delimiter, skipinitialspace=True))
        if split := [(times, width) for width, times in widths.items() if width > 1]:
            # Decimal commas split the rows of a file with semicolons as evenly, so a comma loses a tie.
            fits.append((max(split)[0], delimiter != ",", max(split)[1], delimiter))
    times, _, width, delimiter = max(fits, default=(0, False, 1, ","))
    if 2 * times < len(head) and 2 * sum(len(text.split()) > 1 for text in head) > len(head):
        return None, _spaced_records(source)
    padded = any(delimiter + ' "' in text for text in head)
    return delimiter, iter(DelimitedReader(source, RawRow(0, [""] * width), delimiter, padded, 1))


def _spaced_records(source: Source) -> Iterator[RawRow]:
    """Columns parted by spaces, as R writes them. A short row cannot show which cell it lacks."""
    width = 0
    for line, text in enumerate(text_lines(source), 1):
        cells = spaced_cells(text)
        if width and cells and len(cells) != width:
            cause = f"the row has {len(cells)} cells and those above have {width}."
            raise source.error(f"{cause} Part the columns with commas or tabs.", line)
        if cells and not text.startswith("#"):
            width = width or len(cells) * _is_data(cells)
            yield RawRow(line, cells)


def _below_header(
    records: Iterator[RawRow], is_header: IsHeader
) -> tuple[list[str] | None, Iterator[RawRow], bool]:
    """The header if there is one, the rows below, and whether they look like histories."""
    filled = (record for record in records if not is_blank(record.cells))
    early = list(islice(filled, MAX_TITLE_ROWS + 2))
    texts = [[cell_text(cell).strip() for cell in record.cells] for record in early]
    sizes = [sum(map(bool, row)) for row in texts]
    data = next((index for index, row in enumerate(texts) if _is_data(row)), None)
    above = range(len(texts) if data is None else data)
    known = [index for index in above if is_header(texts[index])]
    top = max(known or above, key=sizes.__getitem__, default=None)
    # A title is narrower than the rows below it. A header may lack one heading, over the rows' names.
    if top is None or (
        data is not None and not known and sizes[top] < max(sizes[data] - 1, min(sizes[data], 2))
    ):
        return None, chain(early[data or 0 :], filled), data is not None
    header, below = texts[top], texts[top + 1 :]
    if below and all(len(row) == len(header) + 1 and row[-1] for row in below):
        firsts = [row[0] for row in below]
        are_names = len(set(firsts)) == len(firsts) > 3 and not all(map(_DIGITS.fullmatch, firsts))
        if firsts == [str(number) for number in range(1, len(below) + 1)] or (
            are_names and not words.is_identifier(header[0])
        ):
            header = ["", *header]  # R's write.table gives the names of the rows no heading.
    return header, chain(early[top + 1 :], filled), bool(known) or data is not None


def _is_data(row: list[str]) -> bool:
    """Whether a row holds marks, and is no header such as ``id,1,2,3`` or ``id,x,y``."""
    cells = [text.casefold() for text in row]
    filled = list(filter(None, cells))
    distinct = len(set(filled)) == len(filled)
    if distinct and "0" not in filled and {("1", "2"), ("01", "02")} & set(pairwise(filled)):
        return False
    if distinct and words.is_identifier(row[0]) and words.PLAIN_MARKS.isdisjoint(filled):
        return False  # Days of the month, such as 10 and 11, may head the lists.
    marks = [text for text in filled if text in words.PLAIN_MARKS or _DIGITS.fullmatch(text)]
    if all(text in ("x", "y", "n", "t", "f", "no", "si") for text in marks):
        return len(set(marks)) < len(marks) or ("x" in marks and "y" not in marks and "" in cells[1:])
    return True


def _columns(
    source: Source, header: list[str] | None, records: Iterator[RawRow]
) -> tuple[list[Column], Sequence[int]]:
    rows: list[Sequence[Cell]] = []
    lines, characters = array("q"), 0
    width = len(header or ())
    for line, cells in records:
        if header is None and not rows:
            width = len(cells)
        if width > MAX_COLUMNS:
            raise source.error(f"there are more columns than the limit of {MAX_COLUMNS:,}.", line)
        if len(cells) > width and not is_blank(cells[width:]):
            raise source.error(too_many_cells(len(cells), width) + ".", line)
        if len(cells) != width:
            cells = [*cells[:width], *[""] * (width - len(cells))]
        rows.append(cells)
        lines.append(line)
        characters += sum([len(cell) for cell in cells if isinstance(cell, str | bytes)])
        check_size(source, len(rows), width, characters)
    if len(rows) > 1 and _is_total(rows[-1]) and not _is_total(rows[-2]):
        source.notice("the last row is a total of those above, and was left out.")
        rows.pop()
        lines.pop()
    if header and len(rows) > 1 and not is_blank(rows[0]) and _is_units(rows[0], rows[1]):
        source.notice("the row below the header gives units, and was left out.")
        del rows[0], lines[0]
    columns = []
    for place, name in enumerate(header or [""] * width):
        column = Column(name or f"column {place + 1}", [row[place] for row in rows], unnamed=not name)
        if name or not is_blank(column.cells):
            columns.append(column)
    return columns, lines


def _is_units(cells: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether the row has nothing but dashes, brackets and short words, all of them above numbers."""
    pairs = (
        (cell_text(a).strip().casefold(), cell_text(b).strip()) for a, b in zip(cells, below, strict=True)
    )
    return len(cells) > 1 and all(
        _UNIT.fullmatch(text) and text not in _NO_UNITS and _NUMERAL.fullmatch(under)
        for text, under in pairs
        if text
    )


def _is_total(cells: Sequence[Cell]) -> bool:
    return bool(_TOTAL.fullmatch(next(filter(None, map(cell_text, cells)), "").strip()))


def check_size(source: Source, rows: int, width: int, characters: int) -> None:
    if rows > MAX_HISTORY_ROWS or rows * width > MAX_HISTORY_CELLS or characters > MAX_HISTORY_TEXT:
        raise source.error(
            f"the table is past the limit of {MAX_HISTORY_ROWS:,} rows, {MAX_HISTORY_CELLS:,} cells or "
            f"{MAX_HISTORY_TEXT // MEGABYTE} MB of text. Give each pattern one row, with a count."
        )
