"""The number of different items found, against the effort."""

from typing import Any

import numpy as np

from omissions._arrays.coercion import as_level
from omissions._reports import figures
from omissions._reports.plots import count_axis
from omissions._reports.wording import stated_percent, whole
from omissions._results.extrapolation import Extrapolation

HEIGHT = 4.4
# Enough to look smooth. With less effort than this, each whole number gets its own.
_POINTS = 200
# More marks than this would hide the curve.
_MOST_MARKS = 20


def plot_curve(extrapolation: Extrapolation, ax: Any = None, level: float = 0.95) -> Any:
    asked = extrapolation._forecast
    if asked.seen.size != 1:
        raise ValueError(f"a curve is drawn for one table, and these are {asked.seen.size:,}")
    if not asked.seen.item() > 0:
        raise ValueError("nothing was found, or a count is missing, so there is no curve to draw")
    spent, seen, levels = asked.spent.item(), asked.seen.item(), as_level(level)
    efforts, founds = (np.ravel(each) for each in np.broadcast_arrays(asked.effort, asked.found))
    marked = np.isfinite(efforts) & (efforts != spent)
    last = np.max(efforts[marked], initial=2 * spent if np.isinf(efforts).any() else spent)
    grid = np.union1d(np.floor(np.linspace(0, last, _POINTS)), [min(1, last), spent, last])
    curve = extrapolation._curve(grid)
    found, (low, high) = curve.found.ravel(), map(np.ravel, curve.interval(levels))

    ax = figures.axes(ax, HEIGHT)
    ax.fill_between(
        grid, low, high, color=figures.PALE, linewidth=0, label=f"{stated_percent(level)} interval"
    )
    ax.plot(grid[grid <= spent], found[grid <= spent], color=figures.BLUE, label="With less effort")
    if last > spent:
        ax.plot(grid[grid >= spent], found[grid >= spent], "--", color=figures.BLUE, label="With more")
    ax.plot(spent, seen, "o", color=figures.ORANGE, zorder=3, label=f"So far: {whole(seen)}")
    if marked.sum() <= _MOST_MARKS:
        ax.plot(efforts[marked], founds[marked], "o", color=figures.BLUE, markersize=4)
    ax.set_xlim(0, 1.02 * last)
    # A wild upper end must not crush the curve.
    ax.set_ylim(0, 1.05 * min(high.max(), 3 * found.max()))
    count_axis(ax, False, extrapolation._unit)
    ax.set_ylabel("Different items found")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower right", frameon=False)
    return ax
