"""Turn the suite's JSON into the tables and chart of docs/performance.md."""

import json
import math
import sys
from importlib.metadata import version
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.pages import DOCS, fill, markdown
from benchmarks.speed.jobs import JOBS
from benchmarks.workloads import WORKLOADS

TITLES = {"estimate": "Closed mean and SD", "interval": "95% interval", "numeric": "Summed mean and SD"}


def figure(value):
    """Three digits."""
    places = 2 - math.floor(math.log10(value))
    return f"{round(value, places):,.{max(places, 0)}f}"


def duration(seconds):
    scale, unit = next(
        pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= pair[0]
    )
    return f"{figure(seconds / (scale or 1e-9))} {unit}"


class Results:
    def __init__(self, benchmarks):
        self._entries = [{"seconds": one["stats"]["min"], **one["extra_info"]} for one in benchmarks]

    def all(self, table, **labels):
        return [entry for entry in self._entries if {"table": table, **labels}.items() <= entry.items()]

    def per_row(self, table, **labels):
        return next((entry["seconds"] / entry["rows"] for entry in self.all(table, **labels)), None)

    def field(self, job, workload):
        """Seconds a row, for omissions and then for each peer."""
        peers = self.all("peers", job=job, workload=workload)
        ours = self.per_row("paths", job=job, workload=workload, usual=True)
        return {"omissions": ours} | {entry["who"]: entry["seconds"] / entry["rows"] for entry in peers}


def peers(results):
    yield "Job", "Who", *WORKLOADS
    for job in JOBS:
        fields = [results.field(job, workload) for workload in WORKLOADS]
        yield TITLES[job], "**omissions**", *(f"**{duration(field['omissions'])}**" for field in fields)
        for who in list(fields[0])[1:]:
            yield (
                "",
                who,
                *(
                    f"{duration(field[who])} ({figure(field[who] / field['omissions'])}x)"
                    if who in field
                    else "not run"
                    for field in fields
                ),
            )


def paths(results):
    names = list(dict.fromkeys(entry["path"] for entry in results.all("paths")))
    yield "Job", "Workload", *(f"{name}, {threads}" for name in names for threads in ("all", "one"))
    for job in JOBS:
        for workload in WORKLOADS:
            yield (
                TITLES[job],
                workload,
                *(
                    duration(results.per_row("paths", job=job, workload=workload, path=name, workers=workers))
                    for name in names
                    for workers in (None, 1)
                ),
            )


def sizes(results):
    yield "Job", *(f"{entry['rows']:,}" for entry in results.all("sizes", job="estimate"))
    for job in JOBS:
        yield TITLES[job], *(duration(entry["seconds"]) for entry in results.all("sizes", job=job))


def overheads(results):
    ours, scipy = (results.all("scalar", who=who)[0]["seconds"] for who in ("omissions", "SciPy"))
    (load,) = results.all("import")
    yield "What", "Time", "Beside"
    yield "One scalar `estimate`", duration(ours), f"`betanbinom.stats` takes {figure(scipy / ours)}x as long"
    yield (
        "`import omissions`",
        duration(load["omissions"]),
        f"{figure(load['omissions'] / load['numpy'])}x `import numpy`",
    )
    for entry in results.all("slowest"):
        yield f"Slowest interval of 3,001 triples, `prior={entry['prior']}`", duration(entry["seconds"]), ""


def memory(results):
    yield "Rows", "Prior", "Time", "Peak memory beyond inputs and outputs"
    for entry in results.all("memory"):
        yield (
            f"{entry['rows']:,}",
            f"`{entry['prior']}`",
            duration(entry["seconds"]),
            f"{entry['extra']:.0f} MB",
        )


def draw(results):
    chart = Figure(figsize=(10, 4.6), layout="constrained")
    for row, workload in zip(chart.subplots(2, len(JOBS), sharex=True), ("reviews", "wildlife"), strict=True):
        for ax, job in zip(row, JOBS, strict=True):
            field = results.field(job, workload)
            colours = ["tab:blue" if who.startswith("omissions") else "0.7" for who in field]
            bars = ax.barh(
                [who.replace(", ", ",\n") for who in field], field.values(), color=colours, log=True
            )
            ax.bar_label(bars, [duration(seconds) for seconds in field.values()], padding=3, fontsize=9)
            ax.set_title(f"{TITLES[job]}, {workload}", fontsize=10, loc="right")
            ax.set(xlim=(1e-9, 1e3), ylim=(len(field) - 0.4, -0.6))
            ax.spines[["top", "right"]].set_visible(False)
    chart.supxlabel("Seconds a row (shorter is faster)", fontsize=10)
    chart.savefig(DOCS / "images" / "performance.png", dpi=100)


def main(path):
    run = json.loads(Path(path).read_text(encoding="utf-8"))
    results, machine = Results(run["benchmarks"]), run["machine_info"]
    versions = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba"))
    processor = f"{machine['cpu']['brand_raw']}, {machine['cpu']['count']} cores, {machine['system']}"
    software = f"Python {machine['python_version']}, {machine['python_compiler']}, {versions}"
    fill("performance.md", "machine", f"Measured on {processor}, with {software}.\n")
    for table in (peers, paths, sizes, overheads, memory):
        fill("performance.md", table.__name__, markdown(*table(results)))
    draw(results)


if __name__ == "__main__":
    main(sys.argv[1])
