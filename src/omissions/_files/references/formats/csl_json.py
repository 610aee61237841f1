"""CSL JSON, as Zotero, Paperpile, Pandoc and Crossref write it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from omissions._data.records import Reference, References
from omissions._files.references.documents import whole_text
from omissions._files.references.entries import Entry, Layout, collect
from omissions._files.references.format import Format, Leftovers
from omissions._files.source import Source
from omissions._options import option

_LAYOUT = Layout(
    title=("title",),
    year=("issued", "published", "year", "date"),
    doi=("DOI", "doi"),
    pmid=("PMID", "pmid"),
    journal=("container-title", "container-title-short", "journalAbbreviation", "journal"),
    volume=("volume",),
    issue=("issue",),
    pages=("page", "page-first", "article-number"),
    kind=("type", "genre"),
    abstract=("abstract",),
    links=("URL", "url"),
    notes=("note",),
)
# Arrays may be joined end to end, or left out, with one item to a line.
_BETWEEN = re.compile(r'(?:[\s,\[\]]|\{\s*"(?:items|references)"\s*:\s*\[|(?<=\])\s*\})*+')
# Zotero keeps here what an item's type has no field for.
_NOTED = re.compile(r"^(PMID|DOI): *(\S+)", re.M)
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff\0]")
_MARK_CHARACTERS = 200
_NAME_PARTS = ("non-dropping-particle", "family")


def _items(source: Source, leftovers: Leftovers) -> Iterator[tuple[int, Any]]:
    text = whole_text(source)
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, strict=False)
    at, line, counted = 0, 1, 0
    while (gap := _BETWEEN.match(text, at)) and (at := gap.end()) < len(text):
        line, counted = line + text.count("\n", counted, at), at
        try:
            item, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            leftovers.refuse_other_format(text[at : at + _MARK_CHARACTERS].partition("\n")[0], line)
            # In Shift JIS and Big5, half of a character may be a backslash.
            hint = (
                ""
                if source.encoding or text.isascii()
                else f" If it is not Unicode, use {option('encoding')}."
            )
            cause = f"the JSON is damaged or cut short ({error.msg}).{hint}"
            raise source.error(cause, error.lineno) from None
        except RecursionError:
            raise source.error("the JSON is nested too deeply to be a list of references.", line) from None
        message = item.get("message", item) if isinstance(item, dict) else item
        inner = message.get("items") if isinstance(message, dict) else None
        yield from ((line, each) for each in (inner if isinstance(inner, list) else [message]))
    if text.lstrip().startswith("[") and not text.rstrip().endswith("]"):
        leftovers.cut_short()


def _text(value: Any) -> str:
    """A string, a person's name or a date."""
    if isinstance(value, dict):
        if isinstance(parts := value.get("date-parts"), list) and parts and isinstance(parts[0], list):
            return "-".join(part for part in parts[0] if isinstance(part, str))
        family = " ".join(part for name in _NAME_PARTS if isinstance(part := value.get(name), str))
        names = (family, *(value.get(name) for name in ("given", "literal", "raw", "name")))
        value = ", ".join(name for name in names if name and isinstance(name, str))
    if not isinstance(value, str):
        return ""
    return value.strip() if value.isprintable() else _HALF_A_CHARACTER.sub("\ufffd", value).strip()


def _reference(line: int, item: dict[str, Any]) -> Reference:
    fields = {
        _text(name): list(map(_text, value)) if isinstance(value, list) else [_text(value)]
        for name, value in item.items()
    }
    entry = Entry(line, fields)
    for name, value in _NOTED.findall("\n".join(entry.all("note"))):
        entry.add(name, value)
    return _LAYOUT.reference(entry, entry.all("author", "authors"))


def _read(source: Source, leftovers: Leftovers) -> References:
    records = []
    for line, item in _items(source, leftovers):
        if isinstance(item, dict):
            records.append(_reference(line, item))
        else:
            leftovers.record(line, "it is not a JSON object")
    if (records or leftovers.unread) and not any(each.title or each.doi or each.pmid for each in records):
        raise source.error(f"this is JSON, but not CSL JSON: no item has a title or DOI. {FORMAT.advice}")
    return collect(source, FORMAT.name, records)


FORMAT = Format("CSL JSON", r'(?:\[\s*)?\{\s*["}]|\[\s*(?:"|\]\s*\Z)', _read, is_document=True)
