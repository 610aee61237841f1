"""The calls of ours that are timed, and the rows that they are given."""

from functools import partial

import numpy as np

import omissions as om
from benchmarks.speed.timing import Side
from benchmarks.workloads import simulate

# The log-normal prior of the summed job.
MEDIANS, SIGMA = {"reviews": 400.0, "wildlife": 3e4, "census": 3e9}, 2.0
# Longer inputs repeat these. They are far too many for a branch predictor to learn.
DIFFERENT_ROWS = 10**6
CHECKED_ROWS = 10**5

CLOSED, INTERVAL, SUMMED = "Mean and SD, closed form", "Exact 95% interval", "Mean and SD, log-normal prior"
SUMMED_INTERVAL, CALIBRATED = "95% interval, log-normal prior", "Calibrated 95% interval"


def moments(*counts, **options):
    result = om.estimate(*counts, **options)
    return result.missed, result.total, result.sd


def interval(*counts, checks=(), **options):
    return om.posterior(*counts, **options).given(*checks).missed.interval(0.95)


def ours(job, workload):
    """The job as a function of the three counts."""
    prior = om.priors.LogNormal(MEDIANS[workload], SIGMA)
    return {
        CLOSED: moments,
        INTERVAL: interval,
        SUMMED: partial(moments, prior=prior),
        SUMMED_INTERVAL: partial(interval, prior=prior),
        CALIBRATED: partial(interval, dependence="calibrated"),
    }[job]


def counts_of(workload, rows):
    return [np.resize(column, rows) for column in simulate(workload, DIFFERENT_ROWS)]


def on(counts, function, is_rival=True, **options):
    return Side(partial(function, *counts, **options), len(counts[0]), is_rival)


def head(columns, rows=CHECKED_ROWS):
    return np.array([column[:rows] for column in columns])
