"""What is kept of a list of references."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, overload

from omissions._data import keys
from omissions._data.inputs import Input
from omissions._public import public

_TITLE_SHOWN = 60
# What stands between the values of an identifier that is made of several columns.
KEY_SEPARATOR = " | "


@public
class Reference(NamedTuple):
    """One entry of a list. A field that the entry lacks is empty.

    Attributes
    ----------
    file, line
        Where the entry starts. In a workbook, `line` is the row.
    identifier : str
        A line of a plain list, or the value of the column that was named to identify records. The
        values of several columns are joined by ``" | "``.
    doi, pmid, year : str
        In the one spelling in which they are compared.
    trial : str
        The number of a trial, such as ``NCT01234567``, if the entry is its registration. An article
        that only cites a registration has none.
    title, journal, volume, issue : str
        As written. `journal` may also name a book or a conference.
    authors : tuple of str
        One entry for each person, as written: ``"Quill, A."``, ``"Quill A"`` or ``"Ann Quill"``.
    pages : str
        A range, a first page or an article number.
    kind : str
        The type of publication in the database's words, such as ``"JOUR"`` or ``"Conference Abstract"``.
        Several are joined by ``"; "``.
    votes : str
        The text of a Rayyan inclusion note.
    cells : mapping
        Every column or tag of the entry. `cell` looks one up.
    abstract : str
        As written, on one line.
    """

    line: int
    identifier: str = ""
    doi: str = ""
    pmid: str = ""
    title: str = ""
    year: str = ""
    cells: Mapping[str, str] | None = None
    votes: str = ""
    authors: tuple[str, ...] = ()
    journal: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    kind: str = ""
    trial: str = ""
    file: str = ""
    abstract: str = ""

    def cell(self, name: str) -> str:
        """The text in a column or tag, whose name may have any case, spacing or punctuation.

        A tag that is repeated has one value to a line.
        """
        if not self.cells:
            return ""
        return self.cells.get(name) or self.cells.get(keys.heading(name), "")

    def __repr__(self) -> str:
        title = self.title if len(self.title) <= _TITLE_SHOWN else f"{self.title[:_TITLE_SHOWN]}..."
        shown = {"identifier": self.identifier, "title": title, "year": self.year, "doi": self.doi}
        fields = [f"{name}={value!r}" for name, value in (shown | {"pmid": self.pmid}).items() if value]
        return f"Reference({', '.join([f'line={self.line}', *fields])})"


@public
@dataclass(repr=False)
class References(Sequence[Reference]):
    """One list: a sequence of the references in a file, an archive or a folder.

    Attributes
    ----------
    name, format : str
        What reports call the list, and the format or formats that it was found to have.
    records : list of Reference
    columns : list of str
        Its headings or tags as written. A plain list with no heading has none.
    notes : list of str
        Anything that the reader skipped or assumed, each with the file's name.
    files : list of str
        The files that were read.
    unread : list of (str, int, str)
        The file, the line and the cause for each record that could not be read, and is not counted.
    id_column : str or None
        The column that was named to identify records, or several with commas between them.
    """

    name: str
    format: str
    records: list[Reference]
    columns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    unread: list[tuple[str, int, str]] = field(default_factory=list)
    id_column: str | None = None
    _inputs: tuple[Input, ...] = field(default=(), compare=False)
    _id_columns: tuple[str, ...] = field(default=(), compare=False)
    _encoding: str | None = field(default=None, compare=False)

    def has_column(self, name: str) -> bool:
        """Whether the list has a column or tag of this name, in any case, spacing or punctuation."""
        return keys.heading(name) in map(keys.heading, self.columns)

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[Reference]:
        return iter(self.records)

    @overload
    def __getitem__(self, index: int) -> Reference: ...
    @overload
    def __getitem__(self, index: slice) -> list[Reference]: ...
    def __getitem__(self, index: int | slice) -> Reference | list[Reference]:
        return self.records[index]

    def __repr__(self) -> str:
        unread = f", {len(self.unread):,} unread" if self.unread else ""
        return f"<References {self.name!r}: {len(self):,} records, {self.format}{unread}>"
