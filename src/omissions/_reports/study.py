"""What a report is about: the counts, and where they came from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

import omissions as om
from omissions._data.histories import Histories
from omissions._data.inputs import Input, checksum
from omissions._files.source import Source
from omissions._results.note import Note

if TYPE_CHECKING:
    from omissions import Matched


@dataclass(frozen=True)
class Study:
    """`histories` is one table, or has a position along one axis for each of the `strata`.

    `description` says how a file of histories was read, and `notes` what any reader assumed.
    """

    histories: Histories
    from_counts: bool = False
    matched: "Matched | None" = None
    strata: tuple[str, ...] = ()
    description: str = ""
    notes: tuple[Note, ...] = ()
    inputs: tuple[Input, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.histories.names if self.matched is None else self.matched.names

    @property
    def has_patterns(self) -> bool:
        """Whether it is known who found what. A Schnabel table does not say."""
        return self.histories._has_patterns

    @cached_property
    def pooled(self) -> Histories:
        """One table for all the strata."""
        if not self.strata:
            return self.histories
        shape = len(self.strata)
        sums = {key: np.broadcast_to(count, shape).sum() for key, count in self.histories.counts.items()}
        return Histories(sums, self.histories.names)

    @property
    def unique(self) -> tuple[int, ...] | None:
        """For each list, the items that it alone found."""
        if not self.has_patterns:
            return None
        counts, lists = self.pooled.counts, len(self.names)
        return tuple(counts.get(("0" * place + "1").ljust(lists, "0"), 0) for place in range(lists))


def of_counts(n_a: Any, n_b: Any, n_ab: Any) -> Study:
    if any(np.ndim(count) for count in (n_a, n_b, n_ab)):
        raise TypeError("a report takes three single counts; for arrays, use posterior(...).summary()")
    # The cheapest call that checks counts, and names the rule that they break.
    if math.isnan(om.chapman(n_a, n_b, n_ab).total):
        raise ValueError("a report needs all three counts, and one is missing")
    n_a, n_b, n_ab = float(n_a), float(n_b), float(n_ab)
    return Study(Histories({"10": n_a - n_ab, "01": n_b - n_ab, "11": n_ab}), from_counts=True)


def of_matches(matched: "Matched", inputs: Iterable[Input] | None = None) -> Study:
    """`inputs` are for lists that are not on the disk under their names, such as uploads."""
    inputs = matched._inputs if inputs is None else tuple(inputs)
    return Study(matched.histories, matched=matched, notes=matched.notes, inputs=inputs)


def of_histories(histories: Histories, strata: Sequence[str] = ()) -> Study:
    """If the counts are arrays, each position is a stratum. By default their labels name the strata."""
    if np.isnan(np.asarray(found := histories.found, np.float64)).any():
        raise ValueError("a report needs every count, and one is missing")
    if not np.size(found):
        raise ValueError("a report needs at least one stratum, and the counts are empty")
    if not np.ndim(found):
        return Study(histories, inputs=histories._provenance.inputs)
    names = tuple(strata or histories.strata or _labels(found))
    return Study(histories._flattened(), strata=names, inputs=histories._provenance.inputs)


def of_data(data: Any) -> Study:
    told = data._provenance
    notes = tuple(Note("reading", notice) for notice in told.notices)
    return replace(of_histories(data), description=told.description, notes=notes)


def of_source(source: Source, file: Any) -> Study:
    """The study that `read_file` found in a source of histories, which must still be open."""
    return replace(
        of_histories(file.histories, file.strata or ()),
        description=f"{source.name}: {file.description}",
        notes=tuple(Note("reading", notice) for notice in source.notices),
        inputs=(input_of(source),),
    )


def input_of(source: Source) -> Input:
    source.stream.seek(0)
    return Input(source.name, checksum(source.stream))


def _labels(found: Any) -> list[str]:
    if hasattr(found, "dims"):
        found = found.to_series()
    labels = found.index if hasattr(found, "iloc") and found.ndim == 1 else np.ndindex(np.shape(found))
    return [", ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in labels]
