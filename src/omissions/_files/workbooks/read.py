"""Read the sheets of any workbook."""

from collections.abc import Iterator
from typing import Any

from omissions._extras import require
from omissions._files.cells import Cell, RawRow, Uncalculated
from omissions._files.datasets.r import r_tables
from omissions._files.datasets.stata_spss import stata_spss_tables
from omissions._files.source import Source
from omissions._files.workbooks.ods import survey_ods
from omissions._files.workbooks.survey import Formulas, reading
from omissions._files.workbooks.xls import xls_sheets
from omissions._files.workbooks.xlsx import survey_xlsx


def worksheets(source: Source) -> Iterator[tuple[str, Iterator[RawRow]]]:
    """The name and rows of each visible sheet that holds anything, or of each table of a dataset."""
    if source.is_dataset:
        tables = r_tables(source) if source.kind == "r" else stata_spss_tables(source)
        yield from ((table.title, table.rows()) for table in tables)
        return
    if source.kind == "xls":
        yield from xls_sheets(source)
        return
    calamine = require("python_calamine", f"Reading {source.kind}")
    uncalculated = survey_xlsx(source) if source.kind == "xlsx" else survey_ods(source)
    source.stream.seek(0)
    with reading(source):
        book = calamine.CalamineWorkbook.from_filelike(source.stream)
    for entry in book.sheets_metadata:
        if (
            entry.typ == calamine.SheetTypeEnum.WorkSheet
            and entry.visible == calamine.SheetVisibleEnum.Visible
        ):
            with reading(source):
                sheet = book.get_sheet_by_name(entry.name)
            if sheet.start is not None:
                yield entry.name, _rows(source, sheet, uncalculated.get(entry.name, {}))


def _rows(source: Source, sheet: Any, formulas: Formulas) -> Iterator[RawRow]:
    """The reader's rows start at the sheet's top, but at the first column that has a value."""
    height, left = sheet.end[0] + 1, sheet.start[1]
    margin = left - min([left, *(column for row in formulas.values() for column in row)])
    with reading(source):
        for line, cells in enumerate(sheet.iter_rows(), 1):
            source.progress = line / height
            if cells.count("") == len(cells):  # One stray cell can make a million such rows.
                cells = []
            elif margin:
                cells = [""] * margin + cells
            if line in formulas:
                _put_formulas(source, cells, formulas[line], left - margin)
            yield RawRow(line, cells)
    for line in sorted(line for line in formulas if line > height):
        cells = []
        _put_formulas(source, cells, formulas[line], left - margin)
        yield RawRow(line, cells)


def _put_formulas(source: Source, cells: list[Cell], formulas: dict[int, str], left: int) -> None:
    source.notice(
        "some formulas were never calculated, so they have no value. Open the workbook in a spreadsheet "
        "program, recalculate it and save it."
    )
    cells += [""] * (max(formulas) - left + 1 - len(cells))
    for column, formula in formulas.items():
        cells[column - left] = Uncalculated(formula)
