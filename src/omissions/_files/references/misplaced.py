"""Point a table of capture histories, or of counts, to the command that reads it."""

from dataclasses import replace

from omissions._data.records import References
from omissions._files.delimited import head_lines
from omissions._files.errors import FileError, quoted
from omissions._files.histories import words
from omissions._files.histories.columns import marked_columns
from omissions._files.histories.grid import Column, Grid
from omissions._files.histories.layout import Layout
from omissions._files.histories.loading import load_grid
from omissions._files.histories.mark import is_mark
from omissions._files.histories.read import holds_histories
from omissions._files.histories.strings import history_columns
from omissions._files.source import Source
from omissions._files.tables.headers import KNOWN_SCHEMES, schemes_in
from omissions._options import option

_SAMPLE_ROWS = 300
# Fewer tags than this may be all 0 and 1 by chance.
_FEWEST_PATTERNS = 5


def _pointer() -> str:
    return f"Use {option('command', 'histories')}, or read_histories in Python."


def refuse_histories(source: Source, file: References | None = None) -> None:
    """Raise if the rows of `source` are not items. `file` is what it gave as a list, if anything."""
    if file is not None and any(record.title or record.doi or record.votes for record in file.records):
        return
    grid = _sample(source)
    if schemes_in([column.name for column in grid.columns], KNOWN_SCHEMES):
        raise source.error(
            f"this is a table of counts, not a list of items. Use {option('command', 'table')} if each row "
            f"is a study, or {option('command', 'histories')} if each row is an occasion."
        )
    is_one_line = file is not None and len(file) == 1
    if (
        (holds_histories(source) and not is_one_line)
        or _is_mark(source)
        or (file is not None and _repeats_patterns(file))
    ):
        raise source.error(
            f"this is a table of capture histories or counts, not a list of items. {_pointer()}"
        )
    if file is not None and _has_patterns(grid):
        for column in filter(_may_count, grid.columns):
            source.notice(
                f"each row was taken as one item. If {quoted(column.name)} counts items: {_pointer()}"
            )


def with_pointer(source: Source, error: FileError) -> FileError:
    """`error`, with the pointer added if the table could hold histories, with a row for each item."""
    if _has_patterns(_sample(source)):
        error.args = (f"{error} If the rows say which lists found each item: {_pointer()}",)
    return error


def _has_patterns(grid: Grid) -> bool:
    marked = marked_columns(grid, Layout())
    return bool(grid.lines and (len(marked) > 1 or history_columns(grid, Layout(), by_content=True)))


def _sample(source: Source) -> Grid:
    def is_header(names: list[str]) -> bool:
        return bool(schemes_in(names, KNOWN_SCHEMES))

    try:
        return load_grid(replace(source, notices=[]), is_header, _SAMPLE_ROWS)
    except FileError:
        return Grid(source, [], [])


def _is_mark(source: Source) -> bool:
    """Also for input that `histories` will refuse with a reason. With no semicolon, it may be tags."""
    source = replace(source, notices=[])
    try:
        return is_mark(source) and any(text.rstrip().endswith(";") for text in head_lines(source))
    except FileError:
        return False


def _repeats_patterns(file: References) -> bool:
    """Whether the identifiers are strings such as 0110, of which many items share one."""
    tags = [record.identifier.lstrip("'") for record in file.records]
    distinct = set(tags)
    return (
        len(tags) >= _FEWEST_PATTERNS
        and 1 < len(distinct) < len(tags)
        and not any(tag.strip("01") for tag in distinct)
        and max(map(len, distinct)) > 1
    )


def _may_count(column: Column) -> bool:
    is_named = column.key in words.COUNT | words.PERHAPS_COUNT or column.key.startswith(tuple(words.COUNT))
    return is_named and not column.holds_marks and any(map(str.isdecimal, column.texts))
