"""The finds of a screening against the records read, and how many there will be by the end."""

from typing import Any

import numpy as np

from omissions._models.stopping.rule import Stopping
from omissions._reports import figures
from omissions._reports.wording import span, stated_percent, whole
from omissions._results.posterior import Posterior

HEIGHT = 3.6


def draw(rule: Stopping, posterior: Posterior, ax: Any = None) -> Any:
    ax = figures.axes(ax, HEIGHT)
    steps = np.concatenate([[0], rule._relevant_at + 1, [rule.read]])
    finds = np.append(np.arange(rule.found + 1), rule.found)
    ax.step(
        steps,
        finds,
        where="post",
        color=figures.BLUE,
        linewidth=2,
        label=f"Found so far: {whole(rule.found)}",
    )
    middle, (low, high) = posterior.total.median(), posterior.total.interval(rule.level)
    if rule.read < rule.records:
        ends = [rule.read, rule.records]
        ax.fill_between(
            ends, [rule.found, low], [rule.found, high], color=figures.ORANGE, alpha=0.2, linewidth=0
        )
        label = f"By the end: about {whole(middle)}, {stated_percent(rule.level)} interval {span(low, high)}"
        ax.plot(ends, [rule.found, middle], color=figures.ORANGE, linestyle="--", label=label)
    ax.set(
        xlim=(0, rule.records),
        ylim=(0, 1.08 * max(high, 1)),
        xlabel="Records read",
        ylabel="Relevant records",
    )
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_major_locator().set_params(integer=True)
        axis.set_major_formatter("{x:,.0f}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0)
    return ax
