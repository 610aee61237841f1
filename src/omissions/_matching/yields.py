"""What each database gave to a review, in the figures that librarians publish."""

from collections.abc import Sequence
from typing import NamedTuple

from omissions._matching.counting import Finds
from omissions._matching.screening import Search


class Yield(NamedTuple):
    """`records` is the number exported, and `distinct` what is left without the list's own duplicates.

    `included` counts its items that are in the final list, and `alone` those of them that no other list has.
    `relevant` is the number of items in the final list.
    """

    name: str
    records: int
    distinct: int
    included: int
    alone: int
    relevant: int

    @property
    def recall(self) -> float:
        return self.included / self.relevant

    @property
    def precision(self) -> float:
        return self.included / self.distinct

    @property
    def needed_to_read(self) -> float | None:
        """The records read for each that was included. None if none was."""
        return self.distinct / self.included if self.included else None


def yields(searches: Sequence[Search], item: Sequence[int], finds: Finds) -> tuple[Yield, ...]:
    """A row for each search. Without a final list there is nothing to measure them by."""
    if finds.relevant is None:
        return ()
    return tuple(
        Yield(
            search.name,
            len(search.found),
            len({item[number] for number in search.found}),
            len(found),
            alone,
            len(finds.relevant),
        )
        for search, found, alone in zip(searches, finds.found, finds.unique, strict=True)
    )
