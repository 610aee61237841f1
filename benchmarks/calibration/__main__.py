"""Refit the calibrated model, run the seeded studies, and rewrite their tables in the manual.

python -m benchmarks.calibration [STUDY ...]

The package reads the refitted numbers when it is imported, so `make calibration` runs "numbers" first, alone.
"""

import sys
import warnings

import numpy as np

import omissions as om
from benchmarks.calibration import (
    checks,
    findability,
    intervals,
    known_totals,
    one_more_list,
    picture,
    planning,
    pooling,
    stopping,
    strata,
    thin,
)
from benchmarks.pages import fill, markdown

SEED = 2013

# Each takes a random generator and yields a header, then rows. The pages that show it follow.
STUDIES = {
    "numbers": (known_totals.numbers, "calibrated-model.md"),
    "coverage": (known_totals.headline, "calibration.md", "../README.md"),
    "blind": (known_totals.without_overlap, "calibration.md"),
    "groups": (known_totals.by_group, "calibration.md"),
    "models": (known_totals.models, "track-record.md"),
    "r-packages": (known_totals.r_packages, "track-record.md"),
    "one-more-list": (one_more_list.table, "model-methods.md"),
    "stopping-numbers": (stopping.numbers, "stopping.md"),
    "stopping-rules": (stopping.rules, "stopping.md"),
    "stopping-cases": (stopping.other_cases, "stopping.md"),
    "checks": (checks.narrowing, "checks.md"),
    "checks-known": (checks.known_items, "checks.md"),
    "checks-overlooked": (checks.overlooked, "checks.md"),
    "checks-rechecker": (checks.rechecker, "checks.md"),
    "thin": (thin.table, "simulations.md"),
    "equal": (intervals.equal, "simulations.md"),
    "unequal": (intervals.unequal, "simulations.md"),
    "priors": (intervals.designs_and_priors, "simulations.md"),
    "strata": (strata.sums, "strata.md"),
    "pooled-simulated": (pooling.simulated, "strata.md"),
    "pooled-real": (pooling.real, "strata.md"),
    "pooled-empty": (pooling.empty, "strata.md"),
    "planning": (planning.achieved, "simulations.md"),
    "planning-cells": (planning.by_smallest_cell, "simulations.md"),
    "findability": (findability.rejections, "simulations.md"),
}


def main(names):
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"unknown study {unknown.pop()!r}; choose from {', '.join(STUDIES)}")
    # Samples with no overlap, and tables that a model fits badly, are part of what is measured.
    warnings.simplefilter("ignore", om.UndefinedWarning)
    warnings.simplefilter("ignore", om.ConvergenceWarning)
    for name in names or STUDIES:
        study, *pages = STUDIES[name]
        text = markdown(*study(np.random.default_rng(SEED)))
        for page in pages:
            fill(page, name, text)
        if name == "coverage":
            picture.draw()


if __name__ == "__main__":
    main(sys.argv[1:])
