"""RIS and MEDLINE, taking each field from wherever its exporter puts it."""

from collections.abc import Iterator

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect, first, is_from_pubmed
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.tagged import MEDLINE, OPENING, blocks
from omissions._files.source import Source

_RIS = Layout(
    title=("TI", "T1", "CT", "BT"),
    year=("PY", "Y1", "DA"),
    doi=("DO", "DI", "DOI"),
    maybe_doi=("L3", "M3"),
    pmid=("PM", "PMID"),
    maybe_pmid=("C3", "AN", "U2"),
    journal=("JF", "T2", "JO", "JA", "J2"),
    volume=("VL",),
    issue=("IS",),
    pages=("SP", "C7"),
    last_page=("EP",),
    kind=("TY", "M3"),
    abstract=("AB", "N2"),
    links=("UR", "L2"),
    notes=("N1", "RN"),
)


def _read(source: Source, leftovers: Leftovers) -> References:
    formats: dict[str, None] = {}

    def records() -> Iterator[Reference]:
        for name, entry in blocks(source, leftovers):
            formats[name] = None
            if any(len(entry.fields.get(tag, ())) > 1 and len(entry.all(tag)) > 1 for tag in ("TI", "T1")):
                leftovers.two_titles(entry.line)
            if name == MEDLINE:
                yield _medline(entry)
            else:
                yield _RIS.reference(entry, entry.all("AU", "A1"), _borrowed_pmid(entry))

    file = collect(source, "", records())
    file.format = " and ".join(formats)
    return file


def _medline(entry: Entry) -> Reference:
    # A chapter's LID may be that of its book. A long DOI is wrapped in the middle.
    tags = ("AID",) if "TI" in entry.fields and "BTI" in entry.fields else ("LID", "AID")
    ids = (value.replace("\n", "") for value in entry.all(*tags))
    return Reference(
        entry.line,
        doi=first(keys.leading_doi, (value for value in ids if not value.endswith("[pii]"))),
        pmid=first(keys.pmid, (value.partition("\n")[0] for value in entry.all("PMID"))),
        title=entry.first("TI", "BTI"),
        year=first(keys.year, entry.all("DP")),
        cells=entry,
        authors=tuple(entry.all("FAU") or entry.all("AU") or entry.all("CN")),
        journal=entry.first("JT", "TA"),
        volume=entry.first("VI"),
        issue=entry.first("IP"),
        pages=entry.first("PG"),
        kind="; ".join(entry.all("PT")),
        abstract=entry.text("AB", "OAB"),
    )


def _borrowed_pmid(entry: Entry) -> str:
    """RIS has no PMID field. Each database borrows a tag, in which others keep other numbers."""
    origin = " ".join(entry.all("DB", "DP")).lower()
    tags = []
    if "scopus" in origin:
        tags.append("C2")
    elif "embase" in origin or any("embase.com" in link for link in entry.fields.get("UR", ())):
        tags.append("C5")
    elif is_from_pubmed([origin]):
        tags.append("AN")
        # Reference managers write TI for Ovid's T1, and put their own record number in ID.
        if "ovid" in origin and "T1" in entry.fields:
            tags.append("ID")
    return first(keys.pmid, entry.all(*tags))


FORMAT = Format("RIS or MEDLINE", OPENING, _read)
