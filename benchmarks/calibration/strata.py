"""What adding up many strata does to each estimator."""

import numpy as np

import omissions as om
from benchmarks.calibration import simulate
from benchmarks.calibration.measures import bias, coverage, share

REPLICATES = 4000
TOTAL, CHANCE = 10_000, 0.2


def sums(rng):
    yield (
        *("Strata", "Expected overlap in each", "Infinite sums"),
        *("Bias: posterior means", "with `AlmostInverseSquare()`", "Chapman", "pooled counts"),
        *("Coverage: posterior means", "Chapman"),
    )
    for strata in (1, 4, 10, 20, 40, 100, 200, 400):
        counts = simulate.exhaustive(rng, TOTAL // strata, CHANCE, (REPLICATES, strata))
        means, chapman = om.estimate(*counts).sum(axis=1), om.chapman(*counts).sum(axis=1)
        shrunk = om.estimate(*counts, prior=om.priors.AlmostInverseSquare()).sum(axis=1)
        pooled = om.estimate(*(count.sum(axis=1) for count in counts))
        yield (
            *(strata, f"{TOTAL / strata * CHANCE**2:g}", share(np.isinf(means.total))),
            *(bias(estimate.total, TOTAL) for estimate in (means, shrunk, chapman, pooled)),
            *(_normal_coverage(estimate) for estimate in (means, chapman)),
        )


def _normal_coverage(estimate):
    if np.isinf(estimate.sd).any():
        return "n/a"
    return coverage((estimate.total - 1.96 * estimate.sd, estimate.total + 1.96 * estimate.sd), TOTAL)
