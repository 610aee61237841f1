"""A calibrated interval given a random sample, beside the best short Numba program that we could write."""

import math

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import loggamma

import omissions as om
from benchmarks.speed.jobs import counts_of, head, interval, on
from omissions._models.calibrated.parameters import FITTED, scatter_of_two

JOB = "Calibrated 95% interval, given a sample"
SIZE, FOUND = 10, {"reviews": 9, "wildlife": 2}

# The peer inverts the characteristic function of the log rate, as we do. Its nodes are the first 64 whole
# numbers and then cells of equal width in log x. It has no bound on its error, and is good to 0.3%.
WHOLE, STEP, REACH, TABULATED = 64, 0.125, 8.0, 256
Y = (np.arange(24) + 0.5) * (2 * np.pi / 24)
EDGES = np.append(np.arange(WHOLE) - 0.5, (WHOLE - 0.5) * np.exp(STEP * np.arange(200)))
NODES = np.append(np.arange(WHOLE), np.sqrt(EDGES[WHOLE:-1] * EDGES[WHOLE + 1 :]))


def waves(shapes):
    return np.exp(loggamma(shapes[:, None] + 1j * Y) - loggamma(shapes[:, None]))


GAMMAS = waves(np.arange(1.0, TABULATED + 1))
NORMALS = sum(weight * np.exp(-0.5 * (sd * Y) ** 2) for weight, sd in scatter_of_two(FITTED))
# The sample always turns up a miss, so the node at 0 is never used.
AT_NODES = waves(np.maximum(NODES, 1)) * np.where(NODES < WHOLE, 1 / np.maximum(NODES, 1), STEP)[:, None]
MATRIX = np.hstack([AT_NODES.real, AT_NODES.imag]).astype(np.float32)
INTERCEPT, SLOPE = FITTED.intercept, FITTED.slope


@numba.njit(error_model="numpy", fastmath=True)
def fill_terms(x_a, x_b, both, terms):
    centre = INTERCEPT + SLOPE * math.log1p((x_a + x_b + both) * (both + 0.5) / ((x_a + 0.5) * (x_b + 0.5)))
    shift, variance = centre, 0.0
    for count, sign in ((x_a, 1), (x_b, 1), (both, -1)):
        centre += sign * math.log(count + 0.5)
        if count >= TABULATED:
            shift, variance = shift + sign * math.log(count + 0.5), variance + 1 / (count + 0.5)
    phase = complex(math.cos(Y[0] * shift), math.sin(Y[0] * shift))
    turn = phase * phase
    for k in range(Y.size):
        term = phase * NORMALS[k] / (1 + 0.5 * variance * Y[k] ** 2)
        for count, sign in ((x_a, 1), (x_b, 1), (both, -1)):
            if count < TABULATED:
                term *= GAMMAS[count, k] if sign > 0 else GAMMAS[count, k].conjugate()
        terms[k], terms[Y.size + k] = term.real, term.imag
        phase *= turn
    return centre


@numba.njit(error_model="numpy", fastmath=True, parallel=True)
def numba_interval(n_a, n_b, n_ab, found):
    ends = np.empty((2, n_a.size))
    for chunk in numba.prange(64):
        terms, running = np.empty(2 * Y.size, np.float32), np.empty(NODES.size + 1)
        for i in range(chunk * n_a.size // 64, (chunk + 1) * n_a.size // 64):
            seen = n_a[i] + n_b[i] - n_ab[i]
            centre = fill_terms(n_a[i] - n_ab[i], n_b[i] - n_ab[i], n_ab[i], terms)
            first = max(np.searchsorted(NODES, math.exp(centre - REACH)), SIZE - found)
            stop = np.searchsorted(NODES, math.exp(centre + REACH))
            running[first] = 0
            for j in range(first, stop):
                density, above, below = np.float32(0), 1.0, 1.0
                for k in range(2 * Y.size):
                    density += MATRIX[j, k] * terms[k]
                for k in range(SIZE):
                    above *= NODES[j] - k if k < SIZE - found else 1.0
                    below *= NODES[j] + seen - k
                running[j + 1] = running[j] + max(density, 0) * above / below
            for end, level in enumerate((0.025, 0.975)):
                goal = level * running[stop]
                j = first + np.searchsorted(running[first : stop + 1], goal) - 1
                share = (goal - running[j]) / (running[j + 1] - running[j])
                if j > WHOLE:
                    # The density changes across a cell, by about what its neighbours show.
                    slope = (running[j + 2] - running[j + 1]) - (running[j] - running[j - 1])
                    share += share * (1 - share) * slope / (4 * (running[j + 1] - running[j]))
                ends[end, i] = j if j < WHOLE else math.ceil(EDGES[j] * math.exp(STEP * share) - 0.5)
    return ends


@pytest.mark.parametrize("workload", FOUND)
def test_interval_given_a_sample(race, scaled, workload):
    counts = tuple(column.astype(np.int64) for column in counts_of(workload, scaled(10**5)))
    # The sample must not hold more found items than there are.
    counts = tuple(column[counts[0] + counts[1] - counts[2] >= SIZE] for column in counts)
    sample = om.checks.Sample(size=SIZE, found=FOUND[workload])
    sides = {
        "omissions": on(counts, interval, checks=[sample], dependence="calibrated"),
        "Numba, a fixed grid, good to 0.3%": on(counts, numba_interval, found=FOUND[workload]),
    }
    expected, theirs = map(head, race("peers", JOB, workload, sides).values())
    assert_allclose(theirs, expected, rtol=5e-3, atol=1)
