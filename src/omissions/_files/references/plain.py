"""Read a list of identifiers, one to a line or to a row."""

import re
from collections.abc import Iterator
from itertools import islice

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.cells import cell_text
from omissions._files.limits import MAX_TITLE_ROWS
from omissions._files.references.headings import DETAILS, ROLES
from omissions._files.sheets import Row, find_sheet
from omissions._files.source import Source
from omissions._files.text import text_lines
from omissions._options import option

PLAIN = "identifiers"

_SEPARATORS = ",;\t|"
_SEPARATOR = re.compile(f"[{_SEPARATORS}]")
# Punctuation has a space after it, or stands in a number, and a separator of columns seldom does.
_IN_PROSE = re.compile(r"[,;] |(?<=\d),(?=\d{3}\b)|(?<=\d\d);(?=\d+[(:])")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
# A DOI may hold any character. A separator in one is told from a column's by what follows it: a serial
# item's ends like 3.0.CO;2-X, and others hold theirs inside brackets.
_INSIDE_DOI = re.compile(r"[.:]co;\d(?:-.?)?\.?$|\([^()\s]*\)|<[^<>\s]*>|\[[^][\s]*\]", re.I)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# What stands round a list without being in it: a total, a comment or a Markdown fence.
_ASIDE = re.compile(r"(?:grand )?totals?(?:[ :=]{1,3}[\d,]{0,12})?|#(?: .*)?|```\w*", re.I)
_WORD = re.compile(r"[^\W\d_]{3} ")
_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(r"(?:pmid[ :]*|http\S+/)?\d[\d.]*/?", re.I)
# A query, or two numbers as long as PMIDs. One tag may well hold a space, as in 985 121012345678.
_SEVERAL = re.compile(r"\d\S{0,200} OR \S{0,200}\d|^\d{6,9}\s+\d{6,9}(?!\S)")
_BEFORE_DOI = re.compile(r"(?=10\.\d{4,9}/)")
_BULLET = re.compile(r"(?:\d{1,6}[.)]|[-*\u2022])\s+")
# What R, Excel and pandas call a column that has no name.
DEFAULT_HEADING = re.compile(r"V1|Column ?1|0")
_LIKE_DEFAULT_HEADING = re.compile(r"(?:V|Column ?)\d+|\d{1,3}")
# With fewer identifiers than this, an odd first line is as likely to be one of them as a heading.
_FEWEST_BELOW_HEADING = 3
# "Title: Tea", "{Title}: Tea", "title = {Tea}", "TI  - Tea" or "TI Tea", but not the tag "T1 004".
_LABELLED = re.compile(
    r"\W{0,8}([^\W\d][\w ]{0,30}?)\W{0,2}(?:[:=\uff1a\u3011]| - )\s*\S"
    r"|(TI|T1|AU|A1|PY|YR) +(?:\d{4}\s*$|[^\W\d]{2})"
)
_USUAL_LABELS = (*ROLES["year"], *DETAILS["authors"], "au", "a1", "py", "yr", "doi")
# As in "Quill, A. (2020). Tea" or "Quill A. Tea. Lancet. 2020;1(2):3."
_CITATION = re.compile(r"\((?:19|20)\d\d[a-z]?\)[.,:]? \S|\. (?:19|20)\d\d[\w ]{0,10};\d")


def plain_record(line: int, text: str) -> Reference:
    """A DOI, a PMID or a tag. A bare number is kept as both tag and PMID, since it may be either."""
    if keys.is_placeholder(text):
        return Reference(line)
    if doi := keys.leading_doi(text):
        return Reference(line, doi=doi)
    tag = keys.identifier(text)
    pmid = keys.sole_pmid(tag)
    return Reference(line, identifier=pmid or tag, pmid=pmid)


def is_aside(text: str) -> bool:
    """Whether a line, or the first cell of a row, shows that it is not a record."""
    return _ASIDE.fullmatch(text) is not None


def report_skipped(source: Source, skipped: list[tuple[int, str]]) -> None:
    """Tell the user of lines that were not counted, given the number and text of each."""
    if skipped:
        line, text = skipped[0]
        source.notice(f"line {line}, {text[:60]!r}, was not counted as a record ({len(skipped):,} in all).")


