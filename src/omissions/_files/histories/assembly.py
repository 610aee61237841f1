"""Make `Histories` from rows of finds, with their strata and covariates."""

import math
import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._data.covariates import NUMBER, Stray, first_stray
from omissions._data.histories import Histories
from omissions._data.patterns import list_names
from omissions._files.cells import Label, Uncalculated
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Finds, Grid
from omissions._files.histories.layout import Layout
from omissions._files.limits import MAX_HISTORY_CELLS

_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def assemble(finds: Finds, layout: Layout) -> Histories:
    source = finds.spare.source
    kept = [row for row, pattern in enumerate(finds.patterns) if "1" in pattern]
    if not (found := sum(finds.counts[row] for row in kept)):
        raise source.error("no list found anything, so there is nothing to estimate from.")
    if unseen := sum(finds.counts) - found:
        source.notice(f"items that no list found were left out. The file has {unseen:,} of them.")
    try:
        names = list_names(finds.names, len(finds.patterns[0]))
    except ValueError as error:
        raise source.error(f"{error}.") from None
    patterns = [finds.patterns[row] for row in kept]
    spare = finds.spare if len(kept) == len(finds.patterns) else finds.spare.rows(kept)
    rows = np.frombuffer("".join(patterns).encode(), np.uint8).reshape(len(kept), len(names)) == ord("1")
    counts = np.array(finds.counts, np.float64)[kept]
    covariates = _covariates(spare, layout, finds.varying)
    strata = _strata(spare, layout, len(set(patterns))) if layout.by else None
    histories = Histories.from_rows(rows, counts, names, covariates or None, by=strata)
    return histories._described(description=finds.description, columns_left_out=finds.left_out)


def _strata(grid: Grid, layout: Layout, patterns: int) -> NDArray[Any]:
    """The name of each row's stratum."""
    strata = grid.strata(grid.by(layout))
    if patterns * len(strata) > MAX_HISTORY_CELLS:
        raise grid.source.error(
            f"{len(strata):,} strata of {patterns:,} patterns pass the limit of {MAX_HISTORY_CELLS:,} counts."
        )
    labels = np.empty(len(grid.lines), object)
    for name, rows in strata.items():
        labels[rows] = name
    return labels


def _covariates(grid: Grid, layout: Layout, varying: set[str]) -> dict[str, NDArray[Any]]:
    if layout.covariates is None:
        times, strata = Counter(column.name for column in grid.columns), grid.by(layout)
        return {
            column.name: _covariate(grid, column, False)
            for column in grid.columns
            if times[column.name] == 1
            and column not in strata
            and not (column.unnamed or column.name == layout.id_column or words.is_identifier(column.name))
            and not any(isinstance(cell, Uncalculated) for cell in column.cells)
        }
    chosen = {name: grid.named(name, "covariates") for name in layout.covariates}
    for column in chosen.values():
        grid.check_calculated(column)
        if column.name in varying:
            grid.source.notice(f"{quoted(column.name)} changes between captures. The first value is used.")
    return {name: _covariate(grid, column, True) for name, column in chosen.items()}


def _covariate(grid: Grid, column: Column, is_wanted: bool) -> NDArray[Any]:
    """Numbers if every value is one, and otherwise categories. "None" may well be a category."""
    labelled = all(isinstance(cell, Label) or cell is None for cell in column.cells)
    if all(map(NUMBER.fullmatch, column.filled)) and not (labelled and column.filled):
        commas = [text for text in column.filled if "," in text]
        comma = "" if not grid.decimal_comma and all(map(_THOUSANDS.fullmatch, commas)) else "."
        values = {text: float(text.replace(",", comma)) for text in column.filled}
        return np.array([values.get(text.casefold(), math.nan) for text in column.texts])
    missing = words.MISSING - {"none"}
    texts = [None if text.casefold() in missing else text for text in column.texts]
    if labelled:
        return np.array([text and Label(text) for text in texts], object)
    if (stray := first_stray(texts)) is not None:
        row = texts.index(stray)
        error = grid.error(
            f"{quoted(column.name)} holds numbers, but {quoted(stray)} here. Mend it; or if they are all "
            "categories, give them names such as 'class 1'.",
            row,
        )
        if is_wanted:
            raise error
        texts[row] = Stray.of(stray, str(error))
    return np.array(texts, object)
