"""Read a list in whatever format its content shows it to have."""

import re
from collections.abc import Collection, Sequence
from os import PathLike, fspath
from typing import NamedTuple

from omissions._data import keys
from omissions._data.inputs import inputs_at
from omissions._data.records import KEY_SEPARATOR, Reference, References
from omissions._files.errors import FileError
from omissions._files.references.bundles import Bundle
from omissions._files.references.headings import BIBLIOGRAPHIC, ROLE_OF
from omissions._files.references.misplaced import refuse_histories, with_pointer
from omissions._files.references.plain import PLAIN, plain_record, read_plain
from omissions._files.references.recognise import read_export_file
from omissions._files.references.vote_log import VOTE_LOG
from omissions._files.source import Held, Source
from omissions._options import option

# `References.unread` has them all.
_UNREAD_EXPLAINED, _UNREAD_LISTED = 5, 100
# These are given names, unlike NA and NaN.
_NAMES_LIKE_PLACEHOLDERS = ("Na", "Nan")
# A spreadsheet saves the tag 985121012345678 as 9.85121E+14, and its neighbours too.
_ROUNDED = re.compile(r"[1-9](?:[.,]\d+)?E\+\d\d?", re.I)
# It keeps this many digits of a number, however the number is shown.
_DIGITS_KEPT = 15
_LONG_NUMBER = re.compile(rf"[1-9]\d{{{_DIGITS_KEPT},}}")


def read_references(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    id_column: str | Sequence[str] | None = None,
    columns: Collection[str] = (),
) -> References:
    """Read one list of references or identifiers, in whatever format its content shows it to have.

    Parameters
    ----------
    path : str or path
        A file, or a folder, zip archive or gzip file whose files together make one list.
    encoding : str, optional
        The code page of text that is not Unicode, such as ``"cp1251"`` or ``"gbk"``.
    id_column : str or sequence of str, optional
        The column or tag that identifies each record, in place of its DOI, PMID and title. Several, as
        in ``"first,last,dob"``, identify it together.
    columns : collection of str
        Columns by which to recognise the header of a table that has no usual heading.

    Returns
    -------
    References
        Its `notes` say what was assumed, and its `unread` gives the line of each damaged record.

    Raises
    ------
    ValueError
        If the file is in a format that is not read, is past a limit or has no records.
    """
    return read_list(path, encoding=encoding, id_column=id_column, columns=columns, alone=bool(columns))


def read_list(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    id_column: str | Sequence[str] | None = None,
    columns: Collection[str] = (),
    alone: bool = False,
    titles: bool = False,
) -> References:
    """Read one list.

    Parameters
    ----------
    id_column : str or sequence of str, optional
        The columns or tags that become each record's `identifier`.
    columns : collection of str
        Columns or tags to keep in each record's `cells`, where the file has them.
    alone : bool
        Whether it is the only file, so that its rows need no identifier.
    titles : bool
        Whether a line of a plain list may be a title, with its commas.

    Raises
    ------
    FileError
        If the file cannot be read exactly, has no records, or lacks `id_column`.
    """
    if not (id_column is None or isinstance(id_column, str)):
        id_column = ",".join(id_column) or None
    named = [] if id_column is None else [id_column, *filter(str.strip, id_column.split(","))]
    if both := [name for name in named if keys.heading(name) in map(keys.heading, columns)]:
        raise ValueError(f"{both[0]!r} cannot hold both the identifiers and the decisions")
    wanted = set(map(keys.heading, (*columns, *named)))
    bundle, name = Bundle(path, encoding), fspath(path)
    batches: list[_Batch] = []
    for source in bundle:
        batch = _read_batch(source, wanted, has_id=id_column is not None, alone=alone, titles=titles)
        if batch.error is not None and source.name == name:
            raise batch.error
        batches.append(batch)
    batches, notes = _lists_among(batches, by_id=id_column is not None)
    if not batches:
        raise FileError(name, "it holds no list of references or identifiers.")
    if bundle.attachments:
        count = len(bundle.attachments)
        notes.append(f"{bundle.attachments[0]}: documents and pictures are not read ({count:,} in all).")
    if not any(batch.file.records for batch in batches):
        raise _no_records(name, batches)
    id_columns = () if id_column is None else _id_columns(id_column, [batch.file for batch in batches])
    for file, source, _ in batches:
        _finish(source, file, id_columns)
    file = _joined(
        batches[0].source.name if name == "-" and len(batches) == 1 else name, [b.file for b in batches]
    )
    file.notes += notes
    file.id_column, file._id_columns, file._encoding = id_column, id_columns, encoding
    if not isinstance(path, Held):
        file._inputs = inputs_at([name, *file.files])
    return file


