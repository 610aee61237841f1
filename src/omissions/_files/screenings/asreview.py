"""A screening from a project of ASReview: a zip archive that holds SQLite databases.

The table `results` has the decisions. Version 1 keeps it in `results.sql`, beside a `record_table` and the
user's own file. Later versions keep it in `results.db`, with a table `record` there or in `data_store.db`.
"""

import json
import re
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from omissions._data.records import Reference
from omissions._files.limits import MEGABYTE
from omissions._files.references.limits import MAX_UNPACKED_BYTES
from omissions._files.references.read import read_list
from omissions._files.screenings.order import Reading
from omissions._files.source import Held, Source

_RESULTS = re.compile(r"(?:^|/)results\.(?:db|sql)$")
_TABLES = ("results", "record", "record_table", "last_ranking")

Rows = list[dict[str, Any]]


def read_project(source: Source) -> Reading | None:
    """None if the archive is no project."""
    try:
        with zipfile.ZipFile(source.stream) as archive:
            return _read(source, archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, sqlite3.Error, KeyError) as error:
        raise source.error(f"the project is damaged, or of a version that is not read ({error}).") from None


def _read(source: Source, archive: zipfile.ZipFile) -> Reading | None:
    names = archive.namelist()
    if not (found := list(filter(_RESULTS.search, names))):
        if "project.json" in names:
            raise source.error("the project holds no decisions. Screen some records, and export it again.")
        return None
    if len(found) > 1:
        raise source.error(f"the archive holds {len(found)} reviews. Export one project at a time.")
    tables: dict[str, Rows] = {}
    for name in (*found, *(name for name in names if name.endswith("data_store.db"))):
        tables |= _tables(_member(source, archive, name))
    if "record" in tables:
        records = {row["record_id"]: _record(row) for row in tables["record"]}
    else:
        listed = [row["record_id"] for row in tables.get("record_table") or tables.get("last_ranking", [])]
        records = dict(
            zip(listed, _own_file(source, archive, len(listed), "record_table" in tables), strict=True)
        )
    # Only one record of each group of duplicates is shown.
    copies: dict[int, int] = {
        row["record_id"]: row["duplicate_of"]
        for row in tables.get("record", [])
        if row.get("duplicate_of") is not None
    }
    labels: dict[int, bool] = {}
    for row in tables["results"]:
        if row["label"] in (0, 1):
            labels.setdefault(copies.get(key := int(row["record_id"]), key), row["label"] == 1)
    unread = [record for key, record in records.items() if key not in labels and key not in copies]
    return Reading("ASReview's project", list(labels.values()), unread, [], has_all=bool(records))


def _member(source: Source, archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > MAX_UNPACKED_BYTES:
        raise source.error(f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB.")
    return archive.read(name)


def _tables(content: bytes) -> dict[str, Rows]:
    """The rows of each table that is needed, with the results in the order of their times."""
    with _database(content) as database:
        present = {
            row["name"] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        }
        columns = {row["name"] for row in database.execute("PRAGMA table_info(results)")}
        order = {"results": "".join(f"{name}, " for name in ("time", "labeling_time") if name in columns)}
        return {
            table: list(
                map(dict, database.execute(f"SELECT * FROM {table} ORDER BY {order.get(table, '')}rowid"))
            )
            for table in _TABLES
            if table in present
        }


@contextmanager
def _database(content: bytes) -> Iterator[sqlite3.Connection]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "copy.db")).write_bytes(content)
        with closing(sqlite3.connect(path)) as database:
            database.row_factory = sqlite3.Row
            yield database


def _record(row: dict[str, Any]) -> Reference:
    authors: tuple[str, ...] = ()
    with suppress(TypeError, ValueError):
        authors = tuple(map(str, json.loads(row.get("authors", "[]"))))
    title, abstract, year, doi = (str(row.get(name) or "") for name in ("title", "abstract", "year", "doi"))
    return Reference(
        0, f"record {row['record_id']}", doi, "", title, year, authors=authors, abstract=abstract
    )


def _own_file(source: Source, archive: zipfile.ZipFile, count: int, in_order: bool) -> list[Reference]:
    """The records of the file that version 1 was given, or blanks if they cannot be paired with its own."""
    files = [name for name in archive.namelist() if re.fullmatch(r"data/[^/]+", name)]
    if in_order and len(files) == 1:
        with suppress(ValueError):
            if (
                len(file := read_list(Held(files[0], _member(source, archive, files[0])), alone=True))
                == count
            ):
                return file.records
    return [Reference(0)] * count
