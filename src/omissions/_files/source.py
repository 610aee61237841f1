"""Open a file or standard input, and tell its kind from its first bytes."""

import io
import shutil
import stat
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from os import SEEK_END, PathLike, fspath, fstat
from typing import IO, Literal

from omissions._files.datasets.signatures import DATASET_KINDS, DatasetKind, dataset_kind
from omissions._files.encodings import codec_name
from omissions._files.errors import FileError

Kind = Literal["text", "xlsx", "xls", "ods", "parquet", "zip", "gzip", "frame"] | DatasetKind

_REFUSED = {
    b"%PDF-": "is a PDF. Export the data as CSV",
    b"{\\rtf": "is rich text (RTF). Save it as plain text",
}
# Documents that are zip archives underneath, each with a part that gives it away.
_REFUSED_PARTS = {
    "xl/workbook.bin": "is a binary workbook (xlsb). Save it as xlsx or CSV",
    "word/document.xml": "is a Word document. Save it as plain text, or its table as CSV",
    "index/document.iwa": "is a Numbers or Pages document. Export it as xlsx or CSV",
}


@dataclass(frozen=True)
class Held:
    """Stands for the path of a file or a folder that is in memory, such as an upload."""

    name: str
    content: "bytes | tuple[Held, ...]" = field(repr=False)

    def __fspath__(self) -> str:
        return self.name


@dataclass
class Source:
    """An input that can be read more than once.

    Attributes
    ----------
    name : str
        What messages call it.
    notices : list of str
        What the readers had to assume, for the command to pass on.
    progress : float
        The share that has been read.
    encoding : str or None
        The codec that the user named, for text that is not Unicode.
    """

    name: str
    stream: IO[bytes]
    kind: Kind
    size: int
    notices: list[str] = field(default_factory=list)
    progress: float = 0
    encoding: str | None = None

    @property
    def is_dataset(self) -> bool:
        """Whether a statistics program saved it. Its tables are read as sheets with a header on top."""
        return self.kind in DATASET_KINDS

    @property
    def is_workbook(self) -> bool:
        return self.kind in ("xlsx", "xls", "ods") or self.is_dataset

    def refuse_archive(self) -> None:
        """Raise if the file must be unpacked before it can be read."""
        if self.kind == "gzip":
            raise self.error("the file is compressed with gzip. Unpack it first.")
        if self.kind == "zip":
            raise self.error("the file is a zip archive, but not an xlsx workbook. Unpack it first.")

    def notice(self, text: str) -> None:
        """Record an assumption, once."""
        if (text := f"{self.name}: {text}") not in self.notices:
            self.notices.append(text)

    def error(self, cause: str, line: int | None = None) -> FileError:
        """An error at a line of text, or at a row of any other kind of file."""
        return FileError(self.name, cause, line, "line" if self.kind == "text" else "row")


@contextmanager
def open_source(path: str | PathLike[str], encoding: str | None = None) -> Iterator[Source]:
    """Open `path`, or standard input for ``-``. `encoding` is that of any text which is not Unicode."""
    name = fspath(path)
    with ExitStack() as stack:
        stream: IO[bytes]
        if isinstance(path, Held):
            if not isinstance(path.content, bytes):
                raise FileError(name, "it is a folder. Choose one file.")
            stream = io.BytesIO(path.content)
        elif name == "-":
            if sys.stdin is None:
                raise FileError("standard input", "it is closed. Name a file.")
            name, stream = "standard input", sys.stdin.buffer
        else:
            stream = stack.enter_context(open(path, "rb"))
        if not _can_seek(stream) or stream.tell():
            # Finding the header takes a second look, and xlsx and Parquet keep their index at the end.
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, copy)
            stream = copy
        yield as_source(name, stream, encoding)


def _can_seek(stream: IO[bytes]) -> bool:
    try:
        # On Windows a pipe claims that it can, and then ignores every seek.
        return stat.S_ISREG(fstat(stream.fileno()).st_mode)
    except OSError:  # It is in memory.
        return stream.seekable()


def as_source(name: str, stream: IO[bytes], encoding: str | None = None) -> Source:
    """A source for the whole of a seekable stream, such as an upload or an unpacked member of an archive."""
    codec = None if encoding is None else codec_name(encoding)
    size = stream.seek(0, SEEK_END)
    stream.seek(0)
    return Source(name, stream, _kind(name, stream), size, encoding=codec)


def _kind(name: str, stream: IO[bytes]) -> Kind:
    start = stream.read(8)
    for signature, cause in _REFUSED.items():
        if start.startswith(signature):
            raise FileError(name, f"the file {cause}.")
    if dataset := dataset_kind(stream):
        return dataset
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_kind(name, stream)
    # Text may begin with the gene name PAR1; Parquet goes on with binary.
    if start.startswith(b"PAR1") and any(byte < 32 and byte not in b"\t\r\n" for byte in start):
        return "parquet"
    return "text"


def _zip_kind(name: str, stream: IO[bytes]) -> Kind:
    try:
        with zipfile.ZipFile(stream) as archive:
            parts = {part.lower().replace("\\", "/") for part in archive.namelist()}
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise FileError(name, f"the workbook or zip archive is damaged or cut short ({error}).") from None
    if any(part.rpartition("/")[2] == "workbook.xml" for part in parts):
        return "xlsx"
    if {"content.xml", "meta-inf/manifest.xml"} <= parts:
        return "ods"
    for part, cause in _REFUSED_PARTS.items():
        if part in parts:
            raise FileError(name, f"the file {cause}.")
    return "zip"
