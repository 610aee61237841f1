"""The calibration plot: how often intervals held, against how often they claimed to."""

import matplotlib.pyplot as plt
from matplotlib.ticker import PercentFormatter

from benchmarks.calibration.known_totals import GROUPS, LEVELS, intervals, measure
from benchmarks.pages import DOCS

LINES = {
    "calibrated": ("Calibrated", "#0b6e4f", "o"),
    "independent": ("Independent", "#b3541e", "s"),
}


def draw():
    figure, panels = plt.subplots(1, 2, figsize=(8, 4), sharey=True, layout="constrained")
    for ax, chosen, title in zip(panels, GROUPS.values(), ("Two lists", "Three or more lists"), strict=True):
        ax.plot([0.45, 1], [0.45, 1], color="0.5", linestyle="--", linewidth=1, label="Exactly as claimed")
        for name, (label, colour, marker) in LINES.items():
            held = measure(intervals(name), chosen)[0]
            ax.plot(LEVELS, held, color=colour, marker=marker, label=label)
            for point in zip(LEVELS, held, strict=True):
                style = {"textcoords": "offset points", "ha": "center", "color": colour, "fontsize": 9}
                ax.annotate(f"{point[1]:.0%}", point, (0, 7), **style)
        ax.set(title=title, xlabel="Level of the interval, %", xticks=LEVELS, xlim=(0.45, 1), ylim=(0, 1.08))
        ax.xaxis.set_major_formatter(PercentFormatter(1, 0, symbol=""))
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Intervals that held the true total")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(DOCS / "images" / "calibration.png", dpi=110, metadata={"Software": None})
