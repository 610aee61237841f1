"""What exports call the columns that identify a record, as `keys.heading` spells them, best first."""

import re
from collections.abc import Sequence

ROLES = {
    "doi": ("doi", "dois", "idsdoi", "itemdoi", "doilink", "doiurl", "digitalobjectidentifier", "doidoi"),
    "pmid": ("pmid", "pmids", "pubmedid", "pubmedids", "medlinepmid", "idspmid", "pubmed"),
    "title": (
        *("title", "titles", "articletitle", "documenttitle", "primarytitle", "itemtitle", "studytitle"),
        *("papertitle", "titel", "titre", "título", "titolo", "titleprimary", "title题名", "title題名"),
        *("title篇名", "题名", "題名", "篇名", "标题", "標題", "题目", "文献标题", "论文题目"),
        *("publictitle", "brieftitle", "officialtitle", "scientifictitle", "название", "заглавие", "제목"),
        *("논문명", "タイトル", "論文名", "篇名中文", "titulo", "tytuł", "başl\u0131k"),
    ),
    "year": (
        *("year", "publicationyear", "publishedyear", "pubyear", "yearpublished", "yearofpublication"),
        *("jahr", "année", "año", "ano", "anodepublicação", "añodepublicación", "year年", "年", "年份"),
        *("year年份", "发表年份", "год", "годиздания", "годпубликации"),
        *("발행연도", "出版年", "publicationdate", "dateofpublication", "pubdate", "pubdatefreeform"),
        *("pubtime发表时间", "发表时间", "datepublished", "coverdate", "date"),
    ),
    "link": (
        "url",
        "link",
        "fulltextlink",
        "links",
        "studyurl",
        "url网址",
        "articleurl",
        "ovidlink",
        "fturl",
    ),
    # Zotero has no PMID column, and writes "PMID: 123" here.
    "extra": ("extra",),
    "identifier": (
        *("id", "ids", "identifier", "identifiers", "tag", "tags", "tagid", "tagno", "tagnumber", "ring"),
        *("ringnumber", "band", "bandnumber", "animalid", "recordid", "studyid", "item", "itemid", "key"),
    ),
}
# These describe a reference, but do not show that a row is a header.
DETAILS = {
    "authors": (
        *("authors", "author", "authornames", "authorfullnames", "authorsprimary", "authorlist", "creator"),
        *("authorshipsauthordisplayname", "authorshipsrawauthorname", "contributors", "autor", "autores"),
        *("auteur", "auteurs", "autoren", "author作者", "作者", "авторы", "автор", "저자", "著者"),
        *("authorshipsauthordisplaynames", "firstauthor"),
    ),
    "journal": (
        *("journal", "journaltitle", "journalname", "sourcetitle", "publicationtitle", "journalbook"),
        *("periodicalfull", "periodicalabbrev", "secondarytitle", "containertitle", "pubtitle", "booktitle"),
        *("primarylocationsourcedisplayname", "hostvenuedisplayname", "sourcedisplayname", "publication"),
        *("venue", "source文献来源", "文献来源", "刊名", "revista", "periódico", "títulodafonte"),
        *("журнал", "sodisplayname", "source"),
    ),
    "volume": ("volume", "vol", "bibliovolume", "journalvolume", "volume卷", "卷", "volumen"),
    "issue": ("issue", "issuenumber", "journalissue", "biblioissue", "period期", "期", "number"),
    "pages": (
        *("pages", "pagination", "pagerange", "pagestart", "startpage", "firstpage", "bibliofirstpage"),
        *("pagecount页码", "页码", "page", "artno", "articlenumber"),
    ),
    "last page": ("pageend", "endpage", "lastpage", "bibliolastpage", "otherpages"),
    "kind": (
        *("documenttype", "publicationtype", "itemtype", "referencetype", "contenttype", "entrytype"),
        *("pubtype", "reftype", "doctype", "typeofreference", "tipodepublicação", "type"),
    ),
    "abstract": (
        *("abstract", "abstractnote", "abstracttext", "abstracts", "notesabstract", "briefsummary", "resumo"),
        *("resumen", "résumé", "zusammenfassung", "summary摘要", "摘要", "аннотация", "초록", "抄録"),
    ),
    "citation": ("citation",),
    "ovid source": ("ovidsource",),
    "database": ("oviddatabase",),
    "accession": ("ovidnumber",),
    "trial": ("nctnumber", "nctid", "trialid"),
}
ROLE_OF = {name: role for role, names in ROLES.items() for name in names}