def read_final_list(
    path: str | PathLike[str], *, encoding: str | None = None, id_column: str | Sequence[str] | None = None
) -> References:
    """Read the list of the studies that a review included."""
    try:
        return read_list(path, encoding=encoding, id_column=id_column, titles=not id_column)
    except FileError as error:
        # The reader's advice is meant for lists of tags, and would lead astray here.
        cause, advice, _ = str(error).partition(" Name the column to match by")
        if not advice:
            raise
        raise ValueError(
            f"{cause} A final list must be an export, a table with a column headed Title, DOI or PMID, or "
            "one DOI, PMID or title to a line. A typed bibliography cannot be read."
        ) from None


class _Batch(NamedTuple):
    """One file of a list. `error` says why a file in no known format is no plain list either."""

    file: References
    source: Source
    error: FileError | None = None


def _read_batch(
    source: Source, wanted: Collection[str], *, has_id: bool, alone: bool, titles: bool
) -> _Batch:
    if (file := read_export_file(source, wanted, has_id=has_id, alone=alone)) is None:
        try:
            file = read_plain(source, titles=titles)
        except FileError as error:
            refuse_histories(source)
            return _Batch(References(source.name, PLAIN, []), source, with_pointer(source, error))
        refuse_histories(source, file)
    return _Batch(file, source)


def _is_own_output(file: References) -> bool:
    """Whether it is the table of matches, which repeats the records of every list."""
    return file.has_column("found_by") and file.has_column("times_found")


def _lists_among(batches: list[_Batch], by_id: bool) -> tuple[list[_Batch], list[str]]:
    """Set aside, with a note, what lies beside exports: a search strategy, a read-me or Rayyan's log."""
    has_exports = any(
        file.format not in (PLAIN, VOTE_LOG) and file.records and not _is_own_output(file)
        for file, _, _ in batches
    )
    has_citations = not by_id and any(_has_citations(file) for file, _, _ in batches if file.format != PLAIN)
    kept, notes = [], []
    first_with: dict[tuple[tuple[str, ...], ...], str] = {}
    for batch in batches:
        file, source, error = batch
        if has_exports and file.format == VOTE_LOG:
            notes.append(
                f"{source.name}: Rayyan's vote log was not used. Give it alone to compare the reviewers' "
                "first votes, from before any conflict was resolved."
            )
        elif len(batches) > 1 and _is_own_output(file):
            notes.append(f"{source.name}: it is a table of matches from an earlier run, and was not counted.")
        elif has_exports and file.format == PLAIN and not _has_references(file):
            notes.append(
                f"{source.name}: it is in no known format, and was not counted. Give it alone to see why."
            )
        elif error is not None:
            raise error
        elif has_citations and file.records and not _has_citations(file):
            notes.append(f"{source.name}: it has no titles, DOIs or PMIDs, and was not counted.")
        else:
            content = tuple((each.identifier, each.doi, each.pmid, each.title) for each in file.records)
            if content and (first := first_with.setdefault(content, source.name)) != source.name:
                notes.append(f"{source.name}: it has the same records as {first}. They count as duplicates.")
            kept.append(batch)
    return kept, notes


def _no_records(name: str, batches: list[_Batch]) -> FileError:
    for file, source, _ in batches:
        if file.unread:
            _, line, cause = file.unread[0]
            return source.error(f"no record can be read. In the first, {cause}.", line)
    if len(batches) == 1:
        return batches[0].source.error("the file has no records.")
    return FileError(name, "no file in it has records.")


def _has_citations(file: References) -> bool:
    return any(record.title or record.doi or record.pmid or record.trial for record in file.records)


