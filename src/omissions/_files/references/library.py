"""Write a library of references as RIS or CSV, for a screening tool or a reference manager to import."""

import re
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple

from omissions._data.records import Reference
from omissions._files.csv_output import write_csv

# The fields that matching does not use, by the headings and tags under which exports have them.
_EXTRAS = {
    "keywords": ("kw", "keywords", "authorkeywords", "de", "ot", "mh", "k1", "keyword", "manualtags"),
    "url": ("ur", "url", "link", "articleurl"),
    "issn": ("sn", "issn", "is"),
    "publisher": ("pb", "publisher", "pu"),
    "language": ("la", "language", "languageoforiginaldocument"),
}
# IS is the ISSN in MEDLINE and the issue in RIS, and a cell headed Link may hold any text.
_FORMS = {"url": re.compile(r"https?://\S+"), "issn": re.compile(r"\b\d{4}-?\d{3}[\dX]\b")}
# The first that fits a record's kind is its type in RIS. Any other record is a journal's article.
_TYPES = {
    "JOUR": r"\bjour|^article",
    "CHAP": r"\bchap|book ?(?:section|part)|in(?:book|collection)",
    "THES": r"\bthes\b|thes[ie]s|dissertation",
    "CONF": r"\bconf|cpaper|proceedings",
    "BOOK": r"\bbook\b(?! review)",
    "RPRT": r"\brprt|^(?:tech)?report",
    "ELEC": r"\belec\b|web ?page",
}
_INITIALS_LAST = re.compile(r"([^,]*[a-z][^,]*?) ((?:[A-Z]\.?-?){1,3})")
_RANGE = re.compile(r"(\w+) ?[-\u2010-\u2015]+ ?(\w+)")
# Those of Rayyan's own CSV, and then three more.
_COLUMNS = (
    *("key", "title", "authors", "year", "journal", "issn", "volume", "issue", "pages", "publisher"),
    *("language", "url", "doi", "pubmed_id", "abstract", "keywords", "notes", "type", "identifier"),
    "databases",
)


class Holding(NamedTuple):
    """One item: its record, its `extras`, and the databases that had it."""

    record: Reference
    extras: dict[str, str]
    databases: list[str]


def extras(record: Reference) -> dict[str, str]:
    """The keywords, link and other fields that a record has beyond those of a `Reference`."""
    cells, found = record.cells or {}, {}
    present = set(cells)
    for field, names in _EXTRAS.items():
        texts = (cells[name] for name in names if name in present)
        if form := _FORMS.get(field):
            texts = (match[0] for text in texts if (match := form.search(text)))
        found[field] = next(filter(None, texts), "").replace("\n", "; ")
    return found


def check_library_name(path: str | PathLike[str]) -> None:
    """Refuse a name under which no library can be written."""
    if Path(path).suffix.lower() not in (".ris", ".csv"):
        raise ValueError(f"cannot write the library to {path}: the name must end in .ris or .csv.")


def write_library_to(stream: IO[bytes], name: Path, holdings: Iterable[Holding]) -> None:
    """Write the library in the format that its `name` asks for."""
    rows = (_fields(number, each) for number, each in enumerate(holdings, 1))
    if name.suffix.lower() == ".csv":
        write_csv(stream, [_COLUMNS])
        write_csv(stream, ([" and ".join(_lines(row[column])) for column in _COLUMNS] for row in rows))
        return
    for row in rows:
        lines = "".join(f"{tag}  - {line}\r\n" for tag, text in _tagged(row) for line in _lines(text))
        stream.write(f"{lines}ER  - \r\n\r\n".encode(errors="replace"))


def _lines(value: str | list[str]) -> list[str]:
    """Each value on one line, since a break inside one could be read as the start of a field."""
    texts = [value] if isinstance(value, str) else value
    return [line for text in texts if (line := " ".join(text.split()))]


def _fields(number: int, holding: Holding) -> dict[str, str | list[str]]:
    record, databases = holding.record, "; ".join(holding.databases)
    plain = ("title", "year", "journal", "volume", "issue", "doi", "abstract", "identifier")
    return {
        **{name: getattr(record, name) for name in plain},
        **holding.extras,
        "key": str(number),
        "authors": list(map(_family_first, record.authors)),
        "pages": _in_full(record.pages),
        "pubmed_id": record.pmid,
        "url": _registration(record.trial) if record.trial else holding.extras["url"],
        "type": next((code for code, kind in _TYPES.items() if re.search(kind, record.kind, re.I)), "JOUR"),
        "databases": databases,
        # Screening tools keep the notes of a record, and not all keep its database.
        "notes": f"Found in: {databases}" if databases else "",
    }


def _family_first(author: str) -> str:
    """An importer needs the comma to tell the initials in "Quill AB" from the family name."""
    return f"{parts[1]}, {parts[2]}" if (parts := _INITIALS_LAST.fullmatch(author)) else author


def _in_full(pages: str) -> str:
    """MEDLINE's 101-9 would be imported as pages 101 to 9."""
    ends = _RANGE.fullmatch(pages)
    if not (ends and ends[2].isdigit() and len(ends[2]) < len(ends[1])):
        return pages
    return f"{ends[1]}-{ends[1][: -len(ends[2])]}{ends[2]}"


def _registration(trial: str) -> str:
    if trial.startswith("NCT"):
        return f"https://clinicaltrials.gov/study/{trial}"
    return f"https://trialsearch.who.int/Trial2.aspx?TrialID={trial}"


def _tagged(row: dict[str, str | list[str]]) -> Iterator[tuple[str, str | list[str]]]:
    pages = _RANGE.fullmatch(str(row["pages"]))
    yield from (("TY", row["type"]), ("ID", row["identifier"] or row["key"]), ("TI", row["title"]))
    yield from (("AU", row["authors"]), ("PY", row["year"]), ("T2", row["journal"]), ("SN", row["issn"]))
    yield from (("VL", row["volume"]), ("IS", row["issue"]))
    yield from zip(("SP", "EP"), pages.groups() if pages else [row["pages"]], strict=False)
    yield from (("PB", row["publisher"]), ("LA", row["language"]), ("UR", row["url"]), ("DO", row["doi"]))
    yield "AN", row["pubmed_id"] and f"PMID:{row['pubmed_id']}"
    yield from (("AB", row["abstract"]), ("KW", str(row["keywords"]).split(";")))
    yield from (("DB", row["databases"]), ("N1", row["notes"]))
