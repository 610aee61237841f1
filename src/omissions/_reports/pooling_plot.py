"""Each stratum's total, estimated alone and pooled with the others."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._reports import answers, figures, forest
from omissions._reports.document import Picture
from omissions._reports.wording import counted, stated_percent, whole
from omissions._results.fit import Fit

_HEIGHT = 4.6
# More dots would hide each other, and swell a page.
_MOST_DOTS = 2000


def pooling_picture(names: Sequence[str], alone: Fit, pooled: Fit, level: float) -> list[Picture]:
    """The fits are of the same strata, along one axis. Only a few strata are named, and get intervals."""
    found = np.asarray(pooled.found)
    usable = np.flatnonzero(~np.isnan(found))
    if not len(usable):
        return []
    if len(found) <= forest.MOST_STRATA:
        both = zip(_answers("Alone", alone, level), _answers("Pooled", pooled, level), strict=True)
        strata = [answers.Stratum(name, pair) for name, pair in zip(names, both, strict=True)]
        caption = f"The total of each stratum alone and pooled, with its {stated_percent(level)} intervals."
        draw = partial(forest.plot_strata, [strata[place] for place in usable])
        return [Picture(caption, forest.height(1.3 * len(usable) + 1), draw)]
    # Evenly spaced by size, so that the smallest and the largest are both drawn.
    ranks = np.linspace(0, len(usable) - 1, min(len(usable), _MOST_DOTS)).round().astype(np.intp)
    shown = usable[np.argsort(found[usable], kind="stable")][ranks]
    totals = np.array([alone.total[shown], pooled.total[shown]])
    caption = "The total of each stratum alone and pooled, against the number found there."
    if len(shown) < len(usable):
        caption += f" It shows {len(shown):,} of the {len(usable):,} strata."
    if lacking := int(np.count_nonzero(~np.isfinite(totals[0]))):
        caption += f" There is no estimate alone for {counted(lacking, 'stratum', 'strata')} of those shown."
    return [Picture(caption, _HEIGHT, partial(_plot_dots, found[shown], totals))]


def _answers(name: str, fit: Fit, level: float) -> list[answers.Answer]:
    rows = zip(fit.found, fit.missed, *fit.interval(level), strict=True)
    return [
        answers.Answer(found, name, missed=missed, low=low, high=high) for found, missed, low, high in rows
    ]


def _plot_dots(found: Floats, totals: Floats, ax: Any = None) -> Any:
    ax = figures.axes(ax, _HEIGHT)
    ax.plot(
        found, totals[0], "o", color=figures.ORANGE, markersize=4, fillstyle="none", alpha=0.6, label="Alone"
    )
    ax.plot(found, totals[1], "s", color=figures.BLUE, markersize=3, alpha=0.6, label="Pooled")
    for scale, axis in ((ax.set_xscale, ax.xaxis), (ax.set_yscale, ax.yaxis)):
        # Linear below 1, so that a stratum in which nothing was found has a place.
        scale("symlog", linthresh=1, linscale=0.3, subs=range(2, 10))
        axis.set_major_formatter(lambda x, _: f"{x:.0e}" if x > 1e6 else whole(x))
    ax.set(xlabel="Found (log scale)", ylabel="Total (log scale)")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    ax.spines[["top", "right"]].set_visible(False)
    return ax
