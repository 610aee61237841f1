"""RefWorks's tagged text, as RefWorks, ProQuest, CNKI and Wanfang write it."""

import re

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect, is_from_pubmed
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.lines import tagged_entries
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("T1",),
    year=("YR", "FD"),
    doi=("DO",),
    pmid=("PMID",),
    maybe_pmid=("AN",),
    journal=("JF", "JO", "T2"),
    volume=("VO", "vo"),
    issue=("IS",),
    # CNKI has no SP, and gives the whole range in OP.
    pages=("SP", "OP"),
    last_page=("OP",),
    kind=("RT",),
    abstract=("AB",),
    links=("UL", "LK"),
    notes=("NO",),
)
_TYPES = (
    "Journal|Book|Conference|Generic|Report|Dissertation|Thesis|Web|Abstract|Magazine|Newspaper|Patent|"
    "Monograph|Unpublished|Grant|Electronic|Computer|Map|Laws|Online|Personal|Standard|Video|Artwork|Bills|"
    "Case/|Hearing|Motion|Music|Sound"
)
_FIELD = re.compile(r"([A-Z][A-Z0-9]|vo|PMID|PMCID|U1\d)(?: |$)")
# A wrapped abstract may have a line that starts "RT was given".
_OPENING = re.compile(rf"RT (?:{_TYPES}|[A-Z][\w/,]*(?: [A-Z][\w/,]*){{0,2}}$)")
_LEGEND = re.compile(r"Refworks Export Tagged|Character Set=|Tag legend$")


def _reference(entry: Entry) -> Reference:
    authors = (name.strip() for names in entry.all("A1") for name in names.split(";"))
    pmid = keys.pmid(entry.first("AN")) if is_from_pubmed(entry.all("DB", "DS")) else ""
    record = _LAYOUT.reference(entry, filter(None, authors), pmid)
    return record if entry.first("SP") else record._replace(pages=entry.first("OP"))


def _read(source: Source, leftovers: Leftovers) -> References:
    entries = tagged_entries(source, leftovers, field=_FIELD, opening=_OPENING, title="T1", framing=_LEGEND)
    return collect(source, FORMAT.name, map(_reference, entries))


FORMAT = Format("RefWorks tagged text", rf"RT (?:{_TYPES})[\w/, ]{{0,30}}(?<!,)[ \t,]*$", _read)
