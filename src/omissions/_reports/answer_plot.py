"""The picture of a report's answers: their distributions of the number missed, on one axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omissions._reports import figures
from omissions._reports.answers import Answer
from omissions._reports.plots import bins, count_axis, densities
from omissions._reports.wording import estimated, span, stated_percent

# The share of its row that a curve fills. The rest is for its label.
_PEAK = 0.72


def height(answers: int) -> float:
    return 0.9 + 1.2 * answers


def plot_answers(answers: Mapping[str, Answer], level: float, ax: Any = None) -> Any:
    ax = figures.axes(ax, height(len(answers)))
    drawn = {name: each.posterior.missed for name, each in answers.items() if each.posterior and each.exists}
    cuts, log = bins(list(drawn.values()), level)
    edges = cuts + 0.5
    for row, (name, answer) in enumerate(answers.items()):
        is_superseded = any(answer is each.before or answer is each.realistic for each in answers.values())
        colour = figures.GREY if is_superseded else figures.colour_of(answer.name)
        base, label = -row, f"{name}: {'no distribution to draw' if answer.exists else 'no estimate'}"
        if name in drawn:
            heights = densities(drawn[name], cuts, log)
            tops = base + _PEAK * heights / (heights.max() or 1)
            low, high = answer.missed_interval
            for ends, alpha in ((edges, 0.2), (np.clip(edges, low - 0.5, high + 0.5), 0.5)):
                ax.stairs(tops, ends, baseline=base, fill=True, color=colour, alpha=alpha, linewidth=0)
            if answer.missed <= edges[-1]:
                top = tops[max(int(np.searchsorted(edges, answer.missed)) - 1, 0)]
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
