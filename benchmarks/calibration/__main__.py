"""Run the seeded studies and rewrite their tables in docs/calibration.md.

python -m benchmarks.calibration [STUDY ...]
"""

import sys
import warnings

import numpy as np

import omissions as om
from benchmarks.calibration import findability, intervals, known_totals, planning, strata
from benchmarks.pages import fill, markdown

SEED = 2013

# Each takes a random generator and yields a header, then rows.
STUDIES = {
    "known-two": known_totals.two_lists,
    "known-many": known_totals.many_lists,
    "equal": intervals.equal,
    "unequal": intervals.unequal,
    "priors": intervals.designs_and_priors,
    "strata": strata.sums,
    "planning": planning.achieved,
    "planning-cells": planning.by_smallest_cell,
    "findability": findability.rejections,
}


def main(names):
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"unknown study {unknown.pop()!r}; choose from {', '.join(STUDIES)}")
    # Samples with no overlap are part of what is measured.
    warnings.simplefilter("ignore", om.UndefinedWarning)
    for name in names or STUDIES:
        fill("calibration.md", name, markdown(*STUDIES[name](np.random.default_rng(SEED))))


if __name__ == "__main__":
    main(sys.argv[1:])