# A record can be matched by these with no help from the user.
BIBLIOGRAPHIC = ("doi", "pmid", "title")
_LONGEST_HEADING = 40
_DATUM = re.compile(r"\s*(?:\d+\s*$|10\.\d+/)")
_OF_BIRTH = re.compile(
    r"^(?:dob|born)$|birth(?:date|day)|dateofbirth|geburtsdat|geboortedat|naissance|nacimiento"
)
_OF_NAME = re.compile(
    r"(?:patient|person|case)?(?:(?:first|last|given|family)(?:names?)?|(?:sur|fore|vor|nach|[fl])names?)"
    r"|pr[eé]nom|apellidos?|cognome|voornaam|achternaam"
)


def is_personal(heading: str, example: str) -> bool:
    """Whether a column holds a person's name or date of birth. "First" may also head a date of capture."""
    return bool(_OF_BIRTH.search(heading) or (_OF_NAME.fullmatch(heading) and not re.search(r"\d", example)))


def is_export_header(cells: Sequence[str]) -> bool:
    """Whether a row, wherever it stands, names two of a reference's fields, and holds no number or DOI."""
    roles = {ROLE_OF.get(cell.strip().lower()) for cell in cells if 1 < len(cell) < _LONGEST_HEADING}
    return len(roles.intersection((*BIBLIOGRAPHIC, "year"))) > 1 and not any(map(_DATUM.match, cells))


# Web of Science's tags, which bibliometrix keeps, and those of RIS and Ovid. Its ID holds keywords.
_TAGS = {
    **{"ti": "title", "t1": "title", "di": "doi", "do": "doi", "pm": "pmid", "py": "year", "yr": "year"},
    **{"y1": "year", "au": "authors", "a1": "authors", "af": "authorfullnames", "so": "source", "id": ""},
    **{"jn": "journal", "jf": "journal", "t2": "secondarytitle", "jo": "periodicalabbrev", "vl": "volume"},
    **{"vo": "volume", "is": "issue", "ip": "issuenumber", "bp": "startpage", "ep": "endpage"},
    **{"pp": "pagerange", "ar": "articlenumber", "dt": "documenttype", "ty": "type", "ur": "url"},
    **{"ab": "abstract", "n2": "abstracttext"},
}
# In Ovid's sheets IS is the ISSN.
_OVID_TAGS = {"is": "", "so": "ovidsource", "db": "oviddatabase", "ui": "ovidnumber", "pg": "pagination"}
_FEWEST_TAGS = 3
_OPENALEX = {"displayname": "papertitle", "so": "sodisplayname", "au": "author"}
_BESIDE_DISPLAY_NAME = {"publicationyear", "doi", "idsdoi", "publicationdate", "citedbycount", "idsopenalex"}


def meanings(headings: list[str]) -> list[str]:
    """The headings, with usual names for those that mean something only in the company of others."""
    present = set(headings)
    tags = present & _TAGS.keys() - {"id"}
    if not tags.isdisjoint(("ti", "t1")) and (len(tags) >= _FEWEST_TAGS or tags & {"di", "py"}):
        known = _TAGS | _OVID_TAGS if present & {"yr", "ip", "jn", "ui"} else _TAGS
        return [known.get(heading, heading) for heading in headings]
    # OpenAlex. Elsewhere a display name is a person's.
    if "displayname" in present and present & _BESIDE_DISPLAY_NAME:
        return [_OPENALEX.get(heading, heading) for heading in headings]
    return headings
