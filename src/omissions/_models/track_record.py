"""How each model's interval fared in real studies whose total is known, and to which nothing was fitted.

`make calibration` measures the figures.
"""

import functools
import json
from importlib.resources import files
from typing import Any, NamedTuple


class TrackRecord(NamedTuple):
    """The share of intervals that held the total, the typical ratio of their ends, and the studies in all."""

    held: float
    width: float
    studies: int


@functools.cache
def _measured() -> dict[str, Any]:
    return dict(json.loads(files(__package__).joinpath("track_record.json").read_text(encoding="utf-8")))


def unseen(model_name: str, lists: int, level: float = 0.95) -> TrackRecord | None:
    """For cases with two lists, or with more. None if it was not measured."""
    by_level = _measured()["models"].get(model_name, {}).get("two" if lists == 2 else "more", {})
    if (figures := by_level.get(f"{level:g}")) is None:
        return None
    return TrackRecord(figures["held"], figures["width"], _measured()["studies"])
