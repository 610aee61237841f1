"""EndNote's XML, which Zotero, Mendeley and Bookends also write."""

import re
from xml.etree.ElementTree import Element

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect, is_from_pubmed
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.xml_records import PROLOG, text_of, xml_records
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("title",),
    year=("year", "date"),
    doi=("electronic-resource-num", "doi"),
    maybe_pmid=("accession-num", "custom3"),
    journal=("secondary-title", "full-title", "alt-title", "abbr-1"),
    volume=("volume",),
    issue=("number", "issue"),
    pages=("pages", "custom7"),
    kind=("ref-type", "work-type"),
    abstract=("abstract",),
    links=("url",),
    notes=("notes", "research-notes"),
)
_MARKUP = ("style", "i", "b", "sub", "sup")
_LINE_BREAK = re.compile(r"\r\n?")


def _gather(parent: Element, entry: Entry) -> None:
    """Give each innermost element a field of its name."""
    for element in parent:
        if len(element) and element[0].tag not in _MARKUP:
            _gather(element, entry)
            continue
        # Editors and translators are also called author, in a group of another name.
        tag = parent.tag if element.tag == "author" and parent.tag != "authors" else element.tag
        text = element.get("name", "") if tag == "ref-type" else text_of(element)
        entry.add(tag, _LINE_BREAK.sub("\n", text) if "\r" in text else text)


def _reference(line: int, element: Element) -> Reference:
    _gather(element, entry := Entry(line))
    origin = entry.all("remote-database-provider", "remote-database-name")
    pmid = keys.pmid(entry.first("accession-num")) if is_from_pubmed(origin) else ""
    return _LAYOUT.reference(entry, entry.all("author"), pmid)


def _read(source: Source, leftovers: Leftovers) -> References:
    records = xml_records(source, leftovers, "record", "records")
    return collect(source, FORMAT.name, (_reference(*record) for record in records))


FORMAT = Format(
    "EndNote XML", rf"{PROLOG}(?:<xml[^>]*>\s*<records|<records>\s*<record>)", _read, is_document=True
)
