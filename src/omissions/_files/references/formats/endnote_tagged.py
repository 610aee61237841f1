"""EndNote's tagged text (.enw), as EndNote, Google Scholar, ACM, CNKI and Rayyan write it."""

import re

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect, is_from_pubmed
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.lines import tagged_entries
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("%T",),
    year=("%D", "%8"),
    doi=("%R",),
    maybe_doi=("%1", "%M"),
    maybe_pmid=("%M",),
    journal=("%J", "%B"),
    volume=("%V",),
    issue=("%N",),
    pages=("%P",),
    kind=("%0", "%9"),
    abstract=("%X",),
    links=("%U",),
    notes=("%Z", "%O", "%<", "%1"),
)
_FIELD = re.compile(r"(%\S)(?:[ \t]|$)")
_OPENING = re.compile("%0 ")
# CNKI puts all the authors on one line.
_BETWEEN_AUTHORS = re.compile(r"\s*(?:%A |[;\n])\s*")


def _reference(entry: Entry) -> Reference:
    authors = filter(None, _BETWEEN_AUTHORS.split(";".join(entry.all("%A"))))
    pmid = keys.pmid(entry.first("%M")) if is_from_pubmed(entry.all("%W", "%~")) else ""
    return _LAYOUT.reference(entry, authors, pmid)


def _read(source: Source, leftovers: Leftovers) -> References:
    entries = tagged_entries(source, leftovers, field=_FIELD, opening=_OPENING, title="%T")
    return collect(source, FORMAT.name, map(_reference, entries))


FORMAT = Format("EndNote tagged text", r"%0 +[^\W\d]|%[AT] .*\n%[A-Z] ", _read)
