"""Bias, coverage and width of the estimates of the total."""

import itertools

import numpy as np

import omissions as om
from benchmarks.calibration import simulate
from benchmarks.calibration.measures import bias, coverage, share, width

REPLICATES = 20_000
TOTALS = (50, 200, 1000, 10_000)
CHANCES = (0.05, 0.2, 0.5, 0.9)
METHODS = ("exact", "log", "wald")


def equal(rng):
    return _grid(rng, odds_ratio=1)


def unequal(rng):
    return _grid(rng, odds_ratio=2)


def _grid(rng, odds_ratio):
    yield (
        *("N", "p", "No overlap"),
        *("Bias: mean", "median", "Chapman"),
        *("Coverage: posterior", "exact", "log", "Wald"),
        *("Width: posterior", "exact", "log", "Wald"),
    )
    for total, p in itertools.product(TOTALS, CHANCES):
        counts = simulate.exhaustive(rng, total, p, REPLICATES, odds_ratio)
        posterior = om.posterior(*counts).total
        points = posterior.mean(), posterior.median(), om.chapman(*counts).total
        intervals = [posterior.interval(0.95), *(om.confidence_interval(*counts, method=m) for m in METHODS)]
        yield (
            *(f"{total:,}", p, share(counts[2] == 0)),
            *(bias(point, total) for point in points),
            *(coverage(interval, total) for interval in intervals),
            *(width(interval, total) for interval in intervals),
        )


def designs_and_priors(rng):
    """One set of samples for each detection probability, analysed under different assumptions."""
    total, chances = 1000, (0.05, 0.2)
    samples = [simulate.exhaustive(rng, total, p, REPLICATES) for p in chances]
    priors = om.priors
    assumptions = {
        "the defaults": {},
        '`search="mixed"`': {"search": "mixed"},
        '`search="fixed"`': {"search": "fixed"},
        "`AlmostInverseSquare()`": {"prior": priors.AlmostInverseSquare()},
        "`Uniform(0, 5000)`": {"prior": priors.Uniform(0, 5000)},
        "`LogNormal(1000, 1)`": {"prior": priors.LogNormal(1000, 1)},
        "`LogNormal(300, 1)`": {"prior": priors.LogNormal(300, 1)},
        "`LogNormal(300, 0.25)`": {"prior": priors.LogNormal(300, 0.25)},
        "`Poisson(700)`": {"prior": priors.Poisson(700)},
    }
    yield "Assumed", *(name for p in chances for name in (f"p = {p}: bias of median", "coverage", "width"))
    for name, options in assumptions.items():
        cells = []
        for counts in samples:
            posterior = om.posterior(*counts, **options).total
            interval = posterior.interval(0.95)
            exists = ~np.isnan(interval[0])
            median, ends = posterior.median()[exists], [end[exists] for end in interval]
            cells += [bias(median, total), coverage(interval, total), width(ends, total)]
        yield name, *cells
