"""What `match` returns."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeAlias

from omissions._data.histories import Histories
from omissions._data.inputs import Input
from omissions._data.records import Reference, References
from omissions._extras import require
from omissions._files.atomic import atomic_output
from omissions._files.decisions import Verdict, write_sheet, write_sheet_to
from omissions._files.outputs import check_outputs
from omissions._files.references.library import check_library_name, write_library_to
from omissions._files.tables.writing import choose_writer
from omissions._matching.item_table import MATCH_COLUMNS, ItemTable
from omissions._matching.names import in_a_paper
from omissions._matching.yields import Yield
from omissions._public import public
from omissions._results.note import Note
from omissions.checks import Sample

_Path: TypeAlias = str | PathLike[str]


@public
@dataclass(frozen=True)
class NearMatch:
    """Two records that may be one item, but were counted as two. `reason` says what is in doubt."""

    first: Reference
    second: Reference
    reason: str

    def __hash__(self) -> int:
        return hash((self.first.file, self.first.line, self.second.file, self.second.line))


@public
@dataclass(frozen=True, repr=False, eq=False)
class Matched:
    """Lists whose records have been matched. Pass it to `report`, or its `histories` to `fit`.

    Attributes
    ----------
    histories : Histories
        Which lists found each item. Given `relevant`, only relevant items count. A single list has
        none, and raises ValueError.
    near_matches : tuple of NearMatch
        The doubtful pairs that could change a count.
    if_merged : Histories
        The counts if every near match were one item.
    names : tuple of str
        The name of each file, source or reviewer.
    files : tuple of References
        What was read.
    records, unique : tuple of int
        For each list, its records before matching, and the items that it alone found.
    matched_by : dict
        How many of the items that lists share rest on each rule.
    relevant : References or None
        The final list.
    known_misses : tuple of Reference
        Relevant items that no list found. They are not in `histories`, and at least so many were missed.
    random_sample : checks.Sample or None
        The size of the `random_sample` that `match` was given, and how many of its items were found.
    prisma : dict or None
        The numbers for a PRISMA flow diagram: `identified` for each list, `duplicates_removed` and
        `screened`; given `relevant`, also `excluded`, `included` and `included_from_other_sources`.
        `excluded` counts exclusions by abstract and by full text together. Reviewers' decisions have none.
    screening : bool
        Whether the lists are reviewers' decisions on one set of records.
    left_out, included_but_left_out : int
        Items that some reviewer did not screen, and those of them that another included.
    decided : int
        The verdicts in `decisions` that were applied.
    notes : tuple of Note
        What was assumed or is doubtful in the reading and the matching.
    """

    near_matches: tuple[NearMatch, ...]
    names: tuple[str, ...]
    files: tuple[References, ...]
    records: tuple[int, ...]
    unique: tuple[int, ...]
    matched_by: dict[str, int]
    relevant: References | None
    known_misses: tuple[Reference, ...]
    prisma: dict[str, Any] | None
    screening: bool
    left_out: int
    included_but_left_out: int
    decided: int
    notes: tuple[Note, ...]
    _histories: Histories | None
    _if_merged: Histories | None
    _found_if_merged: int
    _yields: tuple[Yield, ...]
    _sampled: References | None
    _sample_misses: tuple[Reference, ...]
    _table: ItemTable
    _source: str | None
    _include: tuple[tuple[str, str], ...]
    _verdicts: tuple[Verdict, ...] = ()
    _inputs: tuple[Input, ...] = ()

    @property
    def histories(self) -> Histories:
        return _of_several(self._histories)

    @property
    def if_merged(self) -> Histories:
        return _of_several(self._if_merged)

    @property
    def random_sample(self) -> Sample | None:
        size = len(self._table.finds.sampled)
        return Sample(size=size, found=size - len(self._sample_misses)) if size else None

    @property
    def _sizes(self) -> tuple[int, ...]:
        return tuple(map(len, self._table.finds.found))

    @property
    def _found(self) -> int:
        return len(self._table.finds.times_found)

    @property
    def _cited(self) -> bool:
        """Whether the lists are references, and not tags or people."""
        return any(each.title or each.doi or each.trial for file in self.files for each in file)

    @property
    def _people(self) -> bool:
        """Whether the lists were matched on several columns, as registries are."""
        return len(self.files[0]._id_columns) > 1 and not self._cited

    @cached_property
    def _rest(self) -> tuple[Reference, ...]:
        """The records that every reviewer rejected, in an order that does not depend on that of the files."""
        return self._table.rejected()

    @property
    def _screened(self) -> int | None:
        """The records that every reviewer screened. An export of the inclusions alone does not tell."""
        finds = self._table.finds
        if not (self.screening and finds.rejected):
            return None
        return len(finds.rejected) + len(finds.retrieved - finds.left_out)

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each item: who found it, its records, and what matched them."""
        pandas = require("pandas", "to_frame")
        return pandas.DataFrame(dict(zip(MATCH_COLUMNS, self._table.columns(), strict=True)))

    def write_matches(self, path: _Path) -> None:
        """Write the table of `to_frame` as .csv, .xlsx, .json or .parquet. It never replaces an input."""
        self._check_output("the table of matches", path)
        choose_writer(Path(path), as_json=False)
        with atomic_output(path) as stream:
            self._write_matches_to(stream, Path(path))

    def _write_matches_to(self, stream: IO[bytes], name: Path) -> None:
        choose_writer(name, as_json=False)(stream, MATCH_COLUMNS, [self._table.columns()])

    def write_library(self, path: _Path) -> None:
        """Write the lists without their duplicates, as .ris or .csv. It never replaces an input.

        Each item has the fullest value of each field, and names the databases that held it. The records
        of a near match stay apart.
        """
        self._check_output("the library", path)
        check_library_name(path)
        with atomic_output(path) as stream:
            self._write_library_to(stream, Path(path))

    def _write_library_to(self, stream: IO[bytes], name: Path) -> None:
        # The library goes to other people, who have no use for this user's folders.
        files = list(dict.fromkeys(each.name for each in self.files))
        short = dict(zip(files, in_a_paper(files, self._cited), strict=True))
        write_library_to(stream, name, self._table.library([short.get(each, each) for each in self.names]))

    def _check_output(self, what: str, path: _Path) -> None:
        lists = [*self.files, *filter(None, (self.relevant, self._sampled))]
        # A list's name may be that of a folder, with files that were not read.
        check_outputs([*(each.name for each in lists), *(each.path for each in self._inputs)], {what: path})

    def write_decisions(self, path: _Path) -> None:
        """Write the near matches to a new .csv or .xlsx file, to be judged and given back as `decisions`.

        The verdicts that were given to `match` are written too, so the new sheet can stand for the old.
        """
        write_sheet(path, self._pairs(), self._verdicts)

    def _write_decisions_to(self, stream: IO[bytes], name: Path) -> None:
        write_sheet_to(stream, name, self._pairs(), self._verdicts)

    def _pairs(self) -> list[tuple[Reference, Reference, str]]:
        return [(near.first, near.second, near.reason) for near in self.near_matches]

    def __repr__(self) -> str:
        counts = f"sizes={self._sizes}, found={self._found}"
        return f"<Matched {list(self.names)}: {counts}, near_matches={len(self.near_matches)}>"


def _of_several(histories: Histories | None) -> Histories:
    if histories is None:
        raise ValueError(
            "a single list has no overlap from which to estimate, and so no histories. Pass the Matched to "
            "report, or give its random_sample to guarantee."
        )
    return histories
