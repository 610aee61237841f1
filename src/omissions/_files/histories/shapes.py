"""Choose the shape of a table. Every shape makes its claim, and one is read only if none is as good."""

from collections.abc import Callable

from omissions._files.errors import FileError, quoted
from omissions._files.histories import (
    captures,
    columns,
    frequencies,
    removals,
    roles,
    schnabel,
    strings,
    words,
)
from omissions._files.histories.grid import Claim, Grid, Support
from omissions._files.histories.layout import Layout
from omissions._files.histories.questions import Reading, ask, say
from omissions._files.tables.headers import KNOWN_SCHEMES, schemes_in
from omissions._options import option

_CLAIMS: dict[str, Callable[[Grid, Layout], Claim | None]] = {
    "captures": captures.claim,
    "columns": columns.claim,
    "strings": strings.claim,
    "schnabel": schnabel.claim,
    "removals": removals.claim,
    "frequencies": frequencies.claim,
}


def is_header(layout: Layout, headings: list[str]) -> bool:
    """Whether a row is the header of some shape."""
    keys = set(map(words.key, headings))
    if len(named := set(map(words.key, layout.columns))) > 1 and named <= keys:
        return True
    long = any(map(words.is_identifier, headings)) and any(map(words.is_occasion, headings))
    known = (schnabel.is_header, removals.is_header, frequencies.is_header)
    return long or not keys.isdisjoint(words.HISTORY) or any(accepts(headings) for accepts in known)


def shape_of(grid: Grid, layout: Layout) -> str:
    if layout.shape is not None:
        return layout.shape
    if layout.occasions is not None:
        return "frequencies"
    claims = {shape: claim for shape, make in _CLAIMS.items() if (claim := make(grid, layout))}
    if layout.occasion is not None:
        if "captures" in claims or claims.keys().isdisjoint(("removals", "schnabel")):
            return "captures"
        claims = {shape: claims[shape] for shape in ("removals", "schnabel") if shape in claims}
    elif layout.lists and all(map(grid.called, layout.lists)):
        declared = "removals" in claims and claims["removals"].support == Support.DECLARED
        return "removals" if declared else "columns"
    best = max((claim.support for claim in claims.values()), default=Support.SLIGHT)
    if best < Support.FULL:
        _check_other_kinds(grid, layout, claims)
    rivals = {shape: claim for shape, claim in claims.items() if claim.support == best}
    if not rivals:
        raise _unrecognised(grid, layout)
    first, *others = rivals.values()
    if others and not all(
        first.patterns and each.patterns and first.patterns() == each.patterns() for each in others
    ):
        readings = (Reading(claim.meaning, say("shape", shape)) for shape, claim in rivals.items())
        raise ask(grid, "the table can be read in more than one way.", *readings)
    return next(iter(rivals))


def _check_other_kinds(grid: Grid, layout: Layout, claims: dict[str, Claim]) -> None:
    """No shape accounts for the whole table, so it may be one that its headings do not show."""
    headings = [column.name for column in grid.columns]
    if claims.keys().isdisjoint(("columns", "schnabel")) and schemes_in(headings, KNOWN_SCHEMES):
        raise grid.source.error(
            f"the file holds the counts of two searches, not histories. Use {option('command', 'table')}."
        )
    if claims and "captures" not in claims and (pair := roles.likely_pair(grid, layout)):
        item, occasion = (column.name for column in pair)
        long = Reading(
            f"each row is a capture of the item in {quoted(item)}",
            f"{say('id_column', item)} and {option('occasion', occasion)}",
        )
        readings = (Reading(claim.meaning, say("shape", shape)) for shape, claim in claims.items())
        raise ask(grid, "the table can be read in more than one way.", long, *readings)


def _unrecognised(grid: Grid, layout: Layout) -> FileError:
    item, occasion = (column and column.name for column in roles.likely_pair(grid, layout) or (None, None))
    return ask(
        grid,
        f"no capture histories were recognised. The columns seem to be {grid.headings}.",
        Reading(
            "there is a column for each list", f"write 1 and 0 in them, and name them with {option('lists')}"
        ),
        Reading("one column holds histories such as 0110", "head it 'ch'"),
        Reading(
            "each row is a capture",
            f"name its columns with {option('id_column', item)} and {option('occasion', occasion)}",
        ),
        Reading("it is a Schnabel table", "head its columns 'caught' and 'recaptured'"),
        Reading("it gives what each pass took away", say("shape", "removals")),
        Reading("it gives how often items were seen", say("shape", "frequencies")),
    )
