"""Read a CSV file or a workbook that has a header."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.references.entries import is_from_pubmed
from omissions._files.references.fields import (
    citation_numbers,
    leading_pmid,
    linked_doi,
    linked_pmid,
    linked_trial,
    page_range,
    people,
    trial_number,
    wrapped_doi,
)
from omissions._files.references.headings import (
    BIBLIOGRAPHIC,
    DETAILS,
    ROLE_OF,
    ROLES,
    is_export_header,
    is_personal,
    meanings,
)
from omissions._files.references.ovid_source import with_source
from omissions._files.references.plain import is_aside, read_identifier, report_skipped
from omissions._files.references.rayyan import VOTES_MARK, vote_note
from omissions._files.references.uneven_rows import realigned, without_row_names
from omissions._files.sheets import Row, Sheet, find_sheet
from omissions._files.source import Source
from omissions._options import option

# EBSCO writes ="00123" to stop a spreadsheet from taking text for a number.
_AS_TEXT = re.compile(r'="([^"]*)"')
# The first cells of Embase's preamble, which recurs where exports were joined.
_PREAMBLE = re.compile(r"SEARCH QUERY|-{10,}")
_NO_ABSTRACT = "[No abstract available]"  # Scopus
_BRIEF_TITLE_WORDS = 3
_HONORIFICS = frozenset(
    {
        "mr",
        "mrs",
        "ms",
        "miss",
        "mx",
        "master",
        "dr",
        "prof",
        "rev",
        "sir",
        "herr",
        "frau",
        "m",
        "mme",
        "sr",
        "sra",
    }
)
# More than the databases that a merged library has one record from.
_ROWS_TO_A_LABEL = 8


def find_export(source: Source, wanted: Collection[str]) -> Sheet | None:
    """The table whose header has a column that identifies a record, or one in `wanted`."""

    def identifying(names: list[str]) -> int:
        headings = set(meanings(written := list(map(keys.heading, names)))).union(set(written) & set(wanted))
        roles = {ROLE_OF[name] for name in headings & ROLE_OF.keys()}
        if roles.isdisjoint((*BIBLIOGRAPHIC, "identifier")) and headings.isdisjoint(wanted):
            return 0
        return len(roles) + len(headings.intersection(wanted) - ROLE_OF.keys())

    def has_identifier(names: list[str]) -> bool:
        first, *others = [keys.heading(name) for name in names if name]
        named = set(wanted).intersection((first, *others)).difference(ROLES["title"])
        return bool(named) or (bool(others) and ROLE_OF.get(first) in ("identifier", "doi"))

    # A row above the header, such as "Fields searched: ,title", may have one such word, but hardly two.
    if sheet := find_sheet(source, lambda names: identifying(names) > 1):
        return sheet
    # "Title,Trout survey" may head a list of titles, or be the label of a table further down.
    first = find_sheet(replace(source, notices=[]), lambda names: identifying(names) > 0)
    if first and _may_be_label(first.header) and (sheet := find_sheet(source, has_identifier)):
        if sheet.header != first.header:
            shown = ", ".join(filter(None, sheet.header))
            source.notice(f"the header was taken to be {shown[:60]!r}, in line {sheet.line}.")
        return sheet
    return first and find_sheet(source, lambda names: identifying(names) > 0)


def _may_be_label(header: list[str]) -> bool:
    first, *others = filter(None, header)
    return ROLE_OF.get(keys.heading(first)) == "title" and len(others) == 1


def read_export(sheet: Sheet, wanted: Collection[str], *, has_id: bool, alone: bool) -> References:
    """The records of `sheet`.

    `has_id` says that the user has named the identifying column, and `alone` that there is no other list.
    """
    source, headings = sheet.source, [keys.heading(name) for name in sheet.header]
    columns = [name for name in sheet.header if name]
    meant = meanings(headings)
    place = {
        role: [index for name in names for index, heading in enumerate(meant) if heading == name]
        for role, names in (ROLES | DETAILS).items()
    }
    asked = {name: headings.index(name) for name in wanted if name in headings}
    for name, index in asked.items():
        if headings.count(name) > 1:
            raise source.error(f"two columns are called {sheet.header[index]!r}. Rename one.", sheet.line)
    id_index = None if has_id else _identifier_column(sheet, place, columns, alone)
    records, unread, skipped = [], [], []
    if "ti" in headings:  # bibliometrix
        sheet = without_row_names(sheet, meant)
    for row in _data_rows(realigned(sheet, headings), headings):
        row = Row(row.line, _texts(row.cells))
        if id_index is None:
            record = _reference(row, place)
            for role, value in (("doi", record.doi), ("pmid", record.pmid)):
                if not value and (text := _first(_filled, row, place[role])):
                    unread.append(f"{text[:60]!r} in line {row.line} is not a {role.upper()}")
        else:
            record = read_identifier(source, row.line, row.cells[id_index])
        cells = {name: row.cells[index] for name, index in asked.items()}
        identified = any(
            (record.identifier, record.doi, record.pmid, record.title, record.year, record.votes)
        )
        if _is_not_record(row, has_content=identified or not all(map(keys.is_placeholder, cells.values()))):
            skipped.append((row.line, " ".join(row.cells).strip()))
            continue
        records.append(record._replace(cells=dict(zip(headings, row.cells, strict=True))))
    report_skipped(source, skipped)
    if _titles_are_labels(records, wanted):
        if not has_id:
            raise source.error(
                f"its titles, such as {max(record.title for record in records)!r}, are not those of "
                f"publications. Name the columns to match by with {option('id_column')}, with commas between "
                f"them. It has: {', '.join(columns)}."
            )
        records = [record._replace(title="") for record in records]
    if place["identifier"] and not has_id and _have_brief_titles_only(records):
        passed_over = sheet.header[place["identifier"][0]]
        source.notice(
            f"records are matched by title, not by {passed_over!r}; "
            f"{option('id_column')} names another column."
        )
    if unread:
        source.notice(f"{unread[0]}, and was not used for matching ({len(unread):,} in all).")
    return References(source.name, "CSV" if source.kind == "text" else source.kind, records, columns)


def _identifier_column(
    sheet: Sheet, place: dict[str, list[int]], columns: list[str], alone: bool
) -> int | None:
    """None if records are matched as references, or need no matching."""
    candidates = place["identifier"]
    if any(place[role] for role in BIBLIOGRAPHIC):
        return None
    if len(candidates) != 1:
        if alone:
            return None
        name = f"Name the one to match by with {option('id_column')}"
        cause = f"no column is a DOI, PMID or title. {name}: {', '.join(columns)}."
        raise sheet.source.error(cause, sheet.line)
    if len(columns) > 1:
        sheet.source.notice(
            f"records are matched by {sheet.header[candidates[0]]!r}; "
            f"{option('id_column')} names another column."
        )
    return candidates[0]


def _have_brief_titles_only(records: list[Reference]) -> bool:
    """As in a register of people or jobs, where a title does not identify a record."""
    brief = sum(0 < len(record.title.split()) <= _BRIEF_TITLE_WORDS for record in records)
    return 2 * brief > len(records) and not any(record.doi or record.pmid for record in records)


def _titles_are_labels(records: list[Reference], wanted: Collection[str]) -> bool:
    """Whether they are the titles of people or of jobs, such as Mr or Nurse."""
    titled = [record for record in records if record.title]
    if not _have_brief_titles_only(titled) or any(
        each.authors or each.volume or each.abstract for each in titled
    ):
        return False
    if 2 * sum(keys.heading(record.title) in _HONORIFICS for record in titled) > len(titled):
        return True
    if any(is_personal(*cell) for cell in (titled[0].cells or {}).items()):
        return True
    # Rows that differ only in a reviewer or a database are one record.
    rows = {tuple(text for name, text in (each.cells or {}).items() if name not in wanted) for each in titled}
    return _ROWS_TO_A_LABEL * len({keys.title(record.title) for record in titled}) < len(rows)


def _data_rows(sheet: Sheet, headings: list[str]) -> Iterator[Row]:
    """The rows that are records, and not the header or preamble of a file joined on."""
    for row in sheet.rows():
        if _PREAMBLE.fullmatch(row.cells[0].strip()):
            continue
        if row.cells[0] == "AUTHOR NAMES":
            cause = "each field has a row of its own. Export again with one record to a row, or as RIS."
            raise sheet.source.error(cause, row.line)
        if all(map(_is_heading, row.cells, headings)):
            continue
        if is_export_header(row.cells):
            cause = "this is a second header, with other columns. Joined exports must have the same ones."
            raise sheet.source.error(cause, row.line)
        yield row


def _is_not_record(row: Row, has_content: bool) -> bool:
    """A total, a row of dashes, or a label such as the one above Abstrackr's unscreened records."""
    first, *others = row.cells
    if has_content and not is_aside(first):
        return False
    alone = all(keys.is_placeholder(cell.strip()) for cell in others)
    # The first column may be one of titles, and a title may start with "# ".
    if is_aside(first.strip()) and (alone or not first.startswith("#")):
        return True
    return alone and not has_content


