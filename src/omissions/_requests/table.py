"""Open the table of counts that a request names."""

from collections.abc import Iterator
from contextlib import contextmanager

from omissions._files.source import Source, open_source
from omissions._files.tables.headers import parse_columns
from omissions._files.tables.reading import CountTable
from omissions._reports.settings import Settings
from omissions._reports.tables.estimates import Estimates
from omissions._requests.answer import only_file
from omissions._requests.request import Request


@contextmanager
def estimates_of(request: Request, settings: Settings) -> Iterator[tuple[Source, Estimates]]:
    scheme = None if request["columns"] is None else parse_columns(request["columns"])
    with open_source(only_file(request), request["encoding"]) as source:
        table = CountTable(source, scheme)
        yield source, Estimates(table, settings, keep_going=request["keep_going"], summed=request["sum"])
