"""Text views of results."""

from collections.abc import Mapping

import numpy as np


def short(value: object, digits: int = 6) -> str:
    """A number, or the ends of an array, on one line."""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 and digits <= 6 else f"{value:.{digits}g}"
    if not isinstance(value, np.ndarray):
        return repr(value)
    text = np.array2string(
        value,
        threshold=6,
        edgeitems=2,
        separator=", ",
        formatter={"float": lambda x: short(float(x), digits)},
    )
    return " ".join(text.split())


def describe(name: str, values: Mapping[str, object]) -> str:
    """`Name(field=value, ...)`, with a line to each field where they are arrays."""
    shown = {
        field: np.asarray(value) if hasattr(value, "__array__") and not hasattr(value, "dask") else value
        for field, value in values.items()
    }
    entries = [f"{field}={short(value)}" for field, value in shown.items()]
    shapes = [value.shape for value in shown.values() if isinstance(value, np.ndarray) and value.ndim]
    if not shapes:
        return f"{name}({', '.join(entries)})"
    return "".join([f"{name}(\n", *(f"    {entry},\n" for entry in [f"shape={shapes[0]}", *entries]), ")"])
