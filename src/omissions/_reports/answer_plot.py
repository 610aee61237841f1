"""The picture of a report's answers: their distributions of the number missed, on one axis."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from omissions._reports import figures
from omissions._reports.answers import Answer
from omissions._reports.plots import AXIS_LIMIT, count_axis
from omissions._reports.wording import estimated, span, stated_percent

# Probability that may be left out of the picture on each side.
_TAIL = 0.003
_BINS = 240
# If the picture reaches this many times the smaller median, a linear axis would crush that against zero.
_LOG_AXIS_FROM = 12
# The share of its row that a curve fills. The rest is for its label.
_PEAK = 0.72
_LEAST_BARS = 5


def height(answers: int) -> float:
    return 0.9 + 1.2 * answers


def plot_answers(answers: Mapping[str, Answer], level: float, ax: Any = None) -> Any:
    ax = figures.axes(ax, height(len(answers)))
    drawn = {name: each.posterior.missed for name, each in answers.items() if each.posterior and each.exists}
    cuts, log = _bins(list(drawn.values()), level)
    edges = cuts + 0.5
    for row, (name, answer) in enumerate(answers.items()):
        is_superseded = any(answer is each.before or answer is each.realistic for each in answers.values())
        colour = figures.GREY if is_superseded else figures.colour_of(answer.name)
        base, label = -row, f"{name}: {'no distribution to draw' if answer.exists else 'no estimate'}"
        if name in drawn:
            # Differences of the cdf keep a spike that samples of the pmf would step over.
            heights = np.diff(drawn[name].cdf(cuts)) / np.diff(np.log1p(edges) if log else edges)
            tops = base + _PEAK * heights / (heights.max() or 1)
            low, high = answer.missed_interval
            for ends, alpha in ((edges, 0.2), (np.clip(edges, low - 0.5, high + 0.5), 0.5)):
                ax.stairs(tops, ends, baseline=base, fill=True, color=colour, alpha=alpha, linewidth=0)
            if answer.missed <= edges[-1]:
                top = tops[max(np.searchsorted(edges, answer.missed) - 1, 0)]
                ax.plot([answer.missed] * 2, [base, top], color=colour, linewidth=2, solid_capstyle="butt")
            figure = estimated(answer.missed, answer.is_median)
            label = f"{name}: {figure} missed, {stated_percent(level)} interval {span(low, high)}"
        ax.axhline(base, color=figures.PALE, linewidth=1, zorder=0)
        ax.text(0, base + 0.8, label, color=figures.GREY, weight="bold", transform=ax.get_yaxis_transform())
    ax.set_xlim(edges[0], edges[-1])
    count_axis(ax, log, "Number missed")
    ax.set(ylim=(1 - len(answers), 1), yticks=[])
    ax.spines[["left", "top", "right"]].set_visible(False)
    return ax


def _bins(distributions: list[Any], level: float) -> tuple[Any, bool]:
    """Bin i holds the whole numbers above `cuts[i]` up to `cuts[i + 1]`."""
    tail = min(_TAIL, (1 - level) / 2)
    first = min([AXIS_LIMIT / 10, *(each.ppf(tail) for each in distributions)]) if distributions else 0
    step = max(1, first * 1e-12)
    last = min(max([first + _LEAST_BARS * step, *(each.isf(tail) for each in distributions)]), AXIS_LIMIT)
    log = last > _LOG_AXIS_FROM * (min([math.inf, *(each.median() for each in distributions)]) + 1)
    spaced = np.geomspace(first + 1, last + 2, _BINS) - 2 if log else np.linspace(first - step, last, _BINS)
    return np.unique(np.round(spaced)), bool(log)
