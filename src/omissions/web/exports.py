"""Read the lists that were dropped on the page, and say what each holds. A bad one is left out."""

from collections import Counter
from collections.abc import Generator, Iterator, Mapping, Sequence
from itertools import combinations, permutations
from typing import Any

from omissions._data import keys
from omissions._data.records import References
from omissions._extras import MissingExtraError
from omissions._files import decisions
from omissions._files.references.headings import ROLE_OF
from omissions._files.source import Held
from omissions._matching.notes import named_as_final
from omissions._matching.screening import reviewers
from omissions._progress import announce
from omissions._reports.wording import counted, printable
from omissions._requests.changes import is_update
from omissions._requests.lists import read_known, read_search, sheet_of
from omissions._requests.memory import recalled
from omissions._requests.request import Request
from omissions._results.note import Note
from omissions.web import views
from omissions.web.form import DATA_ROLES, Form
from omissions.web.kinds import KINDS
from omissions.web.streaming import Event, message

# A column of decisions has a few short values, such as include, exclude and maybe.
_MOST_DECISIONS, _LONGEST_DECISION = 12, 60


def read_exports(form: Form) -> Generator[Event, None, tuple[Request, list[Note]] | None]:
    """Returns the request and a note for each file that it leaves out, or None if the user must act first."""
    uploads, whole = form.uploads, form.request(form.uploads)
    read: dict[int, References] = {}
    errors: dict[int, str] = {}
    has_verdicts = False
    for place, (file, role) in enumerate(uploads):
        announce(f"Reading {file.name}", place / len(uploads))
        try:
            if role == "recheck":
                continue
            if recalled(decisions.is_sheet, file):
                earlier = [
                    views.pair(*each[:2], "decided earlier", each.same) for each in decisions.read_sheet(file)
                ]
                has_verdicts = True
                yield {"read": {"upload": place, "pairs": earlier}}
            else:
                read[place] = (read_search if role in DATA_ROLES else read_known)(whole, file)
                yield {"read": {"upload": place, **_described(read[place])}}
        except (ValueError, MissingExtraError) as error:
            errors[place] = message(error)
    searches = {place: each for place, each in read.items() if uploads[place].role in DATA_ROLES}
    errors |= {} if whole["id_column"] else dict(_strays(searches))
    yield from ({"read": {"upload": place, "error": error}} for place, error in errors.items())
    searches = {place: each for place, each in searches.items() if place not in errors}

    if (last := _before_answering(form, whole, searches, has_verdicts)) is not None:
        yield from last
        return None
    if form.kind == "screening":
        yield {"reviewers": _reviewers(list(searches.values()))}
    request = form.request([upload for place, upload in enumerate(uploads) if place not in errors])
    notes = [
        Note("unread_file", f"{uploads[place].file.name} could not be read, so this answer leaves it out.")
        for place in sorted(errors)
    ]
    sheets = (recalled(_sheet, frozenset(form.verdicts.items())),) if form.verdicts else ()
    return request.changed(decisions=sheets), notes


def _before_answering(
    form: Form, request: Request, searches: Mapping[int, References], has_verdicts: bool
) -> list[Event] | None:
    if has_verdicts:
        # The page takes a sheet's verdicts for its own.
        return [{"again": True}]
    if not searches:
        return [{"waiting": KINDS[form.kind].wanted}]
    if form.kind == "lists":
        names = named_as_final([each.name for each in searches.values()])
        final = [place for place, upload in enumerate(form.uploads) if upload.role == "relevant"]
        for place, each in searches.items():
            if each.name in names and not form.uploads[place].role:
                return [{"question": {"upload": place, "final": True, "earlier": next(iter(final), None)}}]
    # A file that has a role came with a saved study, or has been asked about.
    for (earlier, old), (place, new) in combinations(searches.items(), 2):
        if form.uploads[earlier].role and not form.uploads[place].role and is_update(new, old):
            return [{"question": {"upload": place, "earlier": earlier}}]
    if form.kind == "screening" and not request["include"]:
        offered = _reviewers(files := list(searches.values()))
        # Files with the same records hold each reviewer's decisions, and not just what each included.
        has_all = len(files) == 1 or any(is_update(*pair) for pair in permutations(files, 2))
        if has_all and offered["columns"] and not offered["votes"]:
            return [{"reviewers": offered}, {"waiting": "Tick the column of each reviewer's decisions."}]
    return None


def _described(read: References) -> dict[str, Any]:
    files = f" in {len(read.files):,} files" * (len(read.files) > 1)
    first = read[0].title or read[0].identifier or read[0].doi or read[0].pmid
    return {
        "text": printable(f"{counted(len(read), 'record')}{files} ({read.format})"),
        "first": printable(first[:200]),
        "notes": list(map(message, read.notes)),
    }


def _strays(searches: Mapping[int, References]) -> Iterator[tuple[int, str]]:
    """Any text passes for a list of tags, which could match nothing in the exports beside it."""
    uncited = [place for place, read in searches.items() if not any(r.title or r.doi or r.pmid for r in read)]
    if len(searches) - len(uncited) >= 2:
        error = "It has no titles, DOIs or PMIDs, so it cannot be matched with the other files."
        yield from ((place, error) for place in uncited)


def _reviewers(files: Sequence[References]) -> dict[str, Any]:
    """The reviewers who voted in Rayyan, or else the columns that could hold decisions."""
    if screened := sum((Counter(reviewers(file)) for file in files), Counter[str]()):
        columns = [
            {"name": name, "hint": counted(records, "record"), "values": ["Included"]}
            for name, records in sorted(screened.items())
        ]
        return {"votes": True, "columns": columns}
    names = dict.fromkeys(
        name for file in files for name in file.columns if keys.heading(name) not in ROLE_OF
    )
    columns = [
        {"name": name, "hint": counted(values.total(), "entry", "entries"), "values": sorted(values)}
        for name in names
        if (values := _decisions_in(name, files))
    ]
    return {"votes": False, "columns": columns}


def _decisions_in(column: str, files: Sequence[References]) -> Counter[str]:
    """How often each value occurs. It is empty if they are too many or too long to be decisions."""
    values, heading = Counter[str](), keys.heading(column)
    for value in filter(None, (record.cell(heading).strip() for file in files for record in file)):
        # A tag that is repeated has one value to a line.
        values.update(value.split("\n"))
        if len(values) > _MOST_DECISIONS or len(value) > _LONGEST_DECISION:
            return Counter()
    return values


def _sheet(verdicts: frozenset[tuple[str, bool]]) -> Held:
    made = []
    for key, same in sorted(verdicts):
        if (pair := decisions.pair_of(key)) is None:
            raise ValueError("A decision on a near match is damaged. Press Clear, and add the files again.")
        made.append(decisions.Verdict(*pair, same, ""))
    return sheet_of(made, views.DECISIONS)
