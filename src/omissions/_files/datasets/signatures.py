"""Tell the data files of Stata, SPSS and R by their first bytes."""

import importlib
import re
from typing import IO, Literal, TypeAlias, get_args

DatasetKind: TypeAlias = Literal["stata", "spss", "r"]
DATASET_KINDS: tuple[str, ...] = get_args(DatasetKind)

# Before Stata 13 a file opens with its version, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_SPSS = re.compile(rb"\$FL[23]@\(#\)")
_R = re.compile(
    rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n"
)
_PACKERS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_START_BYTES = 32


def dataset_kind(stream: IO[bytes]) -> DatasetKind | None:
    stream.seek(0)
    start = stream.read(_START_BYTES)
    if _STATA.match(start):
        return "stata"
    if _SPSS.match(start):
        return "spss"
    try:
        return "r" if _R.match(unpacked(stream, _START_BYTES)) else None
    except Exception:  # Each packer has errors of its own. Whatever the file is, R did not write it.
        return None


def unpacked(stream: IO[bytes], most: int) -> bytes:
    """Up to `most` bytes from the start of a file that R may have compressed."""
    stream.seek(0)
    start = stream.read(_START_BYTES)
    stream.seek(0)
    for signature, packer in _PACKERS.items():
        if start.startswith(signature):
            with importlib.import_module(packer).open(stream) as inner:
                return bytes(inner.read(most))
    return stream.read(most)
