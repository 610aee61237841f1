"""The base of the priors and of `Detection`: frozen values whose fields may be arrays."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from omissions._columns import as_parameter
from omissions._display import short


@dataclass(frozen=True, eq=False, repr=False)
class Parameters:
    def _check(self, name: str, low: float, high: float) -> None:
        """Replace a field by a checked copy."""
        value = as_parameter(getattr(self, name), f"{type(self).__name__}'s {name}", low, high)
        object.__setattr__(self, name, value)

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parameters) or type(other) is not type(self):
            return NotImplemented
        return all(map(np.array_equal, self._fields().values(), other._fields().values()))

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={short(value, digits=15)}" for name, value in self._fields().items())
        return f"{type(self).__name__}({listed})"
