"""Forest plots: an estimate of the total and its interval, for each model or stratum."""

import math
from collections.abc import Sequence
from typing import Any

from omissions._reports import figures
from omissions._reports.answers import Stratum
from omissions._reports.plots import count_axis
from omissions._reports.wording import held_percent, stated_percent, times, whole
from omissions._results.comparison import Comparison

# With more, the picture would outgrow a page.
MOST_STRATA = 30
# Beyond this ratio of its ends, the axis is logarithmic.
_LOG_AXIS_FROM = 6
# One wild interval must not crush the rest, so the axis stops at this many times the typical upper end.
_REACH = 30


def height(rows: float) -> float:
    return 1.1 + 0.3 * rows


def plot_forest(comparison: Comparison, ax: Any = None) -> Any:
    rows = comparison._rows
    ax = figures.axes(ax, height(len(rows)))
    ends = _set_axis(ax, comparison.found, [row.total_high for row in rows] + [row.total for row in rows])
    for place, row in enumerate(rows):
        colour = {"calibrated": figures.BLUE, "independent": figures.ORANGE}.get(row.name, figures.GREY)
        _interval(ax, place, (row.total_low, row.total, row.total_high), colour, ends)
    ax.axvline(comparison.found, color=figures.GREY, linestyle=":", linewidth=1)
    level, found = stated_percent(comparison.level), whole(comparison.found)
    title = f"{level} intervals. The dotted line is the {found} found."
    ax.set_title(title, loc="left", fontsize="medium", color=figures.GREY)
    _name_rows(ax, [row.title for row in rows])
    record = {"Held": [held_percent(row.held) for row in rows], "Width": [times(row.width) for row in rows]}
    style = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points", "ha": "right"}
    for points, (heading, cells) in zip((36, 76), record.items(), strict=True):
        for y, text in [(-0.85, heading), *enumerate(cells)] if any(cells) else []:
            ax.annotate(text, (1, y), (points, 0), va="center", annotation_clip=False, **style)
    return ax


def strata_height(strata: int) -> float:
    return height(1.3 * strata + 1)


def plot_strata(strata: Sequence[Stratum], ax: Any = None) -> Any:
    """Each stratum has an answer from each of the same one or two models."""
    ax = figures.axes(ax, strata_height(len(strata)))
    every = [answer for stratum in strata for answer in stratum.answers]
    ends = _set_axis(ax, min(each.found for each in every), [each.high for each in every], reach=math.inf)
    by_model = list(zip(*(stratum.answers for stratum in strata), strict=True))
    for which, answers in enumerate(by_model):
        colour, marker = figures.colour_of(answers[0].name), "os"[which % 2]
        ax.plot([], [], marker=marker, color=colour, label=answers[0].label)
        shift = 0.34 * (which - (len(by_model) - 1) / 2)
        for place, answer in enumerate(answers):
            _interval(ax, place + shift, (answer.low, answer.total, answer.high), colour, ends, marker)
    _name_rows(ax, [stratum.name for stratum in strata])
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    return ax


def _set_axis(ax: Any, least: float, highs: list[float], reach: float = _REACH) -> tuple[float, float]:
    finite = sorted(high for high in highs if high < 1e100) or [least]
    most = max(min(finite[-1], reach * (finite[len(finite) // 2] + 1)), least + 4, least * (1 + 1e-9))
    log = most > _LOG_AXIS_FROM * (least + 1)
    margin = ((most + 1) / (least + 1)) ** 0.04 if log else (most - least) * 0.04
    ends = ((least + 1) / margin - 1, most * margin) if log else (least - margin, most + margin)
    ax.set_xlim(*ends)
    count_axis(ax, log, "Total")
    return ends


def _interval(
    ax: Any,
    place: float,
    values: tuple[float, ...],
    colour: str,
    ends: tuple[float, float],
    marker: str = "o",
) -> None:
    low, estimate, high = values
    if math.isnan(estimate) or low == math.inf:
        style = {"color": colour, "va": "center", "fontsize": "small", "style": "italic"}
        ax.text(0.06, place, "no estimate", transform=ax.get_yaxis_transform(), **style)
        return
    ax.plot([min(low, ends[1]), min(high, ends[1])], [place] * 2, color=colour, linewidth=2)
    if estimate <= ends[1]:
        ax.plot(estimate, place, marker, color=colour, markersize=6)
    if max(estimate, high) > ends[1]:
        ax.plot(ends[1], place, ">", color=colour, markersize=6, clip_on=False)


def _name_rows(ax: Any, names: list[str]) -> None:
    figures.label_rows(ax, range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.grid(axis="x", color=figures.PALE)
    ax.set_axisbelow(True)
    ax.spines[["left", "top", "right"]].set_visible(False)
