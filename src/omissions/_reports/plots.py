"""Pictures of a posterior. matplotlib is imported on use."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from omissions._extras import require
from omissions._models.classical import chapman, lincoln_petersen
from omissions._reports.figures import BLUE, ORANGE, WIDTH, axes
from omissions._reports.fonts import families_for
from omissions._reports.wording import amount, stated_percent, whole
from omissions._results.posterior import Posterior

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A page has far fewer lines of pixels than this, and matplotlib slows down.
MAX_ROWS = 10_000
# With more rows than this, labels would overlap or the figure outgrow a page.
_MAX_LABELLED_ROWS = 60
_MAX_LABEL_LENGTH = 40
# Probability that may be left out of the picture on each side.
_TAIL = 0.002
# Enough bins to look smooth; below this, each whole number gets its own.
_BINS = 300
# Few enough bins to draw as separate bars.
_MAX_BARS = 60
# If the picture reaches this many times the median, a linear axis would crush the bulk against zero.
_LOG_AXIS_FROM = 12
# Quantiles of the heaviest tails overflow; the axis stops here.
AXIS_LIMIT = 1e100
# From here on whole numbers are too long for ticks, and an axis shows a scale or an offset.
_LONG_TICKS_FROM = 1e9
# Even a certain answer gets this many bars' room.
_MIN_BARS = 5
# The narrowest relative width that a float64 axis can divide into bins.
_RESOLUTION = 1e-12
# Two legend entries of this many characters fit side by side.
_MAX_PAIRED_ENTRY = 40

_GREEN, _PALE, _FILL = "#009E73", "#C9D3DB", "#7DB9DE"


def plot_posterior(
    posterior: Posterior,
    ax: "Axes | None" = None,
    *,
    level: float = 0.95,
    labels: Sequence[object] | None = None,
) -> "Axes":
    """Draw the number missed: its distribution for one set of counts, or one interval per row.

    Parameters
    ----------
    posterior : Posterior
    ax : matplotlib Axes, optional
        Where to draw; by default, a new pyplot figure.
    level : float
        Probability of the interval.
    labels : sequence, optional
        A name for each row, drawn literally. By default, its index.

    Returns
    -------
    matplotlib Axes
    """
    shape = np.shape(posterior.found)
    rows = math.prod(shape)
    if not 0 < level < 1:
        raise ValueError(f"level must be between 0 and 1, not {level}")
    if not 0 < rows <= MAX_ROWS:
        raise ValueError(f"a picture takes 1 to {MAX_ROWS:,} rows, not {rows:,}")
    if labels is not None and len(labels) != rows:
        raise ValueError(f"there are {len(labels)} labels for {rows} rows")
    if ax is None:
        ax = axes(None, figure_size(posterior)[1])
    if shape:
        _draw_rows(ax, posterior, level, labels)
    else:
        _draw_distribution(ax, posterior, level)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def figure_size(posterior: Posterior) -> tuple[float, float]:
    """Width and height in inches that suit this posterior."""
    rows = np.size(posterior.found)
    if np.ndim(posterior.found) == 0:
        return WIDTH, 4.4
    return WIDTH, (1.6 + 0.26 * rows if rows <= _MAX_LABELLED_ROWS else 8)


def _draw_distribution(ax: "Axes", posterior: Posterior, level: float) -> None:
    missed = posterior.missed
    low, high = missed.interval(level)
    if math.isnan(low):
        message = "No estimate: these counts and this prior give no posterior"
        ax.text(0.5, 0.5, message, ha="center", transform=ax.transAxes)
        ax.set_axis_off()
        return
    cuts, log = bins([missed], level)
    edges, heights = cuts + 0.5, densities(missed, cuts, log)
    interval = f"{stated_percent(level)} interval: {whole(low)} to {whole(high)}"
    ax.stairs(heights, edges, fill=True, color=_PALE, linewidth=0)
    shaded = np.clip(edges, low - 0.5, high + 0.5)
    ax.stairs(heights, shaded, fill=True, color=_FILL, linewidth=0, label=interval)
    if len(heights) <= _MAX_BARS:
        ax.vlines(edges, 0, heights.max(), color=ax.get_facecolor(), linewidth=1)

    _mark_estimates(ax, posterior)
    count_axis(ax, log)
    ax.set_ylabel("Probability per tenfold step" if log else "Probability")
    ax.set_title(f"Found {whole(posterior.found)}. How many were missed?", loc="left")
    ax.set_ylim(0, 1.05 * heights.max() or 1)
    if ax.figure.figure.get_layout_engine() is None:
        # Nothing will make room outside the axes.
        ax.legend(loc="upper right", edgecolor="none")
        return
    # Below the axis's label, since a posterior can fill any corner.
    columns = 2 if len(interval) <= _MAX_PAIRED_ENTRY else 1
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.6, ncols=columns, frameon=False)


def bins(distributions: Sequence[Any], level: float) -> tuple[NDArray[np.float64], bool]:
    """Bin i has the whole numbers above `cuts[i]` up to `cuts[i + 1]`. The flag asks for a log axis."""
    tail = min(_TAIL, (1 - level) / 2)
    first = min(min((each.ppf(tail) for each in distributions), default=0), AXIS_LIMIT / 10)
    step = max(1, first * _RESOLUTION)
    last = min(max([first + (_MIN_BARS - 1) * step, *(each.isf(tail) for each in distributions)]), AXIS_LIMIT)
    median = min((each.median() for each in distributions), default=math.inf)
    log = bool(last > _LOG_AXIS_FROM * (median + 1) or last == AXIS_LIMIT)
    spaced = np.geomspace(first + 1, last + 2, _BINS) - 2 if log else np.linspace(first - step, last, _BINS)
    return np.unique(np.round(spaced)), log


def densities(distribution: Any, cuts: NDArray[np.float64], log: bool) -> NDArray[np.float64]:
    # Differences of the cdf keep a spike that samples of the pmf would step over.
    return np.asarray(np.diff(distribution.cdf(cuts)) / np.diff(np.log10(cuts + 1.5) if log else cuts))


def _mark_estimates(ax: "Axes", posterior: Posterior) -> None:
    mean = posterior.missed.mean()
    if math.isfinite(mean):
        marks = [(f"Posterior mean: {amount(mean)}", mean)]
    else:
        median = posterior.missed.median()
        marks = [(f"Posterior median: {whole(median)}", median)]
    marks += [(f"{name}: {amount(value)}", value) for name, value in _classical(posterior).items()]
    for (text, value), colour, dashes in zip(marks, (BLUE, ORANGE, _GREEN), ("-", "--", ":"), strict=False):
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1.8, "label": text}
        if value <= AXIS_LIMIT:
            ax.axvline(value, **style)
        elif math.isfinite(value):
            ax.plot([], [], **style)


def _draw_rows(ax: "Axes", posterior: Posterior, level: float, labels: Sequence[object] | None) -> None:
    low, high = (np.minimum(_flat(end), AXIS_LIMIT) for end in posterior.missed.interval(level))
    median = np.minimum(_flat(posterior.missed.median()), AXIS_LIMIT)
    rows = np.arange(len(median))
    labelled = len(rows) <= _MAX_LABELLED_ROWS
    weight = 1 if labelled else 0.3

    ax.hlines(rows, low, high, color=_FILL, linewidth=4 * weight, label=f"{stated_percent(level)} interval")
    ax.plot(median, rows, "o", color=BLUE, markersize=6 * weight, label="Median")
    if labelled:
        marks = zip(_classical(posterior).items(), (ORANGE, _GREEN), "x|", strict=False)
        for (name, values), colour, marker in marks:
            ax.plot(_flat(values), rows, marker, color=colour, markersize=7, markeredgewidth=1.5, label=name)
        if labels is None:
            labels = [", ".join(map(str, index)) for index in np.ndindex(np.shape(posterior.found))]
        texts = list(map(_printable, labels))
        fonts = families_for("".join(texts))
        ax.set_yticks(rows, texts, parse_math=False, usetex=False, fontfamily=fonts)
        for row in rows[np.isnan(median)]:
            ax.text(0.01, row, "no estimate", color="grey", va="center", transform=ax.get_yaxis_transform())
    else:
        ax.set_ylabel("Row")

    known = ~np.isnan(median)
    count_axis(ax, bool(known.any() and high[known].max() > _LOG_AXIS_FROM * (median[known].min() + 1)))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, columnspacing=1, handlelength=1
    )


def _classical(posterior: Posterior) -> dict[str, Any]:
    if not posterior._engine.counts.paired:
        return {}
    counts = posterior.counts
    return {
        "Chapman": chapman(*counts, invalid="nan").missed,
        "Lincoln-Petersen": lincoln_petersen(*counts, invalid="nan").missed,
    }


def count_axis(ax: "Axes", log: bool, label: str = "Number missed") -> None:
    """Label the horizontal axis. Its log scale is in 1 + the count, so that zero has a place."""
    ticker = require("matplotlib.ticker", "Drawing a posterior")
    if log:
        ax.set_xscale("function", functions=(lambda x: np.log1p(np.maximum(x, -0.9)), np.expm1))
        ax.autoscale_view()
        left, right = ax.get_xlim()
        powers = 10.0 ** np.arange(math.ceil(math.log10(right)))
        reach = right / (max(left, 0) + 1)
        steps = (1, 2, 5) if reach < 100 else (1, 3) if reach < 1000 else (1,)
        ticks = [tick for tick in (0, *np.outer(powers, steps).flat) if left <= tick <= right]
        ax.xaxis.set_major_locator(ticker.FixedLocator(ticks, nbins=7))
        ax.xaxis.set_major_formatter(lambda x, _: f"{x:.0e}" if x > 1e6 else whole(x))
    elif (right := abs(ax.get_xlim()[1])) < _LONG_TICKS_FROM:
        most = min(9, 55 // len(whole(right)))
        ax.xaxis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5], integer=True, min_n_ticks=1))
        ax.xaxis.set_major_formatter(lambda x, _: whole(x + 0.0))
    ax.set_xlabel(f"{label} (log scale)" if log else label)


def _flat(values: Any) -> NDArray[np.float64]:
    return np.asarray(values, dtype=np.float64).ravel()


def _printable(label: object) -> str:
    """One short line; control characters would corrupt an SVG file."""
    text = "".join(character if character.isprintable() else " " for character in str(label))
    return (
        text if len(text) <= _MAX_LABEL_LENGTH else text[: _MAX_LABEL_LENGTH - 1] + "\N{HORIZONTAL ELLIPSIS}"
    )
