"""Run the seeded studies and rewrite their tables in docs/calibration.md.

python benchmarks/calibration [STUDY ...]
"""

import re
import sys
import warnings
from pathlib import Path

import findability
import intervals
import known_totals
import numpy as np
import planning
import strata

import omissions as om

PAGE = Path(__file__).resolve().parents[2] / "docs" / "calibration.md"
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


def markdown(header, *rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def main(names):
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"unknown study {unknown.pop()!r}; choose from {', '.join(STUDIES)}")
    # Samples with no overlap are part of what is measured.
    warnings.simplefilter("ignore", om.UndefinedWarning)
    for name in names or STUDIES:
        table = markdown(*STUDIES[name](np.random.default_rng(SEED)))
        print(name, table, sep="\n")
        slot = rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
        page, filled = re.subn(slot, table, PAGE.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
        if not filled:
            sys.exit(f"{PAGE.name} has no <!-- {name} --> marker")
        PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
