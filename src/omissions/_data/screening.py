"""A screening in progress, as a file recorded it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._data.inputs import Input
from omissions._data.records import Reference
from omissions._public import public


@public
@dataclass(frozen=True, eq=False, repr=False)
class Screening:
    """What `read_screening` found in a file. Pass it to `report`, or its first two members to `stopping`.

    Attributes
    ----------
    labels : array
        1 for each relevant record and 0 for each other, in the order read.
    records : int
        The number of records in all, read or not.
    name : str
        The file.
    format : str
        What it was found to be.
    notes : tuple of str
        What the reader had to assume.
    """

    labels: NDArray[np.int8]
    records: int
    name: str = ""
    format: str = ""
    notes: tuple[str, ...] = ()
    # The unread records that the file names, which may not be all.
    _rest: tuple[Reference, ...] = ()
    _inputs: tuple[Input, ...] = ()
    _options: dict[str, Any] = field(default_factory=dict)

    @property
    def _names_the_rest(self) -> bool:
        named = sum(any((each.title, each.identifier, each.doi, each.pmid)) for each in self._rest)
        return len(self._rest) == self.records - len(self.labels) and 2 * named >= len(self._rest)

    def _rest_or_error(self) -> tuple[Reference, ...]:
        if not self._names_the_rest:
            raise ValueError(
                f"{self.name} does not give the titles of all the unread records, so no sheet can be drawn "
                "from them. Export every record, with those that are unread."
            )
        return self._rest

    def __repr__(self) -> str:
        read = f"{len(self.labels):,} of {self.records:,} records read"
        return f"<Screening {self.name!r}: {read}, {self.labels.sum():,} relevant>"