def read_plain(source: Source, *, titles: bool = False) -> References:
    """The identifiers of a file that has no known heading. With `titles`, a line may be a title too."""
    if source.kind == "text":
        _refuse_fields(source)
    entries = list(_text_entries(source, titles) if source.kind == "text" else _sheet_entries(source))
    skipped = [entry for entry in entries if is_aside(entry[1])]
    entries = [entry for entry in entries if not is_aside(entry[1])]
    if _has_heading([text for _, text in entries]):
        skipped.insert(0, entries.pop(0))
    report_skipped(source, skipped)
    if all(_BULLET.match(text) for _, text in entries):
        entries = [(line, _BULLET.split(text, maxsplit=1)[1]) for line, text in entries]
    if len(entries) == 1 and len(entries[0][1].split()) > 2:
        source.notice("its one line counts as one identifier. If it holds several, give one to a line.")
    return References(source.name, PLAIN, [read_identifier(source, *entry) for entry in entries])


def _refuse_fields(source: Source) -> None:
    """Refuse records in an unknown format with a field to a line, each of which would count as an item."""
    lines = enumerate(islice(text_lines(source), MAX_TITLE_ROWS), 1)
    labels = {line: keys.heading(m[1] or m[2]) for line, text in lines if (m := _LABELLED.match(text))}
    titles = [line for line, label in labels.items() if label in (*ROLES["title"], "ti", "t1")]
    distinct = set(labels.values())
    if titles and len(distinct) > 1 and (len(titles) > 1 or not distinct.isdisjoint(_USUAL_LABELS)):
        cause = "this is a field of a reference, in a format that is not read. Export the references as RIS."
        raise source.error(cause, titles[0])


def read_identifier(source: Source, line: int, text: str) -> Reference:
    """As `plain_record`, for text that must hold just one identifier."""
    dois = set(map(keys.doi, _BEFORE_DOI.split(text))) - {""} if text.count("10.") > 1 else set()
    if _SEVERAL.search(text) or len(dois) > 1:
        raise source.error(f"{text[:100]!r} holds several identifiers. Give one to a line.", line)
    return plain_record(line, text)


def _has_heading(lines: list[str]) -> bool:
    """Whether the first line alone lacks a digit, is not a number or a DOI, or reads as words."""
    if len(lines) < 2:
        return False
    first, *rest = lines
    if DEFAULT_HEADING.fullmatch(first) and not any(map(_LIKE_DEFAULT_HEADING.fullmatch, rest)):
        return True
    return len(rest) >= _FEWEST_BELOW_HEADING and any(
        not has(first) and all(map(has, rest))
        for has in (_DIGIT.search, _NUMBER.fullmatch, keys.leading_doi, _is_code)
    )


def _is_code(text: str) -> bool:
    """Unlike "Visit 1" or "Tag 2024"."""
    return bool(
        keys.leading_doi(text) or keys.sole_pmid(text) or (_DIGIT.search(text) and not _WORD.search(text))
    )


def _text_entries(source: Source, titles: bool) -> Iterator[tuple[int, str]]:
    for line, text in enumerate(text_lines(source), 1):
        if _CONTROL.search(text):
            raise source.error("there is a control character, so the file is damaged or is not text.", line)
        # A spreadsheet saves empty columns beside the list.
        text = text.strip().strip(_SEPARATORS + " ")
        if quoted := _QUOTED.fullmatch(text):
            text = quoted[1].replace('""', '"').strip()
        elif _is_typed_wrongly(text) if titles else _has_separator(text) and not is_aside(text):
            raise _several_columns(source, text, line)
        if text:
            yield line, text


def _is_typed_wrongly(text: str) -> bool:
    """Whether a line that may be a title has several columns, or is a citation with no DOI."""
    if _CITATION.search(text) and not _BEFORE_DOI.search(text):
        return True
    return _has_separator(_IN_PROSE.sub(" ", text)) and not is_aside(text)


def _has_separator(text: str) -> bool:
    if not _SEPARATOR.search(text):
        return False
    return not keys.doi(text) or _SEPARATOR.search(_INSIDE_DOI.sub("", text)) is not None


def _sheet_entries(source: Source) -> Iterator[tuple[int, str]]:
    if (sheet := find_sheet(source, any)) is None:
        return
    for line, cells in (Row(sheet.line, sheet.header), *sheet.records):
        filled = [text for cell in cells if (text := cell_text(cell).strip())]
        if len(filled) > 1:
            raise _several_columns(source, ", ".join(filled), line)
        if filled:
            yield line, filled[0]


def _several_columns(source: Source, text: str, line: int) -> ValueError:
    if _CITATION.search(text):
        cause = "is a formatted citation. Export the references as RIS, or give one DOI or PMID to a line."
        return source.error(f"{text[:100]!r} {cause}", line)
    return source.error(
        f"{text[:100]!r} has several columns, and no header names a DOI, PMID or title. "
        f"Name the column to match by with {option('id_column', 'COLUMN')}, or give one identifier to a line "
        "(in quotation marks if it holds a comma).",
        line,
    )
