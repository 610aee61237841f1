"""Hides each list of a real table in turn, and asks `extrapolate` what one more would add."""

import numpy as np

import omissions as om
from benchmarks.calibration.cases import load, unseen, weights


def trials(case):
    """For each hidden list: whether the 95% interval was above or below the truth, and the miss in logs."""
    for hidden in range(case.lists):
        rest = case.histories.select([j for j in range(case.lists) if j != hidden])
        more = om.extrapolate(rest, case.lists)
        low, high = more.interval()
        error = np.log((more.added + 1) / (case.found - rest.found + 1))
        width = np.log((high - rest.found + 1) / (low - rest.found + 1))
        yield low <= case.found <= high, case.found > high, abs(error), width


def measure(cases):
    """Every study weighs the same."""
    return np.average([np.mean(list(trials(case)), axis=0) for case in cases], axis=0, weights=weights(cases))


def table(_rng):
    yield "Studies", "Lists in hand", "Tables", "Held", "Added more", "Typical error", "High end over low"
    groups = {"2 or more": (3, 64), "2": (3, 3), "3 or more": (4, 64)}
    for title, cases in [("Left out", unseen()), ("In view", load())]:
        for name, (least, most) in groups.items():
            chosen = [case for case in cases if least <= case.lists <= most]
            held, above, error, width = measure(chosen)
            studies = f"{title}: {len({case.study for case in chosen})}"
            ratios = f"{np.exp(error):.1f} times", f"{np.exp(width):.0f}"
            yield studies, name, len(chosen), f"{held:.0%}", f"{above:.0%}", *ratios
