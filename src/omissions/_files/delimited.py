"""Split CSV and its relatives into records."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

from omissions._files.cells import RawRow
from omissions._files.limits import MAX_COLUMNS, MAX_RECORD_CHARACTERS, MAX_TITLE_ROWS, MEGABYTE
from omissions._files.source import Source
from omissions._files.text import split_lines, text_blocks, text_lines

DELIMITERS = ",;\t|"

# Headings wrapped inside their cells spread a header over several lines.
_MAX_HEADER_LINES = 50


class DelimitedReader:
    """The records below a header.

    Iterate over it, or take `blocks` and either pass each to `parse` or read it some faster way
    and add its lines to `line`.
    """

    def __init__(self, source: Source, header: RawRow, delimiter: str, padded: bool, height: int) -> None:
        self.source = source
        self.header = header
        self.delimiter = delimiter
        self.padded = padded  # Whether a space follows each delimiter.
        self.line = header.line + height  # The next line to be read.
        self.blocks = _blocks_after(source, self.line - 1)

    def __iter__(self) -> Iterator[RawRow]:
        for block in self.blocks:
            yield from self.parse(block)

    def parse(self, block: bytes) -> Iterator[RawRow]:
        """The records of `block`, and of the next for as long as a record straddles the two."""
        waiting = deque(split_lines(block))
        text, size = "", 0

        def feed() -> Iterator[str]:
            nonlocal text, size
            while True:
                if not waiting:
                    waiting.extend(split_lines(next(self.blocks, b"")))
                if not waiting:
                    raise self.source.error("a quotation mark opens a cell and is never closed.", start)
                text = waiting.popleft()
                size += len(text)
                if size > MAX_RECORD_CHARACTERS:
                    cause = f"the row is larger than the limit of {MAX_RECORD_CHARACTERS // MEGABYTE} MB."
                    raise self.source.error(f"{cause} Is a quotation mark left open?", start)
                self.line += 1
                yield text

        reader = csv.reader(feed(), delimiter=self.delimiter, skipinitialspace=self.padded, strict=True)
        while waiting:
            start, size = self.line, 0
            try:
                cells = next(reader)
            except csv.Error:
                cells = self._split_loosely(text, start)
            yield RawRow(start, cells)

    def _split_loosely(self, text: str, start: int) -> list[str]:
        """Read a typed line such as ``"Big" lake,3``, if it leaves no doubt where its cells end."""
        delimiter = re.escape(self.delimiter)
        cell = rf'(?: *"((?:[^"]|"")*+)" *|([^{delimiter}]*)){delimiter}'
        found = re.findall(cell, text.rstrip("\r\n") + self.delimiter)
        one_line = self.line == start + 1
        if one_line and len(found) == len(self.header.cells) and not any(b.count('"') % 2 for _, b in found):
            return [bare or quoted.replace('""', '"') for quoted, bare in found]
        cause = 'a quotation mark is left open or out of place. Inside a quoted cell, write it twice: "".'
        raise self.source.error(cause, start)


def find_delimited(source: Source, is_header: Callable[[list[str]], bool]) -> DelimitedReader | None:
    """A reader for the first line that some delimiter splits into a header."""
    head = head_lines(source)
    for index, text in enumerate(head[: MAX_TITLE_ROWS + 1]):
        readers = []
        for delimiter in DELIMITERS:
            reader = csv.reader(
                head[index : index + _MAX_HEADER_LINES], delimiter=delimiter, skipinitialspace=True
            )
            names = [name.strip() for name in islice(next(reader), MAX_COLUMNS + 1)]
            if len(names) > MAX_COLUMNS:
                raise source.error(f"there are more columns than the limit of {MAX_COLUMNS:,}.", index + 1)
            if any(names) and is_header(names):
                padded = text.count(delimiter + " ") == text.count(delimiter) > 0
                header = RawRow(index + 1, names)
                readers.append(DelimitedReader(source, header, delimiter, padded, reader.line_num))
        if readers:
            return max(readers, key=lambda reader: len(reader.header.cells))
    return None


def head_lines(source: Source) -> list[str]:
    """The lines among which a header is looked for, with the `csv` module made ready for them."""
    # Lift the module's own limit clear of ours, which comes with a line number.
    csv.field_size_limit(max(csv.field_size_limit(), 4 * MAX_RECORD_CHARACTERS))
    lines, size = [], 0
    for text in islice(text_lines(source), MAX_TITLE_ROWS + _MAX_HEADER_LINES):
        lines.append(text)
        if (size := size + len(text)) > MAX_RECORD_CHARACTERS:
            break
    return lines


def _blocks_after(source: Source, skip: int) -> Iterator[bytes]:
    for block in text_blocks(source):
        if skip:
            lines = block.splitlines(keepends=True)
            block, skip = b"".join(lines[skip:]), max(skip - len(lines), 0)
        if block:
            yield block


def spaced_cells(text: str) -> list[str]:
    """The cells of a line that spaces part, with quotation marks round any that holds one."""
    return [bare or inside for inside, bare in re.findall(r'"([^"]*)"|(\S+)', text)]