def _has_references(file: References) -> bool:
    return 2 * sum(bool(record.doi or record.pmid) for record in file.records) > len(file.records)


def _finish(source: Source, file: References, id_columns: Sequence[str]) -> None:
    if not file.records:
        source.notice("the file has no records.")
    elif id_columns:
        file.records = _identified(source, file, id_columns)
    else:
        _check_rounding(source, file, [record.identifier for record in file])
    for _, line, cause in file.unread[:_UNREAD_EXPLAINED]:
        source.notice(f"the record at line {line} was not counted: {cause}.")
    if others := file.unread[_UNREAD_EXPLAINED:]:
        lines = ", ".join(str(line) for _, line, _ in others[:_UNREAD_LISTED])
        more = " and others" if len(others) > _UNREAD_LISTED else ""
        source.notice(
            f"{len(others):,} more records could not be read, and were not counted: lines {lines}{more}."
        )
    file.notes, file.files = source.notices, [source.name]
    file.records = [record._replace(file=source.name) for record in file.records]


def _joined(name: str, files: list[References]) -> References:
    return References(
        name,
        " and ".join(dict.fromkeys(file.format for file in files if file.records)),
        [record for file in files for record in file.records],
        files[0].columns
        if len(files) == 1
        else list(dict.fromkeys(c for file in files for c in file.columns)),
        [note for file in files for note in file.notes],
        [file.name for file in files],
        [unread for file in files for unread in file.unread],
    )


def _check_rounding(source: Source, file: References, identifiers: list[str]) -> None:
    for record, identifier in zip(file, identifiers, strict=True):
        if _ROUNDED.fullmatch(identifier):
            cause = f"the identifier {identifier!r} was rounded by a spreadsheet."
            raise source.error(f"{cause} Format its column as text, and enter it again.", record.line)
    long = list(filter(_LONG_NUMBER.fullmatch, identifiers))
    if long and not any(number[_DIGITS_KEPT:].strip("0") for number in long):
        source.notice(
            f"every identifier of over {_DIGITS_KEPT} digits ends in zeros, as {long[0]} does. A spreadsheet "
            "may have rounded them: format their column as text, and enter them again."
        )


def _id_columns(id_column: str, files: Sequence[References]) -> tuple[str, ...]:
    """The columns that `id_column` names. A heading may itself have a comma."""
    whole = keys.heading(id_column)
    if any("," in name and keys.heading(name) == whole for file in files for name in file.columns):
        return (id_column,)
    return tuple(dict.fromkeys(filter(None, map(str.strip, id_column.split(","))))) or (id_column,)


def _identified(source: Source, file: References, names: Sequence[str]) -> list[Reference]:
    """Give each record the identifier in the columns. DOI, PMID and title go by any of their names."""

    def value(record: Reference, heading: str) -> str:
        role = ROLE_OF.get(heading)
        if role == "title":
            return keys.title(record.title or record.identifier or record.cell(heading))
        if role in BIBLIOGRAPHIC:
            return record.doi if role == "doi" else record.pmid
        if len(names) > 1:
            text = record.year if heading == "year" and record.year else record.cell(heading)
            missing = keys.is_placeholder(text) and text not in _NAMES_LIKE_PLACEHOLDERS
            return "" if missing else " ".join(text.replace("|", " ").split())
        entry = record if file.format == PLAIN else plain_record(record.line, record.cell(heading))
        return entry.identifier or entry.doi

    columns = [[value(record, heading) for record in file] for heading in map(keys.heading, names)]
    for name, values in zip(names, columns, strict=True):
        # A fourth column, such as the middle name, may be empty throughout.
        if not any(values) and not (len(names) > 3 and file.has_column(name) and any(map(any, columns))):
            has = f" It has: {', '.join(file.columns)}." if file.columns else ""
            raise source.error(f"no record has a value for {option('id_column', name)}.{has}")
        _check_rounding(source, file, values)
    joined = (KEY_SEPARATOR.join(parts) if any(parts) else "" for parts in zip(*columns, strict=True))
    return [record._replace(identifier=key) for record, key in zip(file, joined, strict=True)]
