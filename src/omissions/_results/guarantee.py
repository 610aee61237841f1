"""An exact bound as a result."""

from dataclasses import dataclass

from omissions._arrays.coercion import Values
from omissions._arrays.display import as_html, describe
from omissions._public import public


@public
@dataclass(frozen=True, repr=False)
class Guarantee:
    """What a check shows by itself. `guarantee` makes one.

    Attributes
    ----------
    missed : int or array
        The searches missed at most so many, counting any that the check turned up. It may be infinite.
    recall : float or array
        They found at least this share of all the items.
    """

    missed: Values
    recall: Values

    def __repr__(self) -> str:
        return describe("Guarantee", vars(self))

    def _repr_html_(self) -> str:
        return as_html("Guarantee", vars(self))
