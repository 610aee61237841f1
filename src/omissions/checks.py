"""Evidence about the items that the searches missed, for `Posterior.given` and `guarantee`.

Parameters may be arrays that broadcast with the counts. "Missed" always means missed by the searches, so it
includes any items that a check turned up.

Examples
--------
>>> import omissions as om
>>> om.checks.Sample(size=20, found=19)
Sample(size=20, found=19)
"""

from dataclasses import dataclass

import numpy as np

from omissions._arrays.coercion import Values, common_shape
from omissions.priors import _Prior

__all__ = ["Limits", "Recheck", "Sample"]

# Up to here every whole number, and the sum of any two, is a double.
_LARGEST_COUNT = 4e15


class _Check(_Prior):
    def _check_count(self, name: str) -> None:
        self._check(name, 0, _LARGEST_COUNT)
        self._refuse(getattr(self, name) % 1 != 0, f"{name} must be a whole number")

    def _check_shapes(self) -> None:
        common_shape(map(np.asarray, self._fields().values()))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sample(_Check):
    """`size` items were drawn at random from all the items, and the searches had found `found` of them.

    The draw must be random by design, as when items are planted blind. Items that were already known are
    easier to find than the rest, so they are one more list and no `Sample`. A `size` of 0 says nothing.
    """

    size: Values
    found: Values

    def _validate(self) -> None:
        self._check_count("size")
        self._check_count("found")
        self._check_shapes()
        self._refuse(self.found > self.size, "found cannot exceed size")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Recheck(_Check):
    """`size` records were drawn at random from the `rest`, and `relevant` of them proved to be items.

    The `rest` are the records that were rejected or never read, and every missed item must be among them.
    `detection` is the chance that the rechecker recognises an item. 1 suits unread records or a stricter
    process, but someone who rereads rejected records tends to overlook what the searchers overlooked.
    """

    size: Values
    relevant: Values
    rest: Values
    detection: Values = 1.0

    def _validate(self) -> None:
        for name in ("size", "relevant", "rest"):
            self._check_count(name)
        self._check("detection", 0, 1)
        self._check_shapes()
        self._refuse(self.detection == 0, "detection must be above 0")
        self._refuse(self.relevant > self.size, "relevant cannot exceed size")
        self._refuse(self.size > self.rest, "size cannot exceed rest, from which the records were drawn")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Limits(_Check):
    """The number missed is at least `least` and at most `most`. None, or infinity, sets no upper limit."""

    least: Values = 0
    most: Values = None

    def _validate(self) -> None:
        self._check_count("least")
        if self.most is None:
            return
        self._check("most", 0, np.inf)
        self._check_shapes()
        self._refuse(np.floor(self.most) < self.most, "most must be a whole number")
        self._refuse((self.most > 1e50) & (self.most < np.inf), "most must be at most 1e50, or infinite")
        self._refuse(self.least > self.most, "least cannot exceed most")
