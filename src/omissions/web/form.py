"""What the page sends, and how messages name the page's fields."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from omissions._files.source import Held
from omissions._options import Naming
from omissions._requests.options import find, options_of
from omissions._requests.request import Request, Word
from omissions._requests.spellings import parse_tally
from omissions.web.kinds import KINDS, fields_of

# In place of a kind of data, this asks for what a saved study holds.
OPEN = "open"
# The other roles are keywords. An empty one has not been chosen, and is a search unless its name says not.
DATA_ROLES = ("", "search")


class Upload(NamedTuple):
    file: Held
    role: str


@dataclass(frozen=True)
class Form:
    """`given` has the words of the fields, and `download` names a file that is wanted in place of a view."""

    kind: str
    counts: tuple[str, ...]
    given: Mapping[str, tuple[str, ...]]
    uploads: Sequence[Upload]
    verdicts: Mapping[str, bool]
    download: str

    def request(self, uploads: Sequence[Upload]) -> Request:
        """The request that has these of the uploads."""
        command = KINDS[self.kind].command
        given: dict[str, tuple[Word, ...]] = dict(self.given)
        for keyword in given.keys() & {"random_sample", "recheck"}:
            # Any other text would be taken for the name of a file on the disk.
            for text in self.given[keyword]:
                parse_tally(text)
        for file, role in uploads:
            if role not in DATA_ROLES:
                if role in given:
                    label = f"“{options_of(command)[role].label}”"
                    cure = "Clear the numbers, or remove the file" if role in self.given else _JOIN
                    raise ValueError(f"There is more than one of {label}. {cure}.")
                given[role] = (file,)
        files = tuple(file for file, role in uploads if role in DATA_ROLES)
        return Request(command, self.counts if command == "counts" else files, given)


_JOIN = "Make the other files more of the first"


def naming(kind: str) -> Naming:
    """Messages quote a field's label, by which the page finds the field and shows it."""

    def name(keyword: str, value: object) -> str:
        if keyword == "command":
            return f"“{KINDS[str(value)].title}”" if value in KINDS else f"omissions {value}"
        if (entry := find(keyword, KINDS[kind].command)) is None:
            return f"the command's --{keyword.replace('_', '-')}"
        label = f"“{entry.label}”"
        if keyword == "include":
            return label if kind == "screening" else f"{label} under “{KINDS['screening'].title}”"
        if keyword == "relevant":
            return f"a file marked as {label}"
        if value is None or value is ... or value is True:
            return label
        if entry.names_a_file(str(value), KINDS[kind].command):
            return "“Download the sheet”" if keyword == "recheck" else f"a file marked as {label}"
        return f"{label} set to “{entry.choices.get(str(value), value)}”"

    return name


def read_form(description: bytes, contents: Sequence[bytes]) -> Form:
    """`contents` are those of the files, in the order in which the JSON `description` names them."""
    sent, remaining = json.loads(description), iter(contents)
    kind, entries, download = sent["kind"], sent["uploads"], sent.get("download", "")
    counts, verdicts = tuple(sent.get("counts", ())), sent.get("verdicts", {})
    given = {keyword: tuple(words) for keyword, words in sent.get("given", {}).items() if words}
    paths = [path for each in entries for path in each["paths"]]
    texts = [download, *counts, *paths, *(each["name"] for each in entries)]
    texts += (word for words in given.values() for word in words)
    if not (
        len(paths) == len(contents)
        and all(isinstance(text, str) for text in texts)
        and all(isinstance(same, bool) for same in verdicts.values())
    ):
        raise ValueError("the form is malformed")
    uploads = [Upload(_held(each, remaining), each.get("role", "")) for each in entries]
    if kind == OPEN:
        fits = len(uploads) == 1
    else:
        command = KINDS[kind].command
        roles = [
            *DATA_ROLES,
            *(each.keyword for each in options_of(command).values() if command in each.files),
        ]
        fits = (
            given.keys() <= {entry.keyword for entry in fields_of(kind)}
            and all(upload.role in roles for upload in uploads)
            and (len(counts) in (1, 3) and not uploads if command == "counts" else bool(uploads))
        )
    if not fits:
        raise ValueError("the form does not suit its kind of data")
    return Form(kind, counts, given, uploads, verdicts, download)


def _held(entry: Mapping[str, Any], contents: Iterator[bytes]) -> Held:
    files = tuple(Held(path, next(contents)) for path in entry["paths"])
    if entry["folder"]:
        return Held(entry["name"], files)
    (only,) = files
    return only