def _is_heading(cell: str, heading: str) -> bool:
    return keys.heading(cell) == heading


def _texts(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    if '="' not in "".join(cells):
        return cells
    return [match[1] if (match := _AS_TEXT.fullmatch(cell)) else cell for cell in cells]


def _filled(text: str) -> str:
    # Abstrackr writes 0 for no PMID.
    return "" if text == "0" or keys.is_placeholder(text) else text


def _abstract(text: str) -> str:
    return "" if text == _NO_ABSTRACT else _filled(text).replace("\n", " ")


def _first(parse: Callable[[str], str], row: Row, indexes: list[int]) -> str:
    for index in indexes:
        if (cell := row.cells[index]) and (parsed := parse(cell)):
            return parsed
    return ""


def _reference(row: Row, place: dict[str, list[int]]) -> Reference:
    # PubMed's CSV has the volume and pages only inside its citation.
    cited = citation_numbers(_first(_filled, row, place["citation"]))
    from_medline = is_from_pubmed(row.cells[index] for index in place["database"])
    record = Reference(
        row.line,
        doi=_first(wrapped_doi, row, place["doi"]) or _first(linked_doi, row, place["link"]),
        pmid=_first(leading_pmid, row, place["pmid"])
        or (_first(keys.pmid, row, place["accession"]) if from_medline else "")
        or _first(keys.labelled_pmid, row, place["extra"])
        or _first(linked_pmid, row, place["link"]),
        title=_first(_filled, row, place["title"]).replace("\n", " "),
        year=_first(keys.year, row, place["year"]),
        votes=next((vote_note(cell) for cell in row.cells if VOTES_MARK in cell), ""),
        authors=people(_first(_filled, row, place["authors"])),
        journal=_first(_filled, row, place["journal"]),
        volume=_first(_filled, row, place["volume"]) or cited[0],
        issue=_first(_filled, row, place["issue"]) or cited[1],
        pages=page_range(_first(_filled, row, place["pages"]), _first(_filled, row, place["last page"]))
        or cited[2],
        kind=_first(_filled, row, place["kind"]),
        trial=_first(trial_number, row, place["trial"]) or _first(linked_trial, row, place["link"]),
        abstract=_first(_abstract, row, place["abstract"]),
    )
    return with_source(record, _first(_filled, row, place["ovid source"])) if place["ovid source"] else record
