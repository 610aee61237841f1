"""Ovid's text: numbered records, whose fields have either a label above them or a tag before them."""

import re
from collections.abc import Iterator

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect, first, is_from_pubmed
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.lines import flush_lines
from omissions._files.references.ovid_source import with_source
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("Title", "TI"),
    year=("Year of Publication", "Publication Year", "YR", "Year"),
    doi=("Digital Object Identifier", "DOI Number", "DOI", "DO", "DI"),
    journal=("Journal Name", "JN"),
    volume=("Volume", "VO"),
    issue=("Issue/Part", "Issue", "IP"),
    pages=("Pagination", "Pages", "Page", "PG"),
    kind=("Publication Type", "Document Type", "PT", "DT"),
    abstract=("Abstract", "AB"),
    links=("Link to the Ovid Full Text or citation", "URL", "XL"),
)
_NUMBER = r"(?:Result )?<\d+\.? ?>"
_OPENING = re.compile(rf"(?:{_NUMBER}|\d+\.)$")
_TAGGED = re.compile(r"([A-Z][A-Z0-9]) {1,2}-(?: |$)")
_LABEL = re.compile(r"([A-Z][\w/&()' -]{1,60}?)(?::\s*(https?:.*)?)?")
_BETWEEN_AUTHORS = re.compile(r"\s*(?:[;\n]|  )\s*")
# Roles, degrees and the marks of affiliations.
_AFTER_NAME = re.compile(r"(?:[ ,]+(?:[\d*+]{1,3}|MD|PhD|MSc|MPH|RN)){1,8}$")
_ROLE = re.compile(r" ?\[[^][]*\]")
_LEADING_NUMBER = re.compile(r"\d{1,9}(?![\d-])")
_MEDLINE_STATUS = re.compile("MEDLINE|In-Process|In-Data-Review|Publisher")


def _entries(source: Source, leftovers: Leftovers, databases: list[str]) -> Iterator[Entry]:
    """Every record. `databases` is kept at what the search history above them names."""
    entry: Entry | None = None
    value: list[str] | None = None
    size = 0
    for line, text in flush_lines(source, _OPENING):
        if _OPENING.match(text.lstrip() if text.endswith(">") else text):
            if entry is not None:
                yield entry
            entry, value, size = Entry(line), None, 0
        elif text.startswith("Database: ") and (entry is None or "<" in text):
            if entry is not None:
                yield entry
            entry, databases[:] = None, [text]
        elif not text:
            continue
        elif entry is None:
            leftovers.refuse_table(text, line)
        elif text[0].isspace() and value is not None:
            value.append("\n" + text.lstrip())
        else:
            leftovers.refuse_other_format(text, line)
            if tagged := _TAGGED.match(text):
                value = entry.add(tagged[1], text[tagged.end() :])
            elif label := _LABEL.fullmatch(text):
                value = entry.add(label[1], label[2] or "")
            else:
                leftovers.refuse_table(text, line)
                if value is not None:
                    value.append("\n" + text)
        if entry is not None:
            size += len(text)
            leftovers.check_size(size, entry.line)
    if entry is not None:
        yield entry


def _pmid(entry: Entry, databases: list[str]) -> str:
    """Only MEDLINE numbers its records by PMID. Embase's numbers look the same."""
    if labelled := _LEADING_NUMBER.match(entry.first("PMID", "PubMed ID", "PM")):
        return keys.pmid(labelled[0])
    if named := entry.all("Database", "DB") or databases:
        medline = is_from_pubmed(named) and not any("," in name and "Psyc" in name for name in named)
    else:
        medline = bool(_MEDLINE_STATUS.search(entry.first("Status", "ST"))) or (
            "Unique Identifier" in entry.fields and not entry.first(*_LAYOUT.links)
        )
    return keys.pmid(entry.first("Unique Identifier", "UI")) if medline else ""


def _reference(entry: Entry, databases: list[str]) -> Reference:
    names = _BETWEEN_AUTHORS.split(_ROLE.sub("", "\n".join(entry.all("Authors", "Author", "AU"))))
    authors = (_AFTER_NAME.sub("", name) for name in names if name)
    record = _LAYOUT.reference(entry, authors, _pmid(entry, databases))
    record = with_source(record, entry.first("Source", "SO"))
    dates = entry.all("Date of Publication", "Publication Date", "DP", "Status")
    return record._replace(year=record.year or first(keys.year, dates))


def _read(source: Source, leftovers: Leftovers) -> References:
    records: list[Reference] = []
    databases: list[str] = []
    for entry in _entries(source, leftovers, databases):
        if len(entry.all("Title", "TI")) > 1:
            leftovers.two_titles(entry.line)
        record = _reference(entry, databases)
        if record.title or record.doi or record.pmid:
            records.append(record)
        else:
            leftovers.record(entry.line, "it has no field for a title, DOI or PMID")
    return collect(source, FORMAT.name, records)


# Ovid numbers the records of its RIS in the same way.
FORMAT = Format(
    "Ovid text", rf"{_NUMBER}[ \t]*$(?!\s*TY\s+-)|\d+\.\s*\n(?:(?:UI|VN)  - |Unique Identifier$)", _read
)
