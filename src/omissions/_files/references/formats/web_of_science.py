"""Web of Science's plain text and its tab-delimited text, which share their tags."""

import re
from collections.abc import Iterator

from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.lines import tagged_entries
from omissions._files.references.plain import is_aside
from omissions._files.source import Source
from omissions._files.text import text_lines

_LAYOUT = Layout(
    title=("TI",),
    # An article in early access has no PY yet.
    year=("PY", "EY", "EA", "PD"),
    doi=("DI",),
    pmid=("PM",),
    maybe_pmid=("UT",),
    journal=("SO", "JI"),
    volume=("VL",),
    issue=("IS",),
    pages=("BP", "PS", "AR"),
    last_page=("EP",),
    kind=("DT",),
    abstract=("AB",),
)
# EF ends a file, and runs into the next one's FN where two were joined.
_FRAMING = re.compile(r"(?:EF)?(?:FN|VR|EF)(?: |$)")
_FIELD = re.compile(r"(?:EF)?([A-Z][A-Z0-9])(?: |$)")
_OPENING = re.compile("PT ")
_BETWEEN_AUTHORS = re.compile(r"\s*[;\n]\s*")
_HEADER = r"PT\t(?:[A-Z][A-Z0-9]\t){2}"
# The export quotes nothing, but a spreadsheet that saves it again does.
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


def _reference(entry: Entry) -> Reference:
    names = entry.all("AU") or entry.all("AF") or entry.all("CA", "GP")
    return _LAYOUT.reference(entry, filter(None, _BETWEEN_AUTHORS.split(";".join(names))))


def _read_plain(source: Source, leftovers: Leftovers) -> References:
    entries = tagged_entries(
        source,
        leftovers,
        field=_FIELD,
        opening=_OPENING,
        title="TI",
        closing="ER",
        framing=_FRAMING,
    )
    return collect(source, PLAIN_TEXT.name, map(_reference, entries))


def _read_tabs(source: Source, leftovers: Leftovers) -> References:
    return collect(source, TAB_DELIMITED.name, map(_reference, _rows(source, leftovers)))


def _rows(source: Source, leftovers: Leftovers) -> Iterator[Entry]:
    tags: list[str] = []
    for line, text in enumerate(text_lines(source), 1):
        cells = text.rstrip().split("\t")
        if not any(cells):
            continue
        if cells[0].strip() == "PT":
            tags = list(map(str.strip, cells))
        elif not tags or len(cells) == 1:
            leftovers.text(text.strip(), line)
        elif is_aside(cells[0].strip()):
            leftovers.record(line, "the row is a total or a comment")
        elif len(cells) > len(tags) or (len(cells) < len(tags) and len(cells[0]) > len("PT")):
            leftovers.record(line, f"the row has {len(cells)} cells but the header has {len(tags)}")
        else:
            entry = Entry(line)
            for tag, cell in zip(tags, cells, strict=False):
                if cell:
                    quoted = cell[0] == '"' and _QUOTED.fullmatch(cell)
                    entry.add(tag, quoted[1].replace('""', '"') if quoted else cell)
            yield entry


PLAIN_TEXT = Format(
    "Web of Science text", r"FN (?:Clarivate|Thomson|ISI|Web of)|PT [JBSPC][ \t]*$", _read_plain
)
TAB_DELIMITED = Format("Web of Science tab-delimited text", _HEADER, _read_tabs)
