"""How each model's interval fares on the studies to which nothing was fitted. Every study weighs the same."""

import functools
import json
from pathlib import Path

import numpy as np

import omissions as om
from benchmarks.calibration import refit
from benchmarks.calibration.cases import load, unseen, weights
from omissions._data.tables import Tables
from omissions._models.catalogue import CANDIDATES

RECORD = Path(__file__).parents[2] / "src/omissions/_models/track_record.json"
LEVELS = np.array([0.5, 0.8, 0.9, 0.95])
# An interval with no upper end is scored as if it ended at this multiple of the number found.
MOST_PER_FOUND = 100
GROUPS = {"two": lambda case: case.lists == 2, "more": lambda case: case.lists > 2}
R_PACKAGES = {
    "rcapture_mt": "Rcapture's Mt",
    "rcapture_mth_chao": "Rcapture's Mth Chao",
    "rcapture_mth_darroch": "Rcapture's Mth Darroch",
    "rcapture_mth_poisson": "Rcapture's Mth Poisson",
    "rcapture_best_aic": "Rcapture's best by AIC",
    "dga": "dga",
    "lcmcr": "LCMCR",
    "jackknife2": "SpadeR's second-order jackknife",
}
MODELS = {each.name: each for each in CANDIDATES if Tables in each.model._takes and each.is_usual}


@functools.cache
def intervals(name):
    """For each case that the model suits, the low and high ends at each level."""
    model, answered = MODELS[name].model, {}
    for case in unseen():
        if (
            case.lists >= MODELS[name].least_lists
            and model._refusal(case.histories._checked("raise")) is None
        ):
            result = om.fit(case.histories, model)
            if np.isfinite(result.total) and not np.isnan(ends := np.array(result.interval(LEVELS))).any():
                answered[case] = ends
    return answered


def ignoring_the_overlap():
    """From the number found to a multiple of it: one that 97.5% of the other studies' totals are within."""
    ends = {}
    for chosen in GROUPS.values():
        cases = [case for case in load() if chosen(case)]
        ratios = [case.total / case.found for case in cases]
        most = np.quantile(ratios, 0.975, weights=weights(cases), method="inverted_cdf")
        ends |= {case: (case.found, most * case.found) for case in unseen() if chosen(case)}
    return ends


def measure(ends, chosen=lambda case: True):
    """The coverage at each level, Gneiting and Raftery's (2007) score at 95%, and the ends' ratios."""
    cases = [case for case in ends if chosen(case)]
    found, total = np.array([(case.found, case.total) for case in cases], float).T
    low, high = np.array([np.reshape(ends[case], (2, -1)) for case in cases], float).transpose(1, 2, 0)
    low, high = np.fmax(low, found), np.fmax(np.fmin(high, MOST_PER_FOUND * found), found)
    miss = np.maximum(np.log(np.floor(low) / total), 0) + np.maximum(np.log(total / np.ceil(high)), 0)
    width = np.log(np.maximum(high, low) / low)
    coverage, score, width = np.average(
        [miss == 0, width + 40 * miss, width], axis=-1, weights=weights(cases)
    )
    return coverage, score[-1], np.exp(width)


def _held(name, chosen):
    ends = intervals(name)
    return f"{measure(ends, chosen)[0][-1]:.1%}" if any(map(chosen, ends)) else ""


def _scored(ends, chosen):
    coverage, score, ratio = measure(ends, chosen)
    return sum(map(chosen, ends)), f"{coverage[-1]:.1%}", f"{ratio[-1]:.1f}", f"{score:.2f}"


def _peer(key):
    return {case: case.peers[key] for case in unseen() if key in case.peers}


def _held_and_width(ends, chosen):
    coverage, _, ratio = measure(ends, chosen)
    return f"{coverage[-1]:.1%}, {ratio[-1]:.1f} times"


def headline(_rng):
    """The best other model is that with the lowest score, among ours and those of the R packages."""
    yield (
        "95% intervals: how many held the total, and their high end over their low",
        "Two lists",
        "Three or more",
    )
    for title, name in [("Calibrated", "calibrated"), ("Independent lists, as in the paper", "independent")]:
        yield title, *(_held_and_width(intervals(name), chosen) for chosen in GROUPS.values())
    others = {each.title: intervals(name) for name, each in MODELS.items() if name != "calibrated"}
    others |= {title: _peer(key) for key, title in R_PACKAGES.items()}
    cells = []
    for chosen in GROUPS.values():
        scores = {title: measure(ends, chosen)[1] for title, ends in others.items() if any(map(chosen, ends))}
        best = min(scores, key=scores.get)
        cells.append(f"{_held_and_width(others[best], chosen)} ({best})")
    yield "The best other model, here or in R", *cells


def without_overlap(_rng):
    yield "Interval", "Lists", "Held", "High end over low", "Score"
    for group, chosen in GROUPS.items():
        for title, ends in [("Calibrated", intervals("calibrated")), ("Blind", ignoring_the_overlap())]:
            yield title, "2" if group == "two" else "3 or more", *_scored(ends, chosen)[1:]


def by_group(_rng):
    yield "Cases", "Studies", "Cases", "Calibrated: held", "High end over low", "Independent: held"
    kinds = {"known": "Total known from outside", "within": "One list taken as the whole"}
    sizes = {"2": (2, 2), "3": (3, 3), "4": (4, 4), "5 or 6": (5, 6), "7 to 10": (7, 10)}
    groups = {f"{name} lists": lambda c, r=span: r[0] <= c.lists <= r[1] for name, span in sizes.items()}
    groups |= {title: lambda c, kind=kind: c.kind == kind for kind, title in kinds.items()}
    fields = sorted({case.field for case in unseen()})
    groups |= {f"Field: {field.replace('-', ' ')}": lambda c, f=field: c.field == f for field in fields}
    for title, chosen in groups.items():
        if studies := len({case.study for case in unseen() if chosen(case)}):
            yield title, studies, *_scored(intervals("calibrated"), chosen)[:3], _held("independent", chosen)


def models(_rng):
    """Also writes the track record that reports quote."""
    yield "Model", "Lists", "Cases answered", "Held", "High end over low", "Score"
    record = {}
    for group, chosen in GROUPS.items():
        for candidate in MODELS.values():
            if any(map(chosen, ends := intervals(candidate.name))):
                coverage, _, ratios = measure(ends, chosen)
                record.setdefault(candidate.name, {})[group] = {
                    f"{level:g}": {"held": round(held, 3), "width": round(ratio, 2)}
                    for level, held, ratio in zip(LEVELS, coverage, ratios, strict=True)
                }
                yield candidate.title, "2" if group == "two" else "3 or more", *_scored(ends, chosen)
    studies = len({case.study for case in unseen()})
    RECORD.write_text(json.dumps({"studies": studies, "models": record}, indent=1) + "\n", encoding="utf-8")


def r_packages(_rng):
    yield "R package and model", "Cases answered", "Held", "High end over low", "Score", "Calibrated score"
    for key, title in R_PACKAGES.items():
        ends = _peer(key)
        ours = measure(intervals("calibrated"), ends.__contains__)[1]
        yield title, *_scored(ends, GROUPS["more"]), f"{ours:.2f}"


def numbers(_rng):
    """Also writes the numbers that the package ships."""
    refit.ship(fitted := refit.to_all(load()))
    yield "Number", "Value", "Least and greatest when a study is left out"
    others = np.array(list(refit.leaving_out_each_study(load()).values())).T
    for (name, value), values in zip(fitted._asdict().items(), others, strict=True):
        yield f"`{name}`", f"{value:.3f}", f"{values.min():.2f} to {values.max():.2f}"
