"""Open the files of a folder, a zip archive or a gzip file, one at a time."""

import gzip
import lzma
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from omissions._files.errors import FileError
from omissions._files.limits import MEGABYTE
from omissions._files.references import limits
from omissions._files.source import Held, Source, as_source, open_source

# What operating systems and office programs leave beside a user's files.
_LITTER = re.compile(r"\.[^.].*|__MACOSX|~\$.*|Thumbs\.db|desktop\.ini", re.I)
_ATTACHMENT = re.compile(r"\.(?:pdf|docx?|odt|rtf|pptx?|png|jpe?g|gif|tiff?|bmp|svg)$", re.I)
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, gzip.BadGzipFile, EOFError, UnicodeDecodeError)
_UNPACK = "Unpack it and give the folder, or use zip"
_NOT_UNPACKED = {
    rb".{257}ustar(?:\0|  \0)": f"a tar archive. {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7-Zip archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"BZh\d1AY&SY": "compressed with bzip2. Unpack it, or use gzip",
    rb"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    rb"SQLite format 3\0": "a database, such as EndNote's or Zotero's library. Export the references as RIS",
}
_MARK_BYTES = 512


class Bundle:
    """The files that make up one list. Iterate to have each opened in turn.

    Attributes
    ----------
    attachments : list of str
        The documents and pictures among them, which are passed over.
    """

    def __init__(self, path: str | os.PathLike[str], encoding: str | None) -> None:
        self.attachments: list[str] = []
        self._given, self._path, self._encoding = path, os.fspath(path), encoding
        self._files = self._unpacked = self._packed = 0

    def __iter__(self) -> Iterator[Source]:
        for path in self.paths():
            with open_source(path, self._encoding) as source:
                self._packed += source.size
                yield from self._inside(source, 0)

    def paths(self) -> Iterable[str | Held]:
        """The files that would be opened, without what an operating system leaves among them."""
        if not isinstance(held := self._given, Held):
            return self._walk() if os.path.isdir(self._path) else [self._path]
        if isinstance(held.content, bytes):
            return [held]
        files = sorted(held.content, key=lambda file: (PurePosixPath(file.name).parent.parts, file.name))
        inner = (PurePosixPath(file.name.removeprefix(held.name)).parts for file in files)
        return (file for file, parts in zip(files, inner, strict=True) if self._wanted(file.name, *parts))

    def _walk(self) -> Iterator[str]:
        def refuse(error: OSError) -> None:
            raise error

        seen = set()
        for folder, folders, names in os.walk(self._path, onerror=refuse, followlinks=True):
            if (real := Path(folder).resolve()) in seen:
                folders.clear()
                continue
            seen.add(real)
            folders[:] = sorted(name for name in folders if not _LITTER.fullmatch(name))
            for name in sorted(names):
                path = os.path.join(folder, name)
                # A broken link is opened, so that it is reported. A pipe would wait for ever.
                if self._wanted(path, name) and (os.path.isfile(path) or not os.path.exists(path)):
                    yield path

    def _wanted(self, name: str, *parts: str) -> bool:
        if any(map(_LITTER.fullmatch, parts)):
            return False
        self._files += 1
        if self._files > limits.MAX_FILES:
            raise FileError(self._path, f"it holds more files than the limit of {limits.MAX_FILES:,}.")
        if _ATTACHMENT.search(name):
            self.attachments.append(name)
            return False
        return True

    def _inside(self, source: Source, depth: int) -> Iterator[Source]:
        source.stream.seek(0)
        if source.kind not in ("zip", "gzip"):
            start = source.stream.read(_MARK_BYTES)
            for mark, cause in _NOT_UNPACKED.items():
                if re.match(mark, start, re.S):
                    raise source.error(f"the file is {cause}.")
            yield source
        elif depth == limits.MAX_ARCHIVE_DEPTH:
            raise source.error(f"archives are nested deeper than the limit of {limits.MAX_ARCHIVE_DEPTH}.")
        elif source.kind == "gzip":
            yield from self._member(
                source.name, partial(gzip.GzipFile, fileobj=source.stream, mode="rb"), depth
            )
        else:
            with zipfile.ZipFile(source.stream) as archive:
                for info in sorted(archive.infolist(), key=lambda info: info.filename):
                    inner = info.filename.replace("\\", "/")
                    name = f"{source.name}/{inner}"
                    if not inner.endswith("/") and self._wanted(name, *PurePosixPath(inner).parts):
                        if info.flag_bits & 1:
                            raise FileError(name, "the file is protected by a password. Unpack it first.")
                        yield from self._member(name, partial(archive.open, info), depth)

    def _member(
        self, name: str, opened: Callable[[], IO[bytes] | BufferedIOBase], depth: int
    ) -> Iterator[Source]:
        # The copy has no name, so a path inside an archive is never a path on the disk.
        with tempfile.TemporaryFile() as copy:
            for chunk in _chunks(name, opened):
                self._unpacked += len(chunk)
                self._check_size(name)
                copy.write(chunk)
            yield from self._inside(as_source(name, copy, self._encoding), depth + 1)

    def _check_size(self, name: str) -> None:
        if self._unpacked > limits.MAX_UNPACKED_BYTES:
            limit = f"{limits.MAX_UNPACKED_BYTES // MEGABYTE:,} MB"
        elif self._unpacked > max(limits.FREELY_UNPACKED_BYTES, limits.MAX_EXPANSION * self._packed):
            limit = f"{limits.MAX_EXPANSION} times its size"
        else:
            return
        raise FileError(name, f"the archive unpacks to more than the limit of {limit}. Unpack it first.")


def _chunks(name: str, opened: Callable[[], IO[bytes] | BufferedIOBase]) -> Iterator[bytes]:
    try:
        with opened() as stream:
            while chunk := stream.read(MEGABYTE):
                yield chunk
    except NotImplementedError:
        raise FileError(
            name, "the archive is compressed in a way that is not read. Unpack it first."
        ) from None
    except (*_DAMAGE, OSError, ValueError) as error:
        raise FileError(name, f"the archive is damaged or cut short ({error}).") from None
