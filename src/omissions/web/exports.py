"""Read and match the lists of references that were dropped on the page. A bad one is left out."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import IO, Any

from omissions._data.inputs import Input
from omissions._data.records import References
from omissions._extras import MissingExtraError
from omissions._files import decisions
from omissions._files.references.read import read_final_list, read_list
from omissions._files.source import Held
from omissions._files.tables.writing import choose_writer
from omissions._matching.item_table import MATCH_COLUMNS
from omissions._matching.match import match
from omissions._matching.matched import Matched, NearMatch
from omissions._progress import announce
from omissions._reports import study
from omissions._reports.wording import counted, printable
from omissions._requests.spellings import parse_include
from omissions._results.note import Note
from omissions.web import views
from omissions.web.form import SHEET, Form, Upload, argument, flag
from omissions.web.streaming import Event, message

_MATCHES = "matches.xlsx"


class Exports:
    """Call `read`, and then, if it `is_ready`, `matched_study` before any of the rest."""

    _matched: Matched

    def __init__(self, form: Form) -> None:
        self._form = form
        self._include = list(map(parse_include, form.included))
        self._searches: list[tuple[Held, References]] = []
        self._final: tuple[Held, References] | None = None
        self._left_out: list[Note] = []
        self.is_ready = False

    def read(self) -> Iterator[Event]:
        uploads, has_sheet = self._form.uploads, False
        if sum(upload.is_final for upload in uploads) > 1:
            raise ValueError("Only one file can be the final list. Make the others more of that list.")
        found: dict[str, Any]
        for place, upload in enumerate(uploads):
            announce(f"Reading {upload.file.name}", place / len(uploads))
            try:
                if decisions.is_sheet(upload.file):
                    verdicts, has_sheet = decisions.read_sheet(upload.file), True
                    found = {
                        "pairs": [views.pair(*each[:2], "decided earlier", each.same) for each in verdicts]
                    }
                else:
                    found = self._read(upload)
            except (ValueError, MissingExtraError) as error:
                found = {"error": message(error)}
                self._leave_out(upload.file)
            yield {"read": {"upload": place, **found}}
        yield from self._without_strays()
        # The page takes a sheet's verdicts for its own, and asks again.
        self.is_ready = not has_sheet
        if has_sheet:
            yield {"again": True}
        elif not self._searches:
            self.is_ready = False
            yield {"waiting": "Add an export from each search."}

    def _leave_out(self, file: Held) -> None:
        self._left_out.append(
            Note("unread_file", f"{file.name} could not be read, so this answer leaves it out.")
        )

    def _without_strays(self) -> Iterator[Event]:
        """Any text passes for a list of tags, which could match nothing in the exports beside it."""
        cited = [any(each.title or each.doi or each.pmid for each in read) for _, read in self._searches]
        if self._form.get("id") or sum(cited) < 2:
            return
        places = {id(upload.file): place for place, upload in enumerate(self._form.uploads)}
        for (file, _), is_cited in zip(self._searches, cited, strict=True):
            if not is_cited:
                self._leave_out(file)
                error = "It has no titles, DOIs or PMIDs, so it cannot be matched with the other files."
                yield {"read": {"upload": places[id(file)], "error": error}}
        self._searches = list(compress(self._searches, cited))

    def _read(self, upload: Upload) -> dict[str, Any]:
        form, source = self._form, self._form.get("source")
        reading: dict[str, Any] = {"encoding": form.get("encoding"), "id_column": form.get("id")}
        if upload.is_final:
            self._final = upload.file, (read := read_final_list(upload.file, **reading))
        else:
            columns = [column for column, _ in self._include] + ([] if source is None else [source])
            alone = len(form.uploads) == 1 and source is None
            read = read_list(upload.file, columns=columns, alone=alone, **reading)
            self._searches.append((upload.file, read))
        files = f" in {len(read.files):,} files" * (len(read.files) > 1)
        first = read[0].title or read[0].identifier or read[0].doi or read[0].pmid
        return {
            "text": printable(f"{counted(len(read), 'record')}{files} ({read.format})"),
            "first": printable(first[:200]),
            "notes": list(map(message, read.notes)),
        }

    def matched_study(self) -> study.Study:
        announce("Matching records", 0)
        self._matched = match(
            *(read for _, read in self._searches),
            relevant=None if self._final is None else self._final[1],
            source=self._form.get("source"),
            include=self._include,
            decisions={_near_match(key): same for key, same in self._form.verdicts.items()},
        )
        used = [*self._searches, *filter(None, [self._final])]
        read = study.of_matches(self._matched, [each for file, _ in used for each in _inputs(file)])
        return replace(read, notes=(*self._left_out, *read.notes))

    def arguments(self) -> list[str]:
        """How the command would be given the same data."""
        words = [argument(file) for file, _ in self._searches]
        words += [] if self._final is None else ["--relevant", argument(self._final[0])]
        words += [word for each in self._form.included for word in flag("include", each)]
        return words + ["--decisions", SHEET] * bool(self._form.verdicts)

    def pairs(self) -> list[dict[str, Any]]:
        return [views.pair(near.first, near.second, near.reason) for near in self._matched.near_matches]

    @property
    def downloads(self) -> list[str]:
        return [_MATCHES] + [SHEET] * bool(self._matched.near_matches or self._form.verdicts)

    def write(self, stream: IO[bytes]) -> None:
        """Write the one of `downloads` that the form asks for."""
        matched, name = self._matched, Path(self._form.download)
        if self._form.download == _MATCHES:
            choose_writer(name, as_json=False)(stream, MATCH_COLUMNS, [matched._table.columns()])
        else:
            pairs = [(near.first, near.second, near.reason) for near in matched.near_matches]
            decisions.write_sheet_to(stream, name, pairs, matched._verdicts)


def _near_match(key: str) -> NearMatch:
    if (pair := decisions.pair_of(key)) is None:
        raise ValueError("A decision on a near match is damaged. Press Clear, and add the files again.")
    return NearMatch(*pair, "")


def _inputs(file: Held) -> Iterator[Input]:
    if isinstance(file.content, bytes):
        yield Input(file.name, hashlib.sha256(file.content).hexdigest())
    else:
        for each in file.content:
            yield from _inputs(each)
