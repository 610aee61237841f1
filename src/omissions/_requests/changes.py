"""Change a saved study, and lose none of the judgements in it."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from omissions._data import keys
from omissions._errors import warn
from omissions._files import rechecks
from omissions._files.atomic import atomic_output
from omissions._files.errors import FileError
from omissions._files.sheets import find_sheet
from omissions._files.source import Held, open_source
from omissions._requests import answer
from omissions._requests.request import Request, Word, exists
from omissions._requests.saved import held


def with_export(request: Request, file: Word, of: str | None = None) -> Request:
    """Add an export: as a search of its own, or as more `of` a list. Any other study takes it as its file."""
    new = held(file)
    if request.command == "counts":
        raise ValueError("a study of counts has no files, so none can be added to it")
    if request.command != "lists":
        return replace(request, inputs=(new,))
    if of is None:
        return replace(request, inputs=(*request.inputs, new))
    lists = [*request.inputs, *request.given.get("relevant", ())]
    names = [os.fspath(each) for each in lists]
    places = [place for place, name in enumerate(names) if name == of] or [
        place for place, name in enumerate(names) if _last_part(name) == of
    ]
    if len(places) != 1:
        raise ValueError(f"{of!r} does not name one list of the study. They are: {', '.join(names)}")
    old = held(lists[places[0]])
    added = (Held(f"{old.name}/{_last_part(each.name)}", each.content) for each in _files(new))
    lists[places[0]] = Held(old.name, (*_files(old), *added))
    searches = len(request.inputs)
    return replace(request, inputs=tuple(lists[:searches])).changed(relevant=tuple(lists[searches:]))


def _last_part(name: str) -> str:
    return re.split(r"[/\\]", name.rstrip("/\\"))[-1]


def _files(file: Held) -> tuple[Held, ...]:
    return (file,) if isinstance(file.content, bytes) else file.content


def with_options(request: Request, changes: Mapping[str, tuple[Word, ...]]) -> Request:
    """Replace what a study says. Sheets of decisions are added to those that it has."""
    changed = request.changed(**changes)
    if "decisions" in changes:
        changed = changed.changed(decisions=(*request.given.get("decisions", ()), *changes["decisions"]))
    if "recheck" in changes and isinstance(old := request["recheck"], Held):
        _hand_on(old, changed)
    return changed


def _hand_on(old: Held, request: Request) -> None:
    """The judging goes on in the study's own sheet, for as long as that suits the data."""
    new, judged = request["recheck"], judged_rows(old) or set()
    is_file = isinstance(new, str | Held)
    try:
        rechecks.read_sheet(old, answer.rest_of(answer.study_of(request)))
    except FileError:
        if judged:
            warn(f"{old.name} was drawn from other records, so its judgements no longer count", UserWarning)
        return
    if is_file and not exists(new):
        if (suffix := os.path.splitext(old.name)[1].lower()) != os.path.splitext(new)[1].lower():
            raise ValueError(f"the study's sheet is a {suffix} file, so its copy's name must end in {suffix}")
        assert isinstance(old.content, bytes)
        with atomic_output(new) as stream:
            stream.write(old.content)
    elif not judged <= ((is_file and judged_rows(new)) or set()):
        other = os.fspath(new) if is_file else "the new recheck"
        raise ValueError(
            f"the study's sheet has judgements that {other} lacks. To go on with that sheet, give a name "
            "that is not in use, and it is copied there."
        )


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
