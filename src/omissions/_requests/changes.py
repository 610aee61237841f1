"""Change a saved study, and lose none of the judgements in it."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from omissions._data.records import References
from omissions._errors import warn
from omissions._files import rechecks
from omissions._files.atomic import atomic_output
from omissions._files.errors import FileError
from omissions._files.source import Held
from omissions._options import option
from omissions._requests import answer
from omissions._requests.judgements import judged_rows
from omissions._requests.portable import held, last_part
from omissions._requests.request import Request, Word, exists

# A batch of later records repeats few of the earlier ones, and the same search made afresh repeats most.
_MOST = 0.5
# Another database may have most of them too, but hardly ever so many, and in the same format.
_NEARLY_ALL = 0.9


def with_export(request: Request, file: Word, of: str | None = None) -> Request:
    """Add an export to the list that `of` or its own name points to, or else as a search of its own.

    A study of another command takes it as its file.
    """
    new = held(file)
    if request.command == "counts":
        raise ValueError("a study of counts has no files, so none can be added to it")
    if request.command != "lists":
        return replace(request, inputs=(new,))
    lists = [held(each) for each in (*request.inputs, *request.given.get("relevant", ()))]
    read, searches = _read(request, new), len(request.inputs)
    places = _named(lists, new.name, by_stem=False) if of is None else _named(lists, of, by_stem=True)
    if of is None and not places:
        places = [place for place, old in enumerate(lists) if is_update(read, _read(request, old))]
        # One file that has all the lists, as votes do, can be followed only by a later export of itself.
        if len(lists) > 1 or not places:
            for place in () if request["include"] else places:
                text = f"{new.name} counts as a search of its own, but repeats {lists[place].name}"
                warn(f"{text}. If it is an update, name that list in {option('add')}", UserWarning)
            return replace(request, inputs=(*request.inputs, new))
    if len(places) != 1:
        names = ", ".join(each.name for each in lists)
        raise ValueError(f"{of or new.name!r} does not name one list of the study. They are: {names}")
    old = lists[places[0]]
    kept = [each for each in _files(old) if _share(read, _read(request, each)) <= _MOST]
    if replaced := [each.name for each in _files(old) if each not in kept]:
        warn(f"{new.name} takes the place of the earlier {', '.join(replaced)}", UserWarning)
    elif of is None:
        raise ValueError(
            f"{new.name} is named like the study's {old.name}, but has other records. If they are later ones "
            f"of that list, name the list in {option('add')}. If it is another search, rename the file."
        )
    added = [Held(f"{old.name.rstrip('/')}/{last_part(each.name)}", each.content) for each in _files(new)]
    is_whole = not kept and isinstance(new.content, bytes)
    lists[places[0]] = new if is_whole else Held(old.name, (*kept, *added))
    return replace(request, inputs=tuple(lists[:searches])).changed(relevant=tuple(lists[searches:]))


def is_update(new: References | None, old: References | None) -> bool:
    """Whether `new` looks like the search that gave `old`, exported again."""
    return (
        new is not None and old is not None and new.format == old.format and _share(new, old) >= _NEARLY_ALL
    )


def _share(new: References | None, old: References | None) -> float:
    """How much of `old` is in `new`."""
    ours, theirs = (
        {each.title or each.doi or each.pmid or each.identifier for each in read or ()} for read in (new, old)
    )
    return len(ours & theirs) / max(len(theirs), 1)


def _read(request: Request, file: Held) -> References | None:
    """None for a file that is no list. The run itself says why, if that matters."""
    from omissions._requests.lists import read_known, read_search

    for read in (read_search, read_known):
        with suppress(ValueError):
            return read(request, file)
    return None


def _named(lists: Sequence[Held], name: str, *, by_stem: bool) -> list[int]:
    """The places of the lists that a name fits best."""

    def stem(text: str) -> str:
        return os.path.splitext(last_part(text))[0].casefold()

    for form in (str, last_part, *[stem] * by_stem):
        if places := [place for place, each in enumerate(lists) if form(each.name) == form(name)]:
            return places
    return []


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
