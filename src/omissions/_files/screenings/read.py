"""Read a screening in whatever form its content shows it to have."""

import numbers
import os
import sys

import numpy as np

from omissions._data.inputs import inputs_at
from omissions._data.records import References
from omissions._data.screening import Screening
from omissions._files.errors import FileError
from omissions._files.references.bundles import Bundle
from omissions._files.references.read import read_list
from omissions._files.references.vote_log import VOTE_LOG, is_vote_log, votes_in
from omissions._files.screenings.asreview import read_project
from omissions._files.screenings.export import LABELS, ORDERS, read_export
from omissions._files.screenings.order import Reading
from omissions._files.screenings.rayyan import Log, read_log
from omissions._files.sheets import find_sheet
from omissions._files.source import Held, open_source
from omissions._options import option


def read_screening(
    path: str | os.PathLike[str],
    *,
    label: str | None = None,
    order: str | None = None,
    records: int | None = None,
    encoding: str | None = None,
) -> Screening:
    """Read which records have been screened so far, in the order in which they were.

    Parameters
    ----------
    path : str or path
        ASReview's project or export, Rayyan's zip file or its log of votes, or any table that has a column
        of decisions and a column of times or places in the order.
    label, order : str, optional
        The headings of those two columns, if they are unusual. `order="rows"` says that the rows themselves
        stand in the order read.
    records : int, optional
        The number of records in all. It is needed if the file lists only those that have been read.
    encoding : str, optional
        The code page of text that is not Unicode.

    Raises
    ------
    ValueError
        If the order cannot be known. The message says how to export it.
    """
    given = {"label": label, "order": order, "records": records, "encoding": encoding}
    if os.fspath(path) == "-" and not isinstance(path, Held):
        path = Held("standard input", sys.stdin.buffer.read())
    name, bundle = os.fspath(path), Bundle(path, encoding)
    reading = _read_own_order(path, bundle, encoding)
    if reading is None:
        wanted = (*LABELS, *ORDERS, "asreview_label", *filter(None, (label, order)))
        file = _whole(read_list(path, encoding=encoding, columns=wanted, alone=True))
        reading = read_export(file, label, order)
        # Nothing is matched here, so how records would be is of no concern.
        reading.notes.extend(note for note in file.notes if option("id_column") not in note)
    elif label or order:
        raise FileError(
            name, f"{reading.format} needs no {option('label' if label else 'order')}. Leave it out."
        )
    if not reading.labels:
        raise FileError(name, "no record has been screened yet.")
    return Screening(
        np.array(reading.labels, np.int8),
        _total(name, reading, records),
        name,
        reading.format,
        tuple(reading.notes),
        tuple(reading.unread),
        () if isinstance(path, Held) else inputs_at(Bundle(path, encoding).paths()),
        {keyword: value for keyword, value in given.items() if value is not None},
    )


def _read_own_order(path: str | os.PathLike[str], bundle: Bundle, encoding: str | None) -> Reading | None:
    """A project of ASReview, or Rayyan's log with any articles. None if it is neither."""
    if isinstance(path.content, bytes) if isinstance(path, Held) else not os.path.isdir(path):
        with open_source(path, encoding) as source:
            if source.kind == "zip" and (project := read_project(source)):
                return project
    logs, others = [], 0
    for source in bundle:
        if source.kind != "parquet" and (sheet := find_sheet(source, is_vote_log)):
            logs.append(Log(source.name, votes_in(sheet)))
        else:
            others += 1
    if len(logs) > 1:
        raise FileError(os.fspath(path), f"it holds {len(logs)} of Rayyan's logs. Give one export at a time.")
    if not logs:
        return None
    articles = _whole(read_list(path, encoding=encoding)) if others else None
    return read_log(logs[0], None if articles is None or articles.format == VOTE_LOG else articles)


def _whole(file: References) -> References:
    if file.unread:
        name, line, cause = file.unread[0]
        raise FileError(name, f"{cause}, so this record's decision cannot be read.", line)
    return file


def _total(name: str, reading: Reading, records: int | None) -> int:
    read, unread = len(reading.labels), len(reading.unread)
    if records is None:
        if unread or reading.has_all:
            return read + unread
        raise FileError(
            name,
            f"it lists the {read:,} records that were read, and none that is unread. Export those too, or "
            f"give the number of records in all with {option('records')}.",
        )
    if not isinstance(records, numbers.Integral) or records < read + unread:
        raise ValueError(
            f"{option('records')} must be a whole number, and at least the {read + unread:,} records in "
            f"{name}, not {records!r}"
        )
    return int(records)
