"""Program MARK's .inp: a history, a count for each group, any covariates, and a semicolon."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from omissions._files.cells import Cell
from omissions._files.errors import quoted
from omissions._files.histories.counting import NOT_RELEASED
from omissions._files.histories.grid import Column, Finds, Grid
from omissions._files.histories.layout import Layout
from omissions._files.histories.loading import check_size
from omissions._files.histories.strings import not_a_history
from omissions._files.limits import MAX_COLUMNS, MAX_TITLE_ROWS
from omissions._files.source import Source
from omissions._files.text import text_lines
from omissions._options import option

GROUP = "group"

_RECORD = re.compile(r"[01.][0-9A-Za-z.]+(?:\s+[-+.\d][-+.\deE]*+)++\s*(?:;|$)")
# Files made for program RELEASE, which MARK also reads, have such statements round the histories.
_STATEMENT = re.compile(r"(?i)proc\s|glabel\s*\(")
_LABEL = re.compile(r"(?i)glabel\s*\(\s*(\d{1,9})\s*\)\s*=(.*)")
_GROUPS = re.compile(r"(?i)\bgroups\s*=\s*(\d{1,4})\b")
_WHOLE = re.compile(r"[-+]?\d{1,15}(?:\.0*)?")


def is_mark(source: Source) -> bool:
    """Whether the first thing outside a comment is a history with its count."""
    if source.kind != "text":
        return False
    for _, text in islice(_uncommented(source), MAX_TITLE_ROWS):
        if not _STATEMENT.match(text):
            # With tabs and no semicolon it is an ordinary table, such as one of tags and occasions.
            binary = not text.split()[0].strip("01.") and "\t" not in text
            return bool(_RECORD.match(text)) and (binary or ";" in text)
    return False


def read_mark(source: Source, layout: Layout) -> Finds:
    lines, records, stated = _records(source)
    patterns = [record[0] for record in records]
    fields = list(zip(*records, strict=True))[1:]
    groups = layout.groups or stated or tuple(map(str, range(1, _group_count(source, patterns, fields) + 1)))
    if len(groups) > len(fields):
        raise source.error(f"{len(groups)} groups need as many counts after each history, not {len(fields)}.")
    rows, labels, counts = [], list[Cell](), []
    for row, record in enumerate(records):
        for group, text in zip(groups, record[1:], strict=False):
            if not _WHOLE.fullmatch(text):
                raise source.error(f"the count {quoted(text)} is not a whole number.", lines[row])
            if count := int(text.partition(".")[0]):
                rows.append(row)
                labels.append(group)
                counts.append(abs(count))
            if count < 0:
                source.notice(NOT_RELEASED)
    values = fields[len(groups) :]
    names = [f"x{number}" for number in range(1, len(values) + 1)]
    given = [name for name in layout.covariates or () if name != GROUP]
    if len(given) == len(names) and set(given) != set(names):
        names = given
    spare = [Column(name, list(column)).rows(rows) for name, column in zip(names, values, strict=True)]
    how = f"The file is MARK input with {len(groups)} group{'s' * (len(groups) > 1)}"
    how += ", taken together" * (len(groups) > 1 and not layout.by)
    how += f", and the covariates {', '.join(names)}." if names else "."
    grid = Grid(source, [Column(GROUP, labels), *spare], [lines[row] for row in rows])
    return Finds(
        [patterns[row] for row in rows],
        counts,
        layout.lists,
        how,
        grid,
        grid.left_out(layout, grid.columns[:1]),
    )


def _uncommented(source: Source) -> Iterator[tuple[int, str]]:
    """Each line that holds anything outside /* and */."""
    opened = 0
    for line, text in enumerate(text_lines(source), 1):
        kept = []
        for piece in re.split(r"(/\*|\*/)", text):
            if opened:
                opened = 0 if piece == "*/" else opened
            elif piece == "/*":
                opened = line
            else:
                kept.append(piece)
        if text := " ".join(kept).strip():
            yield line, text
    if opened:
        raise source.error("a comment opens with /* and is never closed.", opened)


def _records(source: Source) -> tuple[list[int], list[list[str]], tuple[str, ...]]:
    """The line and fields of each history, and the groups if the file states them."""
    lines, records, labels, groups, characters = list[int](), list[list[str]](), {}, 0, 0
    for line, text in _uncommented(source):
        for statement in filter(None, map(str.strip, text.split(";"))):
            if _STATEMENT.match(statement):
                if label := _LABEL.match(statement):
                    labels[int(label[1])] = label[2].strip()
                elif "chmatrix" in statement.lower() and (stated := _GROUPS.search(statement)):
                    groups = int(stated[1])
                continue
            record = statement.split(maxsplit=MAX_COLUMNS)
            _check_record(source, line, record, records[0] if records else record)
            lines.append(line)
            records.append(record)
            characters += len(statement)
            check_size(source, len(records), len(record), characters)
    if not records:
        raise source.error("the file has no histories.")
    return lines, records, tuple(labels.get(n, str(n)) for n in range(1, max([groups, len(labels)]) + 1))


def _check_record(source: Source, line: int, record: list[str], first: list[str]) -> None:
    if record[0].strip("01"):
        raise source.error(not_a_history(record[0]), line)
    if len(record) > MAX_COLUMNS:
        raise source.error(f"there are more columns than the limit of {MAX_COLUMNS:,}.", line)
    if len(record[0]) != len(first[0]):
        cause = (
            f"the history {quoted(record[0])} has {len(record[0])} digits, and the first has {len(first[0])}."
        )
        raise source.error(cause, line)
    if len(record) == 1:
        raise source.error("the history has no count after it. Write it as in: 0110 1;", line)
    if len(record) != len(first):
        cause = f"the history has {len(record) - 1} numbers after it, and the first has {len(first) - 1}."
        raise source.error(cause, line)


def _group_count(source: Source, patterns: list[str], fields: Sequence[Sequence[str]]) -> int:
    """The format does not say where the counts end and the covariates begin, but its two habits do."""
    whole = next((n for n, field in enumerate(fields) if not all(map(_WHOLE.fullmatch, field))), len(fields))
    if whole <= 1:
        return 1
    summary = len(set(patterns)) == len(patterns)
    sums, filled = [0.0] * len(patterns), [0] * len(patterns)
    for groups, field in enumerate(fields[:whole], 1):
        sums = [total + abs(float(text)) for total, text in zip(sums, field, strict=True)]
        filled = [times + bool(float(text)) for times, text in zip(filled, field, strict=True)]
        if set(sums) == {1}:  # A row for each animal, which is in one group.
            if groups == whole or not summary:
                return groups
            break
    else:
        if whole == len(fields) and (summary or max(filled) == 1):
            source.notice(
                f"the {whole} numbers after each history were read as the counts of {whole} groups. If some "
                f"are covariates, say how many groups there are with {option('groups')}."
            )
            return whole
    raise source.error(
        f"the {len(fields)} numbers after each history could be the counts of groups, or covariates. Say how "
        f"many groups there are, or name them, with {option('groups')}."
    )
