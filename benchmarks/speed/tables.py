"""The suite's results as tables. A layout takes the entries of one, and yields its header and rows."""

import math


def figure(value, digits=3):
    places = digits - 1 - math.floor(math.log10(value))
    return f"{round(value, places):,.{max(places, 0)}f}"


def duration(seconds, digits=3):
    scale, unit = next(
        pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= pair[0]
    )
    return f"{figure(seconds / (scale or 1e-9), digits)} {unit}"


def fastest_rival(entry):
    rivals = (side for side in entry["times"][1:] if side["is_rival"])
    return min(rivals, key=lambda side: side["seconds"], default=None)


def races(entries):
    """A line for each side, with its time as a multiple of the first side's."""
    yield "Job", "Data", "Program", "Time", "Ratio"
    for entry in entries:
        first, *others = entry["times"]
        time = f"**{duration(first['seconds'])}** per {entry['unit']}"
        yield entry["job"], entry["data"], f"**{first['who']}**", time, ""
        for side in others:
            ratio = figure(side["seconds"] / first["seconds"], 2)
            yield "", "", side["who"], duration(side["seconds"]), f"{ratio}x"


def by_job(entries):
    """Seconds by job and data, and then by side."""
    lines = {}
    for entry in entries:
        line = lines.setdefault((entry["job"], entry["data"]), {})
        line.update({side["who"]: side["seconds"] for side in entry["times"]})
    return lines


def grid(entries):
    """A column for each side."""
    lines = by_job(entries)
    sides = list(dict.fromkeys(side for line in lines.values() for side in line))
    yield "Job", "Data", *sides
    for names, line in lines.items():
        yield *names, *(duration(line[side]) if side in line else "not run" for side in sides)


def headline(entries):
    yield "Job", "Data", "`omissions`", "Fastest peer", "Peer's time over ours"
    for entry in entries:
        ours, rival = entry["times"][0]["seconds"], fastest_rival(entry)
        beside = (rival["who"], f"{figure(rival['seconds'] / ours, 2)}x") if rival else ("none known", "")
        yield entry["job"], entry["data"], f"{duration(ours, 2)} per {entry['unit']}", *beside


def imports(entries):
    yield "`import omissions`", "`import numpy`, which is part of it"
    for entry in entries:
        yield duration(entry["omissions"]), duration(entry["numpy"])


def slowest(entries):
    yield "Prior", "Studies tried", "Slowest interval"
    for entry in entries:
        yield f"`{entry['prior']}`", f"{entry['rows']:,}", duration(entry["seconds"])


def memory(entries):
    yield "Call", "Rows", "Peak memory beyond inputs and outputs"
    for entry in entries:
        yield f"`{entry['call']}`", f"{entry['rows']:,}", f"{max(entry['extra'], 0):.0f} MB"


# Any other table is laid out by `races`.
LAYOUTS = dict.fromkeys(["sizes", "growth", "paths", "dask"], grid) | {
    layout.__name__: layout for layout in (imports, slowest, memory)
}
