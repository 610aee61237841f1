"""What a user has judged, which no change to a study may lose."""

from contextlib import suppress

from omissions._data import keys
from omissions._files.sheets import find_sheet
from omissions._files.source import open_source
from omissions._requests.request import Request, Word, exists


def judged_rows(file: Word) -> set[str] | None:
    """The keys of the rows that have a judgement, or None if it is not a sheet of records to recheck."""
    with suppress(ValueError), open_source(file) as source:
        sheet = find_sheet(source, lambda names: {"relevant", "key"} <= set(map(keys.heading, names)))
        if sheet is not None:
            relevant, key = map(list(map(keys.heading, sheet.header)).index, ("relevant", "key"))
            rows = [(row[key].strip().lower(), row[relevant].strip()) for _, row in sheet.rows()]
            if any(key.startswith("omissions-recheck-") for key, _ in rows):
                return {key for key, judgement in rows if judgement}
    return None


def judgements(request: Request) -> set[str]:
    """A key for each record that was rechecked, and for each near match that has a verdict."""
    from omissions._files.decisions import key_of, read_sheet

    judged: set[str] = set()
    for sheet in request.given.get("recheck", ()):
        if request.is_file("recheck", sheet) and exists(sheet):
            judged |= judged_rows(sheet) or set()
    for sheet in filter(exists, request.given.get("decisions", ())):
        for verdict in read_sheet(sheet):
            judged.add(" ".join(sorted(key_of([each._replace(file="", line=0)]) for each in verdict[:2])))
    return judged
