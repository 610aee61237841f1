"""Take the records out of an XML export, one at a time.

Each record is parsed alone, so the parser never sees a document type, and can neither fetch nor expand
an entity. It also keeps memory small, gives each record its line, and confines damage to one record.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.parsers.expat import ErrorString

from omissions._files.encodings import codec_name
from omissions._files.references.documents import ascii_start, text_pieces
from omissions._files.references.format import JOINED, Leftovers
from omissions._files.references.limits import MAX_XML_DEPTH
from omissions._files.source import Source
from omissions._options import option

# What may stand before the root element.
PROLOG = r"(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>\[]*(?:\[(?s:.*?)\]\s*)?>\s*)*+"

_DECLARED = re.compile(r"""\s*<\?xml[^>]*encoding=["']((?!utf|UTF)[\w-]+)""")
# The root may be where these prefixes were declared.
_WRAPPER = '<r xmlns:mml="mml" xmlns:xlink="xlink" xmlns:xsi="xsi">{}</r>'
# XML forbids these characters, but EndNote writes whatever was pasted into it.
_FORBIDDEN = re.compile(r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:x0*1?[\dA-Fa-f]|0*[12]?\d|3[01]);")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\dA-Fa-f]+);)")
# The last tag may be cut off by the end of a piece.
_MARKUP = re.compile(r"<!--(?s:.*?)(?:-->|\Z)|<[/?!A-Za-z][^<>]*(?:>|\Z)|<\Z")
_BARE_LESS_THAN = re.compile(r"<(?![/?!A-Za-z_])")
# Longer than any tag that is looked for.
_TAIL = 200


def xml_records(source: Source, leftovers: Leftovers, tags: str, root: str) -> Iterator[tuple[int, Element]]:
    """The line and element of each record, whose tag matches `tags`, in one or more `root` elements."""
    if source.encoding is None and (declared := _DECLARED.match(ascii_start(source))):
        try:
            source.encoding = codec_name(declared[1])
        except ValueError:
            raise source.error(
                f"its encoding, {declared[1]!r}, is unknown. Name one with {option('encoding')}."
            ) from None
    for line, text in _record_texts(source, leftovers, tags, root):
        try:
            element = _parsed(text)
        except ParseError as error:
            leftovers.record(line, f"its XML is damaged or cut short ({ErrorString(error.code)})")
            continue
        level = [element]
        for _ in range(MAX_XML_DEPTH):
            if not (level := [child for parent in level for child in parent if len(child)]):
                break
        else:
            raise source.error(f"elements are nested deeper than the limit of {MAX_XML_DEPTH}.", line)
        yield line, element


def text_of(element: Element | None) -> str:
    """All the text in an element, without its markup."""
    if element is None:
        return ""
    return ("".join(element.itertext()) if len(element) else element.text or "").strip()


def _parsed(text: str) -> Element:
    try:
        return fromstring(_WRAPPER.format(text))[0]
    except ParseError:
        text = _BARE_LESS_THAN.sub("&lt;", _BARE_AMPERSAND.sub("&amp;", _FORBIDDEN.sub(" ", text)))
        return fromstring(_WRAPPER.format(text))[0]


def _record_texts(source: Source, leftovers: Leftovers, tags: str, root: str) -> Iterator[tuple[int, str]]:
    token = re.compile(
        rf"<(?:(/?)(?:{tags})(?:\s[^<>]{{0,150}})?(?<!/)>|!ENTITY|!--|!\[CDATA\[|/(?:{root})>)"
    )
    text, at, line, counted = "", 0, 1, 0
    start: int | None = None
    closed = False

    def check_between(end: int) -> None:
        if closed and _MARKUP.sub("", text[counted:end]).strip(" \t\n\x1a"):
            raise source.error(f"the XML ends here, but the file goes on. {JOINED}", line)

    for piece in text_pieces(source):
        text += piece
        while match := token.search(text, at):
            if end := {"<!--": "-->", "<![CDATA[": "]]>"}.get(match[0]):
                if (found := text.find(end, match.end())) < 0:
                    at = match.start()
                    break
                at = found
                continue
            at = match.end()
            if match[0] != "<!ENTITY":
                check_between(match.start())
            if start is not None:
                leftovers.check_size(at - start, line)
                yield line, text[start : at if match[1] else match.start()]
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            if match[0] == "<!ENTITY":
                raise source.error(
                    "the XML declares an entity, which no export does. None is expanded.", line
                )
            if match[1] and start is None:
                leftovers.record(line, "a record ends here, but its start is missing")
            start, closed = match.start() if match[1] == "" else None, match[1] is None
        else:
            at = max(at, len(text) - _TAIL)
        check_between(len(text))
        keep = counted if closed else at if start is None else start
        line += text.count("\n", counted, keep)
        text, at, counted, start = text[keep:], at - keep, 0, None if start is None else 0
        leftovers.check_size(len(text), line)
    if start is not None:
        yield line, text
    if not closed:
        leftovers.cut_short()
