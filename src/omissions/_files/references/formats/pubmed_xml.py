"""PubMed's XML, of articles and of books."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from omissions._data.records import Reference, References
from omissions._files.references.entries import Entry, Layout, collect
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.xml_records import PROLOG, text_of, xml_records
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("ArticleTitle", "VernacularTitle", "BookTitle"),
    year=("Year", "MedlineDate"),
    doi=("doi",),
    pmid=("PMID",),
    journal=("Title", "ISOAbbreviation", "BookTitle"),
    volume=("Volume",),
    issue=("Issue",),
    pages=("MedlinePgn", "StartPage"),
    last_page=("EndPage",),
    kind=("PublicationType",),
    abstract=("AbstractText",),
)
# Only these are entered. Comments, corrections and cited works have DOIs and PMIDs of their own.
_GROUPS = frozenset(
    {
        *("MedlineCitation", "BookDocument", "PubmedData", "PubmedBookData", "Article", "Book", "Journal"),
        *("JournalIssue", "PubDate", "Pagination", "ArticleIdList", "PublicationTypeList", "Abstract"),
        "KeywordList",
    }
)
_WITH_MARKUP = ("ArticleTitle", "VernacularTitle", "BookTitle", "AbstractText", "Keyword")
# An article with no English title has one of these in its place.
_NO_TITLE = ("[Not Available].", "[].")


def _gather(children: Iterable[Element], entry: Entry) -> None:
    parent = list(children)
    for element in parent:
        tag = element.tag
        if tag == "Book" and any(each.tag == "ArticleTitle" for each in parent):
            # The DOI and the authors of a book are not those of its chapter.
            _gather((part for part in element if part.tag not in ("ELocationID", "AuthorList")), entry)
        elif tag in _GROUPS:
            _gather(element, entry)
        elif tag == "AuthorList" and element.get("Type") != "editors":
            for author in element:
                parts = (
                    author.findtext("LastName"),
                    author.findtext("ForeName") or author.findtext("Initials"),
                )
                entry.add("Author", ", ".join(filter(None, parts)) or text_of(author.find("CollectiveName")))
        elif tag in ("ArticleId", "ELocationID"):
            if element.get("ValidYN") != "N":
                entry.add(element.get("IdType") or element.get("EIdType") or tag, text_of(element))
        elif (not len(element) or tag in _WITH_MARKUP) and (text := text_of(element)) not in _NO_TITLE:
            entry.add(tag, text)


def _reference(line: int, element: Element) -> Reference:
    _gather(element, entry := Entry(line))
    return _LAYOUT.reference(entry, entry.all("Author"))


def _read(source: Source, leftovers: Leftovers) -> References:
    records = xml_records(source, leftovers, "Pubmed(?:Book)?Article", "Pubmed(?:Book)?ArticleSet")
    return collect(source, FORMAT.name, (_reference(*record) for record in records))


FORMAT = Format("PubMed XML", rf"{PROLOG}<Pubmed(?:Book)?Article", _read, is_document=True)
