"""Add the estimates and a note to each row of a table."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._errors import InvalidCountsError
from omissions._files.cells import cell_text
from omissions._files.tables.column_batches import Column, Notes, Numbers, to_cells
from omissions._files.tables.reading import CountBatch, CountTable
from omissions._models.classical import chapman
from omissions._options import option
from omissions._reports.settings import Settings
from omissions._reports.summary import Summary, column_names
from omissions._results.row_notes import INVALID_COUNTS


def output_names(table: CountTable, settings: Settings) -> list[str]:
    """The table's own names, then the added ones, which always mean the results."""
    added = [*column_names(settings), "note"]
    names = []
    for name in table.names:
        free = name
        while free in added or (free != name and free in table.names):
            free = f"input_{free}"
        names.append(free)
    if renamed := [f"{old} is now {new}" for old, new in zip(table.names, names, strict=True) if old != new]:
        table.source.notice(f"columns with the name of a result were renamed: {', '.join(renamed)}.")
    return names + added


def with_estimates(
    table: CountTable,
    batch: CountBatch,
    summary: Summary,
    remark: tuple[NDArray[np.bool_], str] | None,
    keep_going: bool,
) -> list[Column]:
    """The columns of `batch`, then those of its results. A `remark` is the note of some good rows."""
    codes, notes = summary.note_codes.astype(np.intp), list(map(str, summary.notes))
    if remark is not None and (rows := remark[0] & (codes != INVALID_COUNTS)).any():
        codes[rows] = len(notes)
        notes.append(remark[1])
    for row, rule in _bad_rows(batch, np.flatnonzero(codes == INVALID_COUNTS).tolist()):
        cause = f"{rule} ({table.describe(batch, row)})"
        if not keep_going:
            remedy = f"Mend the row, or use {option('keep_going', True)} to give it a note."
            raise table.source.error(f"{cause}. {remedy}", int(batch.lines[row]))
        table.source.notice("some rows are bad, and have a note in place of a result.")
        codes[row] = len(notes)
        notes.append(cause)
    return [*batch.columns, *result_columns(summary.columns), Notes(codes, notes)]


def result_columns(results: dict[str, Floats]) -> list[Numbers]:
    return [Numbers(values, integer=name == "found") for name, values in results.items()]


def _bad_rows(batch: CountBatch, invalid: list[int]) -> Iterator[tuple[int, str]]:
    """Each row that cannot be read or is impossible, in order, with the rule that it breaks."""
    for row in sorted([*batch.faults, *invalid]):
        if row in batch.faults:
            yield row, batch.faults[row]
            continue
        n_a, n_b, n_ab = (counts[row] for counts in batch.counts)
        try:
            chapman(n_a, n_b, n_ab)  # The cheapest call that checks counts, and so names the rule.
        except InvalidCountsError as error:
            yield row, error.rule


def row_labels(table: CountTable, batches: list[CountBatch]) -> list[str]:
    """The first column, and then each later one that tells more rows apart."""
    labels = [""] * sum(len(batch.lines) for batch in batches)
    for position in sorted(set(range(len(table.names))) - set(table.count_positions)):
        cells = [cell_text(cell).strip() for batch in batches for cell in to_cells(batch.columns[position])]
        longer = [", ".join(filter(None, parts)) for parts in zip(labels, cells, strict=True)]
        if not any(labels) or len(set(longer)) > len(set(labels)):
            labels = longer
    lines = (line for batch in batches for line in batch.lines)
    return [label or f"row {line}" for label, line in zip(labels, lines, strict=True)]
