"""A study in one file. It is a stored format, which every release must open.

It is a zip archive of the user's own files and of `omissions-study.json`::

    {"version": 1, "release": "0.1.0", "command": "lists",
     "inputs": [WORD, ...], "options": {KEYWORD: [WORD, ...]}}

A WORD is text as the command spells it, a file `{"name": ..., "member": ...}`, or a folder
`{"name": ..., "files": [file, ...]}`. Those spellings are permanent, and no result is stored, so a later
release has nothing to convert. A name is only ever shown: a study never leads to a file on the disk.
"""

import io
import json
import lzma
import os
import re
import zipfile
import zlib
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO, Any

from omissions._errors import warn
from omissions._files.atomic import atomic_output
from omissions._files.errors import FileError
from omissions._files.limits import MEGABYTE
from omissions._files.outputs import check_outputs
from omissions._files.source import Held
from omissions._requests.judgements import judgements
from omissions._requests.options import COMMANDS, options_of
from omissions._requests.portable import held, last_part, portable
from omissions._requests.request import Request, Word
from omissions._version import __version__

VERSION = 1
SUFFIX = ".omissions"

_INDEX = "omissions-study.json"
# A study is held in memory once it is open.
_MOST_BYTES = 2048 * MEGABYTE
_MOST_INDEX_BYTES = 16 * MEGABYTE
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError)


def save(request: Request, path: str | os.PathLike[str]) -> None:
    """Write a study. Any file that has the name stays as it was, unless the new one is whole."""
    check_outputs([file for file in request.files() if isinstance(file, str)], {"the study": path})
    with atomic_output(path) as stream:
        write_to(stream, request)
        if _would_lose_judgements(request, os.fspath(path)):
            _set_aside(Path(path))


def _would_lose_judgements(request: Request, path: str) -> bool:
    try:
        return is_study(path) and not judgements(load(path)) <= judgements(request)
    except ValueError:  # It may be of a later format, and hold any.
        return True


def _set_aside(path: Path) -> None:
    copies = (path.with_stem(f"{path.stem}-earlier-{number}") for number in count(1))
    copy = next(each for each in copies if not os.path.lexists(each))
    with atomic_output(copy) as stream:
        stream.write(path.read_bytes())
    warn(f"{path} may have held judgements that this study lacks, so it was kept as {copy}", UserWarning)


def write_to(stream: IO[bytes], request: Request) -> None:
    members: dict[str, bytes] = {}

    def entry(file: Held) -> dict[str, Any]:
        if not isinstance(file.content, bytes):
            return {"name": file.name, "files": list(map(entry, file.content))}
        # Whoever unpacks the archive should recognise the file, on any system.
        plain = re.sub(r"[^\w.-]", "_", last_part(file.name))[-100:]
        members[member := f"files/{len(members) + 1}-{plain}"] = file.content
        return {"name": file.name, "member": member}

    def words(given: tuple[Word, ...]) -> list[Any]:
        return [entry(word) if isinstance(word, Held) else word for word in given]

    request = portable(request)
    index = {
        "version": VERSION,
        "release": __version__,
        "command": request.command,
        "inputs": words(request.inputs),
        "options": {keyword: words(given) for keyword, given in request.given.items()},
    }
    if sum(map(len, members.values())) > _MOST_BYTES:
        raise ValueError(f"a saved study holds at most {_MOST_BYTES // MEGABYTE:,} MB of files")
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {_INDEX: json.dumps(index, indent=1).encode(), **members}.items():
            # With no date, the same study gives the same bytes.
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o644 << 16
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)


def is_study(file: Word) -> bool:
    """Whether it was saved as a study, even if it has been damaged since. It reads nothing from a pipe."""
    with suppress(OSError):
        if isinstance(file, Held):
            return isinstance(file.content, bytes) and _starts_as_one(file.content)
        if os.path.isfile(file):
            with open(file, "rb") as stream:
                return _starts_as_one(stream.read(100))
    return False


def _starts_as_one(content: bytes) -> bool:
    # The name of a zip archive's first member follows a header of 30 bytes.
    return content.startswith(b"PK\x03\x04") and content.startswith(_INDEX.encode(), 30)


def load(file: str | os.PathLike[str]) -> Request:
    """The request that a study holds, with its files in memory."""
    if not isinstance(file, Held) and os.path.isdir(file):
        raise _not_a_study(os.fspath(file))
    whole = held(file if isinstance(file, Held) else os.fspath(file))
    name, content = whole.name, whole.content
    if not (isinstance(content, bytes) and (is_study(whole) or zipfile.is_zipfile(io.BytesIO(content)))):
        raise _not_a_study(name)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not (is_study(whole) or _INDEX in archive.namelist()):
                raise _not_a_study(name)
            size = sum(info.file_size for info in archive.infolist())
            index_size = archive.getinfo(_INDEX).file_size
            if size - index_size > _MOST_BYTES or index_size > _MOST_INDEX_BYTES:
                raise _damaged(name, "it unpacks to more than a study can hold")
            members = {member: archive.read(member) for member in archive.namelist()}
        return _request(name, json.loads(members[_INDEX]), members)
    except FileError:
        raise
    except _DAMAGE:
        raise _damaged(name, "it is cut short, or some of its bytes have changed") from None
    except _MALFORMED:
        raise _damaged(name, f"a file is missing from it, or its {_INDEX} has been changed") from None


def _not_a_study(name: str) -> FileError:
    return FileError(name, f"it is not a saved study. Those are written by omissions, and end in {SUFFIX}.")


def _damaged(name: str, cause: str) -> FileError:
    return FileError(name, f"the saved study is damaged: {cause}. Use another copy of it.")


def _request(name: str, index: dict[str, Any], members: dict[str, bytes]) -> Request:
    # First, since a later version may be laid out in any other way.
    if index["version"] > VERSION:
        cause = f"the study has format {index['version']}, and this release reads up to {VERSION}"
        raise FileError(name, f"{cause}. Upgrade omissions.")
    command, options = index["command"], index["options"]
    unknown = options.keys() - options_of(command).keys() if command in COMMANDS else {command}
    if unknown and _numbered(index["release"]) <= _numbered(__version__):
        raise _damaged(name, f"its {_INDEX} has {min(unknown)!r}, which means nothing")
    if unknown:
        cause = f"the study uses {min(unknown)!r}, which this release does not know"
        raise FileError(name, f"{cause}. It was saved by {index['release']}: upgrade omissions.")

    def file(entry: dict[str, Any]) -> Held:
        return Held(_text(entry["name"]), members[entry["member"]])

    def word(entry: Any) -> Word:
        if isinstance(entry, str):
            return entry
        return (
            Held(_text(entry["name"]), tuple(map(file, entry["files"]))) if "files" in entry else file(entry)
        )

    def words(entries: Any) -> tuple[Word, ...]:
        if not isinstance(entries, list):
            raise TypeError
        return tuple(map(word, entries))

    request = Request(command, words(index["inputs"]), {key: words(each) for key, each in options.items()})
    if index["version"] != VERSION or not request.is_self_contained:
        raise ValueError
    return request


def _numbered(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", release)[:3]]


def _text(text: Any) -> str:
    if not isinstance(text, str):
        raise TypeError
    return text
