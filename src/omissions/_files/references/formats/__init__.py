"""The registry of formats. To add one, write its module here and name it in `FORMATS`.

Tables with a header and plain lists bear no mark, and are what remains when none of these is found.
"""

import re
from collections.abc import Iterable

from omissions._data.records import References
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.formats import (
    bibtex,
    csl_json,
    endnote_tagged,
    endnote_xml,
    eppi,
    html_table,
    ovid,
    pubmed_xml,
    refworks,
    ris,
    web_of_science,
)
from omissions._files.references.xml_records import PROLOG
from omissions._files.source import Source

# Where two marks start at one place, the earlier entry wins.
FORMATS = (
    ris.FORMAT,
    bibtex.FORMAT,
    web_of_science.PLAIN_TEXT,
    web_of_science.TAB_DELIMITED,
    endnote_tagged.FORMAT,
    refworks.FORMAT,
    ovid.FORMAT,
    endnote_xml.FORMAT,
    pubmed_xml.FORMAT,
    eppi.JSON,
    eppi.PAGE,
    eppi.COMPLETED,
    html_table.FORMAT,
    csl_json.FORMAT,
    # These are refused by name, so that their lines are never taken for identifiers.
    Format("NoteExpress text", r"\{Reference Type\}:", advice="Export as RefWorks or EndNote."),
    Format("CNKI's custom text", r"(?:SrcDatabase|Title)-\w{2,3}: ", advice="Export as RefWorks or EndNote."),
    Format("Ovid's citation text", r"\[[A-Z][^\n]{3,200}\][ \t]*\n\s*(?:UI|AN): \d"),
    Format("ScienceDirect plain text", r"\(https://www\.sciencedirect\.com/science/article/\S+\)$"),
    Format("Cochrane plain text", r"ID: +CN-\d"),
    Format("Embase plain text", r"RECORD \d+[ \t]*$"),
    # Scopus heads its BibTeX with the same line.
    Format("Scopus plain text", r"EXPORT DATE: ?\d.*+(?=\s*+[^@\s])(?!\s*+TY  - )"),
    Format("ProQuest plain text", r"_{20,}\s+(?:Document \d+ of \d+|Report Information from ProQuest)"),
    Format(
        "PubMed's Summary (text)",
        r"\d{1,6}: (?!PMID)\S.{20}(?:.|\n(?![ \t]*\n)){0,5000}?PMID:\s+\d",
        advice="In PubMed, save the citations in the format called PubMed.",
    ),
    Format(
        "PubMed's Abstract (text)",
        r"1\. .{2,200}?\. (?:19|20)\d\d\b(?s:.{0,20000}?)\n\n(?:(?:DOI|PMCID): .*\n)*PMID: \d",
        advice="In PubMed, save the citations in the format called PubMed.",
    ),
    Format(
        "an Excel 2003 XML spreadsheet",
        r"<\?xml[^>]*>\s*<(?:\?mso-application|Workbook)",
        advice="Save it as xlsx or CSV.",
        is_document=True,
    ),
    Format("RefWorks XML", rf"{PROLOG}<refworks", is_document=True),
    Format("a web page", r"(?i:(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html))", is_document=True),
    Format(
        "XML of a kind other than EndNote's or PubMed's",
        r"<(?:\?xml|!DOCTYPE|[A-Za-z][\w:.-]*(?: [^<>]*)?>\s*<)",
        is_document=True,
    ),
)


def _marks(formats: Iterable[Format], start: str) -> re.Pattern[str]:
    marks = "|".join(f"(?P<f{FORMATS.index(each)}>{each.mark})" for each in formats)
    return re.compile(f"{start}(?:{marks})", re.M)


_DOCUMENT = _marks((each for each in FORMATS if each.is_document), r"\s*+")
_DECLARATION = re.compile(r"<(?:\?xml|xml>|html|!doctype)", re.I)
_LINES = _marks((each for each in FORMATS if not each.is_document), r"^[ \t]*+")


def _marked(match: re.Match[str] | None) -> Format | None:
    return FORMATS[int(match.lastgroup[1:])] if match and match.lastgroup else None


def find_document(start: str) -> Format | None:
    """The format of XML or JSON that starts so."""
    return _marked(_DOCUMENT.match(start))


def find_mark(text: str) -> tuple[Format, int] | None:
    """The first format to show itself in some lines, and how many of them stand above its mark."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    match = _LINES.search(text)
    found = _marked(match)
    return (found, text.count("\n", 0, match.start())) if match and found else None


def format_opened_by(text: str) -> Format | None:
    """The format that one line would start, in the middle of a file."""
    if text == "[" or text.startswith('[{"'):
        return csl_json.FORMAT
    return _marked(_LINES.match(text)) or (find_document(text) if _DECLARATION.match(text) else None)


def read_as(chosen: Format, source: Source, line: int) -> References:
    """Read `source`, whose mark is at `line`, or refuse it by name."""
    if chosen.read is None:
        raise source.error(f"this is {chosen.name}, which is not read. {chosen.advice}", line)

    def other_format(text: str) -> str:
        found = format_opened_by(text)
        # Ovid numbers the records of its RIS as it does those of its plain text.
        is_own = found is chosen or (chosen is ris.FORMAT and found is ovid.FORMAT)
        return found.name if found and not is_own else ""

    leftovers = Leftovers(source, chosen.name, other_format)
    file = chosen.read(source, leftovers)
    leftovers.close()
    file.unread = leftovers.unread
    return file
