"""BibTeX as databases write it, which BibTeX itself would often reject.

Keys hold spaces, commas go missing and braces do not pair. So the text is first cut at the start of
each entry, and a fault in one entry can never swallow the next.
"""

import re
from collections.abc import Iterator

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.documents import whole_text
from omissions._files.references.entries import Entry, Layout, collect, first, is_from_pubmed
from omissions._files.references.fields import people
from omissions._files.references.format import Format, Leftovers
from omissions._files.references.latex import plain_text
from omissions._files.references.rayyan import VOTES_MARK
from omissions._files.source import Source

_LAYOUT = Layout(
    title=("title",),
    year=("year", "date", "issue_date", "earlyaccessdate"),
    doi=("doi",),
    pmid=("pmid", "pubmed_id", "pubmed-id", "pubmedid", "pubmed"),
    maybe_pmid=("key", "unique-id", "accession_number"),
    journal=("journal", "journaltitle", "booktitle"),
    volume=("volume",),
    issue=("number", "issue"),
    pages=("pages", "art_number", "article-number", "articleno"),
    kind=("entrytype", "document_type", "type"),
    abstract=("abstract",),
    links=("url", "ee", "howpublished"),
    notes=("note", "notes", "annote", "annotation", "comment"),
)
_NAME = r"[A-Za-z][\w:.+/-]*+(?: [\w:.+/-]++){0,3}+"
# Web of Science writes [ as {[}, which may follow a Twitter name at the start of a line.
_TYPE = r"@ ?([A-Za-z][A-Za-z_-]{1,30}(?: [A-Za-z]{2,20})?|(?=\{[^\s,{}]*,))"
_START = rf"{_TYPE}[ \t]*(?:\n?\{{(?!\[\}})|\((?=[^\s,]*,?\s*{_NAME}\s*=))"
_NUMBERED = r"(?:\[?\d{1,6}[].)] *)?"
_BEFORE_ENTRY = re.compile(rf"(?:^|[\n}})])[ \t,]*{_NUMBERED}\Z")
_ENTRY = re.compile(_START)
_KEY = re.compile(
    rf"\s*(?:(?={_NAME}\s*=)|([^\n]{{0,500}}?)(?:,(?=\s*(?:{_NAME}\s*=|[%}})]))|\n|(?=\}}\s*\Z)))"
)


def _braced(depth: int) -> str:
    inner = "" if depth == 1 else f"|{_braced(depth - 1)}"
    return rf"\{{(?:[^{{}}]++{inner})*+\}}"


# An entry with deeper braces is read line by line.
_BRACED = _braced(8)
_PART = rf'{_BRACED}|"(?:[^"\\{{}}]++|\\.|{_BRACED})*+"|[^\s,{{}}"#=)]++'
_GAP = r"(?:[\s,]++|%[^\n]*+)*+"
_FIELD = re.compile(rf"{_GAP}({_NAME})\s*+=\s*+(?:({_PART})((?:\s*+#\s*+(?:{_PART}))*+)|(?=,))", re.S)
_PARTS = re.compile(_PART, re.S)
_END = re.compile(rf"{_GAP}[}})]")
_LOOSE_FIELD = re.compile(rf'(?:^[ \t]*|(?<=[}}"]),[ \t]*)({_NAME})[ \t]*=[ \t]*(?=[{{"]|\w+,?$)', re.M)
_AND = re.compile(r"\s+and(?:\s+|$)|\s*;\s*", re.I)
_NOTED_PMID = re.compile(r"(?:^|[.;\n] *)PMID:? ?(\d{1,9})(?!\d)")
_RANGE = re.compile(r" ?(?:-+|\u2013) ?")
_TIE = re.compile(r"(?<=[\w.])~(?=\w)")
_NOT_ENTRIES = ("comment", "preamble", "string", "set", "xdata")
# An entry with % before each of its lines, or inside @comment{...}.
_COMMENTED = re.compile(
    rf"^[ \t]*%[% \t]*@\w+ ?[{{(].*(?:\n[ \t]*%.*)*|^[ \t]*@comment\s*{_BRACED}", re.I | re.M
)


def _pieces(text: str, leftovers: Leftovers) -> Iterator[tuple[int, str, str]]:
    """The line, type and body of each entry. A body runs on to the next entry."""
    starts = [match for match in _ENTRY.finditer(text) if _may_start(text, match.start())]
    _look_over(text[: starts[0].start()] if starts else text, 1, leftovers, strays=True)
    ends = [*(match.start() for match in starts[1:]), len(text)]
    line, counted, quoted = 1, 0, False
    for index, match in enumerate(starts):
        if quoted:
            quoted = False
            continue
        body = text[match.end() : ends[index]]
        # An abstract may quote an entry: "Cite this as: @article{...".
        if index + 1 < len(starts) and body.rstrip().endswith(":") and _depth(body) > 0:
            longer = text[match.end() : ends[index + 1]]
            if quoted := _depth(longer) == -1:
                body = longer
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        yield line, match[1].lower(), body


def _may_start(text: str, at: int) -> bool:
    return text[at - 1 : at] == "\n" or _BEFORE_ENTRY.search(text[max(at - 100, 0) : at]) is not None


def _depth(text: str) -> int:
    return text.count("{") - text.count("}")


