"""What a report is about: the counts, and where they came from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from omissions._data.data import Data
from omissions._data.frequencies import Frequencies
from omissions._data.histories import Histories
from omissions._data.inputs import Input, checksum
from omissions._data.occasions import Occasions
from omissions._data.removals import Passes
from omissions._data.tables import Tables
from omissions._files.source import Source
from omissions._matching.names import in_a_paper
from omissions._models.classical import chapman
from omissions._reports.terms import Terms
from omissions._results.note import Note

if TYPE_CHECKING:
    from omissions._matching.matched import Matched


@dataclass(frozen=True)
class Study:
    """Any kind of data, as a report tells of it. The counts here are sums over the strata.

    Attributes
    ----------
    data : Data or None
        One table, or one along a single axis for each of the `strata`. A single search has none.
    names, sizes
        Each list, occasion or pass, and what it found. Frequencies have none.
    columns : dict
        What else is known of each of those, by its heading.
    repeats : int or None
        The finds beyond each item's first, if the lists can find an item again.
    patterns : Histories or None
        Who found what, if that is known.
    description, notes, columns_left_out
        How a file was read, and what its reader assumed and passed over.
    """

    data: Data | None
    found: int
    terms: Terms
    names: tuple[str, ...] = ()
    sizes: tuple[int, ...] = ()
    columns: dict[str, tuple[int, ...]] = field(default_factory=dict)
    repeats: int | None = None
    patterns: Histories | None = None
    strata: tuple[str, ...] = ()
    from_counts: bool = False
    matched: "Matched | None" = None
    description: str = ""
    notes: tuple[Note, ...] = ()
    columns_left_out: tuple[str, ...] = ()
    inputs: tuple[Input, ...] = ()

    @property
    def lists(self) -> int:
        return len(self.names)

    @property
    def labels(self) -> tuple[str, ...]:
        """The `names` as a paper would give them."""
        return self.names if self.patterns is None else self.patterns.names

    @property
    def screening(self) -> bool:
        return self.matched is not None and self.matched.screening

    @property
    def agrees_perfectly(self) -> bool:
        return bool(self.repeats) and min(self.sizes) == self.found

    @property
    def is_benchmark(self) -> bool:
        """Whether one search is measured against known items, which need not be all that it found."""
        return self.data is None and self.matched is not None and self.matched.relevant is not None

    @property
    def lacks_final_list(self) -> bool:
        """Whether the lists are raw exports, most of whose records are irrelevant."""
        matched = self.matched
        return matched is not None and matched._cited and not matched.screening and matched.relevant is None

    @property
    def unique(self) -> tuple[int, ...] | None:
        """For each list, the items that it alone found."""
        if self.patterns is None:
            return self.sizes if self.data is None else None
        keys = (("0" * place + "1").ljust(self.lists, "0") for place in range(self.lists))
        return tuple(self.patterns.counts.get(key, 0) for key in keys)


def of_counts(n_a: Any, n_b: Any, n_ab: Any) -> Study:
    if any(np.ndim(count) for count in (n_a, n_b, n_ab)):
        raise TypeError("a report takes three single counts; for arrays, use posterior(...).summary()")
    # The cheapest call that checks counts, and names the rule that they break.
    if math.isnan(chapman(n_a, n_b, n_ab).total):
        raise ValueError("a report needs all three counts, and one is missing")
    n_a, n_b, n_ab = float(n_a), float(n_b), float(n_ab)
    study = of_data(Histories({"10": n_a - n_ab, "01": n_b - n_ab, "11": n_ab}))
    return replace(study, from_counts=True, terms=Terms(sources="searches"))


def of_one_search(found: Any) -> Study:
    if np.ndim(found) or not (0 <= found <= 1e15 and found % 1 == 0):
        raise ValueError(f"the number found must be one whole number from 0 to 1e15, not {found!r}")
    return Study(None, int(found), Terms(sources="searches"), ("A",), (int(found),), from_counts=True)


def of_matches(matched: "Matched", inputs: Iterable[Input] | None = None) -> Study:
    """`inputs` are for lists that are not on the disk under their names, such as uploads."""
    several = len(matched.names) > 1
    study = of_data(matched.histories) if several else of_one_search(matched._found)
    if matched.screening:
        terms = Terms("studies" if matched._cited else "items", "reviewers")
    elif matched._cited:
        items = "records" if matched.relevant is None else "studies"
        terms = Terms(items, "databases" if several else "searches")
    else:
        terms = Terms("cases", "registries") if matched._people else study.terms
    if several and not matched.screening:
        # Pictures and prose have no room for paths.
        labels = in_a_paper(matched.histories.names, matched._cited)
        study = replace(study, patterns=Histories(matched.histories.counts, labels))
    inputs = matched._inputs if inputs is None else tuple(inputs)
    told: dict[str, Any] = {"names": matched.names, "notes": matched.notes, "inputs": inputs}
    return replace(study, terms=terms, from_counts=False, matched=matched, **told)


def of_data(data: Data) -> Study:
    """If the counts are arrays, each position is a stratum. By default their labels name the strata."""
    if np.isnan(np.asarray(found := data.found, np.float64)).any():
        raise ValueError("a report needs every count, and one is missing")
    if not np.size(found):
        raise ValueError("a report needs at least one stratum, and the counts are empty")
    told = data._provenance
    study = _counted(data._flattened(), int(np.asarray(found).sum()))
    return replace(
        study,
        terms=study.terms.of(told.items),
        strata=tuple(data.strata or _labels(found)) if np.ndim(found) else (),
        description=": ".join([*(each.name for each in told.inputs[:1]), told.description])
        if told.description
        else "",
        notes=tuple(Note("reading", notice) for notice in told.notices),
        columns_left_out=told.columns_left_out,
        inputs=told.inputs,
    )


def _counted(data: Data, found: int) -> Study:
    """All that a report needs to know of each kind of data."""
    match checked := data._checked("raise"):
        case Tables():
            assert isinstance(data, Histories)
            sizes, shape = _sums(checked.sizes()), checked.shape
            sums = {key: np.broadcast_to(count, shape).sum() for key, count in data.counts.items()}
            patterns = Histories(sums, data.names) if shape else data
            return Study(data, found, Terms(), data.names, sizes, {}, sum(sizes) - found, patterns)
        case Occasions():
            sizes, terms = _sums(checked.sizes()), Terms("animals", "occasions")
            columns = {"Recaptured": _sums(checked.recaptured), "Marked before": _sums(checked.marked)}
            return Study(data, found, terms, checked.names, sizes, columns, sum(sizes) - found)
        case Passes():
            names = tuple(map(str, range(1, checked.lists + 1)))
            return Study(data, found, Terms(sources="passes"), names, _sums(checked.catches))
    assert isinstance(data, Frequencies)
    return Study(data, found, Terms(sources="observations"))


def _sums(values: Any) -> tuple[int, ...]:
    """For each list, which lie along the last axis, its sum over the strata."""
    return tuple(map(int, np.reshape(values, (-1, values.shape[-1])).sum(axis=0)))


def input_of(source: Source) -> Input:
    source.stream.seek(0)
    return Input(source.name, checksum(source.stream))


def _labels(found: Any) -> Sequence[str]:
    if hasattr(found, "dims"):
        found = found.to_series()
    labels = found.index if hasattr(found, "iloc") and found.ndim == 1 else np.ndindex(np.shape(found))
    return [", ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in labels]
