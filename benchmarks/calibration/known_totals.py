"""How each model's interval fares on the cases whose total is known. Every study weighs the same."""

import functools
import json
from pathlib import Path

import numpy as np

import omissions as om
from benchmarks.calibration import refit
from benchmarks.calibration.cases import load, weights
from omissions._models.calibrated.formula import forecast
from omissions._models.catalogue import CANDIDATES
from omissions._models.dependence import odds_ratio
from omissions._models.dependence.mixture import mixture_posterior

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


def calibrated_posterior(case, fitted):
    counts = case.histories._checked("raise").margins()
    if case.lists == 2:
        return om.posterior(*counts.columns, dependence=odds_ratio.calibrated(fitted))
    expected = forecast(case.readings, np.array([case.found], float), fitted)
    normals = [(weight, mean[0, ...], sd[0, ...]) for weight, mean, sd in expected.normals()]
    return mixture_posterior(counts, normals, None, 1)


@functools.cache
def intervals(name):
    """For each case that the model suits, the low and high ends at each level.

    The calibrated model's numbers are fitted afresh without the case's study.
    """
    if name == "calibrated":
        fitted = refit.leaving_out_each_study(load())
        posteriors = {case: calibrated_posterior(case, fitted[case.study]) for case in load()}
        return {case: np.array(each.total.interval(LEVELS)) for case, each in posteriors.items()}
    (candidate,) = (each for each in CANDIDATES if each.name == name)
    model, answered = candidate.model, {}
    for case in load():
        if case.lists >= candidate.least_lists and model._refusal(case.histories._checked("raise")) is None:
            result = om.fit(case.histories, model)
            if np.isfinite(result.total) and not np.isnan(ends := np.array(result.interval(LEVELS))).any():
                answered[case] = ends
    return answered


def measure(ends, chosen=lambda case: True):
    """The coverage, Gneiting and Raftery's (2007) score at 95%, and the typical ratio of the ends."""
    cases = [case for case in ends if chosen(case)]
    found, total = np.array([(case.found, case.total) for case in cases], float).T
    low, high = np.array([np.reshape(ends[case], (2, -1)) for case in cases], float).transpose(1, 2, 0)
    low, high = np.fmax(low, found), np.fmax(np.fmin(high, MOST_PER_FOUND * found), found)
    miss = np.maximum(np.log(np.floor(low) / total), 0) + np.maximum(np.log(total / np.ceil(high)), 0)
    width = np.log(np.maximum(high, low) / low)
    coverage, score, width = np.average(
        [miss == 0, width + 40 * miss, width], axis=-1, weights=weights(cases)
    )
    return coverage, score[-1], np.exp(width[-1])


def _held(name, chosen):
    ends = intervals(name)
    return f"{measure(ends, chosen)[0][-1]:.0%}" if any(map(chosen, ends)) else ""


def _scored(ends, chosen):
    coverage, score, ratio = measure(ends, chosen)
    return sum(map(chosen, ends)), f"{coverage[-1]:.0%}", f"{ratio:.1f}", f"{score:.1f}"


def _peer(key):
    return {case: case.peers[key] for case in load() if key in case.peers}


def headline(_rng):
    yield "Share of 95% intervals that held the true total", "Two lists", "Three or more"
    for title, name in [("Calibrated", "calibrated"), ("Independent lists, as in the paper", "independent")]:
        yield title, *(_held(name, chosen) for chosen in GROUPS.values())
    best = max(R_PACKAGES, key=lambda key: measure(_peer(key))[0][-1])
    yield f"The R model that held most often, {R_PACKAGES[best]}", "", f"{measure(_peer(best))[0][-1]:.0%}"


def by_group(_rng):
    yield "Cases", "Studies", "Cases", "Calibrated: held", "High end over low", "Independent: held"
    kinds = {"known": "Total known from outside", "within": "One list taken as the whole"}
    sizes = {"2": (2, 2), "3": (3, 3), "4": (4, 4), "5 or 6": (5, 6), "7 to 10": (7, 10)}
    groups = {f"{name} lists": lambda c, r=span: r[0] <= c.lists <= r[1] for name, span in sizes.items()}
    groups |= {title: lambda c, kind=kind: c.kind == kind for kind, title in kinds.items()}
    fields = sorted({case.field for case in load()})
    groups |= {f"Field: {field.replace('-', ' ')}": lambda c, f=field: c.field == f for field in fields}
    for title, chosen in groups.items():
        studies = len({case.study for case in load() if chosen(case)})
        yield title, studies, *_scored(intervals("calibrated"), chosen)[:3], _held("independent", chosen)


def models(_rng):
    """Also writes the track record that reports quote."""
    yield "Model", "Lists", "Cases answered", "Held", "High end over low", "Score"
    record = {}
    for group, chosen in GROUPS.items():
        for candidate in CANDIDATES:
            if any(map(chosen, ends := intervals(candidate.name))):
                shares = zip(LEVELS, measure(ends, chosen)[0], strict=True)
                record.setdefault(candidate.name, {})[group] = {f"{x:g}": round(y, 3) for x, y in shares}
                yield candidate.title, "2" if group == "two" else "3 or more", *_scored(ends, chosen)
    RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def r_packages(_rng):
    yield "R package and model", "Cases answered", "Held", "High end over low", "Score", "Calibrated score"
    for key, title in R_PACKAGES.items():
        ends = _peer(key)
        ours = measure(intervals("calibrated"), ends.__contains__)[1]
        yield title, *_scored(ends, GROUPS["more"]), f"{ours:.1f}"


def numbers(_rng):
    """Also writes the numbers that the package ships."""
    refit.ship(fitted := refit.to_all(load()))
    yield "Number", "Value", "Least and greatest when a study is left out"
    others = np.array(list(refit.leaving_out_each_study(load()).values())).T
    for (name, value), values in zip(fitted._asdict().items(), others, strict=True):
        yield f"`{name}`", f"{value:.3f}", f"{values.min():.2f} to {values.max():.2f}"