def _fields(body: str, at: int, macros: dict[str, str]) -> tuple[list[tuple[str, str]], int | None]:
    """The fields from `at` on, and where the entry ends: None if it breaks the rules."""
    fields = []
    while match := _FIELD.match(body, at):
        name, part, more = match.groups("")
        if more or part[:1] != "{":
            parts = (part, *_PARTS.findall(more))
            value = "".join(p[1:-1] if p[:1] in '{"' else macros.get(p.lower(), p) for p in parts)
        else:
            value = part[1:-1]
        fields.append((name.lower(), value))
        at = match.end()
    end = _END.match(body, at)
    if end is None:
        return fields, None
    # More fields show that a stray brace closed the entry early, unless they have a title of their own.
    later = _names_after(body, end.end())
    return fields, end.end() if not later or ("title" in later and "title" in dict(fields)) else None


def _names_after(body: str, at: int) -> list[str]:
    return [name.lower() for name in _LOOSE_FIELD.findall(body, at)]


def _loose_fields(body: str) -> list[tuple[str, str]]:
    """Take each field to run to the start of the next, whatever its braces."""
    _, *parts = _LOOSE_FIELD.split(body)
    values = (value.strip().rstrip("},\n\t ").removeprefix("{").strip('"') for value in parts[1::2])
    return list(zip(map(str.lower, parts[::2]), values, strict=True))


def _entries(source: Source, leftovers: Leftovers) -> Iterator[Entry]:
    is_open = False
    macros: dict[str, str] = {}
    mended = []
    text = _COMMENTED.sub(lambda comment: "\n" * comment[0].count("\n"), whole_text(source))
    for line, kind, body in _pieces(text, leftovers):
        if kind in _NOT_ENTRIES:
            macros.update(_fields(body, 0, macros)[0] if kind == "string" else ())
            continue
        leftovers.check_size(len(body), line)
        key = _KEY.match(body)
        start = key.end() if key else 0
        fields, end = _fields(body, start, macros)
        is_open = end is None and not body.rstrip().endswith("}")
        if end is None:
            _look_over(body, line, leftovers, strays=False)
            fields = _loose_fields(body[start:])
            names = [name for name, _ in fields]
            if "title" not in names and "doi" not in names:
                leftovers.record(line, "the entry is damaged or cut short, and shows no title or DOI")
                continue
            if names.count("title") > 1:
                leftovers.two_titles(line)
            mended.append(line)
        elif rest := body[end:].strip():
            below = line + body.count("\n", 0, body.index(rest, end))
            titles = _names_after(body, end).count("title")
            _look_over(rest, below, leftovers, strays=not titles)
            for _ in range(titles):
                leftovers.record(below, "its first line, such as @article{key, is damaged or missing")
        entry = Entry(line)
        for name, value in fields:
            entry.add(name, _text(name, value))
        entry.add("entrytype", kind)
        entry.fields.setdefault("key", [(key and key[1]) or ""])
        yield entry
    if is_open:
        leftovers.cut_short()
    if mended:
        source.notice(
            f"the entry at line {mended[0]} has braces or quotation marks that do not pair, and was read "
            f"line by line ({len(mended):,} in all)."
        )


def _look_over(text: str, start: int, leftovers: Leftovers, *, strays: bool) -> None:
    """Make sure that text which is not BibTeX holds no records."""
    for line, each in enumerate(map(str.strip, text.split("\n")), start):
        if each and not (each.startswith("%") and not each.startswith("%0 ")):
            if strays:
                leftovers.text(each, line)
            else:
                leftovers.refuse_table(each, line)
                leftovers.refuse_other_format(each, line)
    leftovers.end_text()


def _text(name: str, value: str) -> str:
    if name == "author":
        # Braces protect the "and" in the name of an organisation.
        return "\n".join(
            filter(None, (" ".join(plain_text(n).replace("~", " ").split()) for n in _names(value)))
        )
    if "{" in value or "\\" in value or "$" in value:
        value = value if VOTES_MARK in value else plain_text(value)
    if name in ("title", "subtitle", "journal", "booktitle"):
        value = _TIE.sub(" ", value).replace("``", '"').replace("''", '"')
    return (_RANGE.sub("-", value) if name == "pages" else value).strip()


def _names(value: str) -> list[str]:
    if "{" not in value:
        return _AND.split(value)
    names, depth = list[str](), 0
    for part in _AND.split(value):
        if depth > 0:
            names[-1] += f" and {part}"
        else:
            names.append(part)
        depth += _depth(part)
    # Some exports put a second pair of braces round every field.
    wrapped = len(names) == 1 and value.count(",") > 1 and value.startswith("{")
    return _AND.split(value) if wrapped else names


def _reference(entry: Entry) -> Reference:
    noted = _NOTED_PMID.search("\n".join(entry.all("note", "extra")))
    pmid = noted[1] if noted else ""
    if "eprinttype" in entry.fields and is_from_pubmed(entry.all("eprinttype")):
        pmid = first(keys.pmid, entry.all("eprint"))
    names = (name for names in entry.all("author") for name in names.split("\n") if name != "others")
    # Cochrane parts its authors with commas. BibTeX's own names have two at most.
    authors = (each for name in names for each in (people(name) if name.count(",") > 2 else [name]))
    record = _LAYOUT.reference(entry, authors, pmid)
    subtitle = entry.first("subtitle")
    if subtitle and not keys.title(record.title).endswith(keys.title(subtitle)):
        return record._replace(title=": ".join(filter(None, (record.title.rstrip(":"), subtitle))))
    return record


def _read(source: Source, leftovers: Leftovers) -> References:
    return collect(source, FORMAT.name, map(_reference, _entries(source, leftovers)))


FORMAT = Format("BibTeX", rf"{_NUMBERED}{_TYPE}[ \t]*(?:\n?\{{|\([^\s,]*,\s*{_NAME}\s*=)", _read)
