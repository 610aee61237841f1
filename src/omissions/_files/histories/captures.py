"""A row for each capture: which item, and on which occasion or by which list."""

from omissions._files.errors import quoted
from omissions._files.histories import identities, roles, words
from omissions._files.histories.detections import captured, detection_column
from omissions._files.histories.grid import Claim, Column, Finds, Grid, Support
from omissions._files.histories.layout import Layout
from omissions._files.histories.marks import style_of
from omissions._files.histories.occasions import occasions_in
from omissions._options import option


def claim(grid: Grid, layout: Layout) -> Claim | None:
    items, occasions = roles.item_columns(grid, layout), roles.occasion_columns(grid, layout)
    if not (items and occasions):
        return None
    recurs = len(set(grid.keys([*grid.by(layout), items[0]]))) < len(grid.lines)
    meaning = f"each row is a capture of the item in {quoted(items[0].name)}"
    return Claim(Support.FULL if recurs else Support.SLIGHT, meaning)


def read_captures(grid: Grid, layout: Layout) -> Finds:
    item, occasion = roles.item_and_occasion(grid, layout)
    identities.check_spelling(grid, item)
    identities.check_spelling(grid, occasion)
    names = occasions_in(grid, occasion, layout)
    identities.check_one_population(grid, layout, item, occasion)
    identities.check_placeholders(grid, layout, item, occasion)
    places = {name: place for place, name in enumerate(names)}
    detected = detection_column(grid, layout, item, occasion)
    seen = captured(grid, detected)
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(grid.keys([item, *grid.by(layout)])):
        if seen[row] and occasion.texts[row] in places:
            rows.setdefault(key, []).append(row)
    if len({key[0] for key in rows}) < len(rows):
        grid.source.notice("some identifiers occur in several strata, and count as a different item in each.")
    patterns = []
    for own in rows.values():
        own.sort(key=lambda row: places[occasion.texts[row]])
        finds = {places[occasion.texts[row]] for row in own}
        patterns.append("".join("1" if place in finds else "0" for place in range(len(names))))
        if len(finds) < len(own):
            grid.source.notice("some items have several rows for one occasion, and were counted once in it.")
    used = [item, occasion, detected]
    columns, varying = _first_values([c for c in grid.columns if c not in used], list(rows.values()))
    how = f"Each row is a capture: {quoted(item.name)} names the item, and {quoted(occasion.name)} the list"
    how += "." if detected is None else f". Only the rows marked in {quoted(detected.name)} count."
    if detected is not None and style_of(detected) == "included":
        _tell_of_unscreened(grid, item, occasion)
    beside = Grid(grid.source, columns, [grid.lines[own[0]] for own in rows.values()], grid.decimal_comma)
    return Finds(patterns, [1] * len(patterns), names, how, beside, grid.left_out(layout, used), varying)


def _tell_of_unscreened(grid: Grid, item: Column, screener: Column) -> None:
    if len(set(grid.keys([item, screener]))) < len(set(item.texts)) * len(set(screener.texts)):
        grid.source.notice(
            "some records lack a decision from some screeners, who were taken to have missed them. "
            f"To leave such records out, use {option('command', 'lists')}."
        )


def _first_values(columns: list[Column], items: list[list[int]]) -> tuple[list[Column], set[str]]:
    """Each item's earliest value in each column, and the headings of those in which some item has two."""
    firsts, varying = [], set()
    for column in columns:
        chosen = []
        for own in items:
            known = [row for row in own if column.texts[row].casefold() not in words.MISSING] or own
            chosen.append(known[0])
            if column.texts[known[0]] != column.texts[known[-1]]:
                varying.add(column.name)
        firsts.append(column.rows(chosen))
    return firsts, varying
