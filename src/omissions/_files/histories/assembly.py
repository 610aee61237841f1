"""Make `Histories` from rows of finds, with their strata or covariates."""

import math
import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._data.histories import Histories
from omissions._data.patterns import list_names
from omissions._files.cells import Uncalculated
from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Finds
from omissions._files.histories.layout import Layout
from omissions._files.limits import MAX_HISTORY_CELLS

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def assemble(finds: Finds, layout: Layout) -> tuple[Histories, tuple[str, ...] | None]:
    """The histories, and the names of their strata if the layout asks for any."""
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
    if layout.by is not None:
        return _stratified(finds, kept, names, finds.spare.named(layout.by, "--by"))
    covariates = {
        name: _covariate(finds, column.rows(kept)) for name, column in _chosen(finds, layout).items()
    }
    digits = np.frombuffer("".join(finds.patterns[row] for row in kept).encode(), np.uint8)
    rows = digits.reshape(len(kept), len(names)) == ord("1")
    counts = np.array(finds.counts, np.float64)[kept]
    return Histories.from_rows(rows, counts, names, covariates or None), None


def _stratified(
    finds: Finds, kept: list[int], names: tuple[str, ...], column: Column
) -> tuple[Histories, tuple[str, ...]]:
    finds.spare.check_calculated(column)
    tally: Counter[tuple[str, str]] = Counter()
    for row in kept:
        if not column.texts[row]:
            cause = f"{quoted(column.name)} is empty, so the row has no stratum."
            raise finds.spare.error(f"{cause} Fill it in, if need be with a word such as unknown.", row)
        tally[finds.patterns[row], column.texts[row]] += finds.counts[row]
    places = {label: place for place, label in enumerate(dict.fromkeys(label for _, label in tally))}
    if len({label.casefold() for label in places}) < len(places):
        finds.spare.source.notice(
            f"some strata in {quoted(column.name)} differ only in their capital letters."
        )
    patterns = dict.fromkeys(pattern for pattern, _ in tally)
    if len(patterns) * len(places) > MAX_HISTORY_CELLS:
        raise finds.spare.source.error(
            f"{len(places):,} strata of {len(patterns):,} patterns pass the limit of "
            f"{MAX_HISTORY_CELLS:,} counts."
        )
    counts = {pattern: np.zeros(len(places)) for pattern in patterns}
    for (pattern, label), count in tally.items():
        counts[pattern][places[label]] = count
    return Histories(counts, names)._described(strata=tuple(places)), tuple(places)


def _chosen(finds: Finds, layout: Layout) -> dict[str, Column]:
    if layout.covariates is None:
        times = Counter(column.name for column in finds.spare.columns)
        return {
            column.name: column
            for column in finds.spare.columns
            if times[column.name] == 1
            and not (column.unnamed or column.name == layout.id_column or words.is_identifier(column.name))
            and not any(isinstance(cell, Uncalculated) for cell in column.cells)
        }
    chosen = {name: finds.spare.named(name, "--covariates") for name in layout.covariates}
    for column in chosen.values():
        finds.spare.check_calculated(column)
        if column.name in finds.varying:
            finds.spare.source.notice(
                f"{quoted(column.name)} changes between captures. The first value is used."
            )
    return chosen


def _covariate(finds: Finds, column: Column) -> NDArray[Any]:
    """Numbers if every value is one, and otherwise categories. "None" may well be a category."""
    filled = column.tally.keys() - words.MISSING
    if not all(map(_NUMBER.fullmatch, filled)):
        missing = words.MISSING - {"none"}
        return np.array([None if text.casefold() in missing else text for text in column.texts], object)
    commas = [text for text in filled if "," in text]
    comma = "" if not finds.spare.decimal_comma and all(map(_THOUSANDS.fullmatch, commas)) else "."
    values = {text: float(text.replace(",", comma)) for text in filled}
    return np.array([values.get(text.casefold(), math.nan) for text in column.texts])
