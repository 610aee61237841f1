"""The results of several models for the same data."""

import importlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from omissions._extras import require
from omissions._public import public
from omissions._results.fit import Fit
from omissions._results.note import Note

_FIGURES = ("missed", "total", "total_low", "total_high", "held", "aic")


class Row(NamedTuple):
    """One model's answer. A figure that it lacks is NaN, and `fit` is None if the model failed."""

    name: str
    title: str
    model: Any
    fit: Fit | None
    notes: tuple[Note, ...]
    held: float = math.nan
    missed: float = math.nan
    total: float = math.nan
    total_low: float = math.nan
    total_high: float = math.nan
    aic: float = math.nan
    # The typical ratio of the ends of the intervals that `held` counts.
    width: float = math.nan

    def record(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in _FIGURES}
        return {"model": self.name, **figures, "note": " ".join(self.notes)}


@public
@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What each of several models says of the total. `compare` makes one.

    Attributes
    ----------
    found : float
        The number of different items found.
    level : float
        The probability of each interval.
    """

    found: float
    level: float
    _rows: tuple[Row, ...]

    @property
    def fits(self) -> dict[str, Fit | None]:
        """Each model's `Fit` by its name, or None for a model that failed."""
        return {row.name: row.fit for row in self._rows}

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each model.

        `held` is the share of real cases with a known total in which the model's interval held it. It is
        NaN if that was not measured. `note` says why a figure is missing or doubtful.
        """
        pandas = require("pandas", "Comparison.to_frame")
        return pandas.DataFrame([row.record() for row in self._rows]).set_index("model")

    def plot(self, ax: Any = None) -> Any:
        """Draw each model's estimate and interval as a forest plot, and return the Axes."""
        return _view("forest").plot_forest(self, ax)

    def __iter__(self) -> Iterator[str]:
        return (row.name for row in self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return str(_view("text").as_text([_view("model_sections").models(self)]))

    def _repr_html_(self) -> str:
        return str(_view("html").fragment([_view("model_sections").models(self)]))


def _view(name: str) -> Any:
    # A call up the layers, made only on use: a result does not know how it is worded or drawn.
    return importlib.import_module(f"omissions._reports.{name}")
