"""The one place where bytes become text."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from omissions._files.encodings import EXAMPLES
from omissions._files.limits import MAX_LINE_BYTES, MEGABYTE
from omissions._files.source import Source
from omissions._options import option

# Tens of thousands of rows: enough to hide Python's overhead, and small beside the memory budget.
BLOCK_BYTES = MEGABYTE

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SNIFF_BYTES = 1024
_DOS_END_OF_FILE = b"\x1a"

# Text that was copied from a README or a chat stands between two lines of backticks.
_OPENING_FENCE = re.compile(rb"(?:\xef\xbb\xbf)?```\w*(?= *[\r\n])")

_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
# UTF-8's Latin letters and punctuation start so. Other runs, such as a German ß before a closing
# quotation mark, can be valid UTF-8 by chance.
_UTF8_LATIN_LEADS = b"\xc2\xc3\xc4\xc5\xe2"
# Western words never hold four such bytes in a row, unless one repeats (a rule, or padding).
# Cyrillic, Greek, Chinese and Korean code pages do, and Japanese kana alternate with 0x82 or 0x83.
_OTHER_SCRIPT = re.compile(rb"(?!(.)\1)[\xa1-\xff]{4}|(?:[\x82\x83].){3}")


def text_lines(source: Source) -> Iterator[str]:
    """Every line of `source` from its start, each with the ending it had: LF, CRLF or CR."""
    for block in text_blocks(source):
        yield from split_lines(block)


def split_lines(block: bytes) -> list[str]:
    """The lines of a block. Unlike `str.splitlines`, a form feed or U+2028 ends none."""
    return io.StringIO(block.decode(), newline="").readlines()


def count_lines(block: bytes) -> int:
    """How many line endings `block` holds."""
    return block.count(b"\n") + (block.count(b"\r") - block.count(b"\r\n") if b"\r" in block else 0)


def text_blocks(source: Source) -> Iterator[bytes]:
    """`source` from its start, as blocks of whole lines in valid UTF-8 without byte-order marks."""
    source.refuse_archive()
    line, rest, fenced = 1, b"", False
    for chunk, last in _narrow_chunks(source):
        data = rest + chunk
        if line == 1 and (fence := _OPENING_FENCE.match(data)):
            data, fenced = data[fence.end() :], True
        if last and fenced:
            data = data.rstrip().removesuffix(b"```")
        if len(data) > MAX_LINE_BYTES and not count_lines(data[: MAX_LINE_BYTES + 1]):
            raise source.error(f"the line is longer than the limit of {MAX_LINE_BYTES // MEGABYTE} MB.", line)
        if (nul := data.find(b"\0")) >= 0:
            cause = "there is a NUL byte, so the file is damaged or is not text."
            raise source.error(cause, line + count_lines(data[:nul]))
        # A final CR waits, since its LF may open the next chunk.
        cut = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        block, rest = (data.rstrip(_DOS_END_OF_FILE), b"") if last else (data[:cut], data[cut:])
        if block := _as_utf8(source, block, line):
            yield block
            line += count_lines(block)


def _narrow_chunks(source: Source) -> Iterator[tuple[bytes, bool]]:
    """The file's bytes, in UTF-8 if its encoding is known, and whether each chunk is the last."""
    encoding = _known_encoding(source)
    if encoding is None:
        yield from _chunks(source)
        return
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for chunk, last in _chunks(source):
        try:
            chunk = decoder.decode(chunk, final=last).encode()
        except UnicodeError as error:
            if encoding != source.encoding:
                cause = f"the file starts as {encoding.upper()} text, but is damaged or cut short."
                raise source.error(cause) from None
            if isinstance(error, UnicodeDecodeError):
                line += count_lines(error.object[: error.start].decode(encoding, "replace").encode())
            cause = f"the text is not in {encoding}. Name another code page with {option('encoding')}."
            raise source.error(cause, line) from None
        line += count_lines(chunk)
        yield chunk, last


def _chunks(source: Source) -> Iterator[tuple[bytes, bool]]:
    offset, last = 0, False
    while not last:
        source.stream.seek(offset)  # Another reader may have moved it.
        chunk = source.stream.read(BLOCK_BYTES)
        offset += len(chunk)
        last = len(chunk) < BLOCK_BYTES
        source.progress = offset / max(source.size, offset, 1)
        yield chunk, last


def _known_encoding(source: Source) -> str | None:
    """Unicode shows itself, and overrules the user, so that one `encoding` suits a mix of files."""
    source.stream.seek(0)
    start = source.stream.read(_SNIFF_BYTES)
    if wide := _wide_encoding(start):
        return wide
    if source.encoding not in (None, "utf-8") and _shows_utf8(source):
        if not start.startswith(codecs.BOM_UTF8):
            source.notice(f"the file is valid UTF-8, and was read as that and not as {source.encoding}.")
        return "utf-8"
    return source.encoding


def _shows_utf8(source: Source) -> bool:
    """Whether the whole file is UTF-8, and more than ASCII."""
    decoder, plain = codecs.getincrementaldecoder("utf-8")(), True
    try:
        for chunk, last in _chunks(source):
            plain &= decoder.decode(chunk, final=last).isascii()
    except UnicodeDecodeError:
        return False
    return not plain


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each ASCII character, always on the same side.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_utf8(source: Source, block: bytes, line: int) -> bytes:
    if block.isascii():
        return block
    # Joined files carry a mark at each seam, and may differ in encoding, so each line stands alone.
    block = block.replace(codecs.BOM_UTF8, b"")
    if _is_utf8(block):
        return block
    lines = enumerate(block.splitlines(keepends=True), line)
    return b"".join(_line_as_utf8(source, text, number) for number, text in lines)


def _line_as_utf8(source: Source, text: bytes, line: int) -> bytes:
    if _is_utf8(text):
        return text

    def recode(run: re.Match[bytes]) -> bytes:
        return run[0] if _is_latin_utf8(run[0]) else run[0].decode("cp1252").encode()

    source.notice(
        f"text that is not UTF-8 was read as Windows-1252. If it looks wrong, use {option('encoding')}."
    )
    legacy = _NOT_ASCII.sub(lambda run: b"" if _is_latin_utf8(run[0]) else run[0], text)
    if not _OTHER_SCRIPT.search(legacy):
        with suppress(UnicodeDecodeError):
            return _NOT_ASCII.sub(recode, text)
    advice = f"Name it with {option('encoding')}, such as {EXAMPLES}, or save the file as UTF-8."
    raise source.error(f"the encoding is not UTF-8, UTF-16 or Windows-1252. {advice}", line)


def _is_latin_utf8(run: bytes) -> bool:
    return run[0] in _UTF8_LATIN_LEADS and _is_utf8(run)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
