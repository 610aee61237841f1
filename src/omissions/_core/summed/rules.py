"""Quadrature rules for sums over 2**level consecutive whole numbers.

The nodes are the zeros of the discrete Chebyshev (Gram) polynomial of degree 32, rounded to whole
numbers so that a prior is never asked for its weight at a fraction. A rule sums the polynomial
through its nodes exactly, so a bound of the prior or X = 0 needs no end correction.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

NODES = 32
# At this level the nodes are all the numbers.
EXACT_LEVEL = 5
# From this level on the rules agree to the last bit, as fractions of their length.
LAST_LEVEL = 54


class Rules(NamedTuple):
    """One entry for each level from EXACT_LEVEL to LAST_LEVEL."""

    nodes: NDArray[np.float64]  # as fractions of the length
    recurrence: NDArray[np.float64]  # b in u Q[k] = b[k + 1] Q[k + 1] + b[k] Q[k - 1]
    transform: NDArray[np.float64]  # from values at the nodes to the coefficients of Q


def _polynomials(fractions: NDArray[np.float64], level: int, b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Q[k] at each point, scaled so that its mean square is 1."""
    u = 2 * fractions - 1 + 2.0**-level
    columns = [np.ones_like(u), u / b[1]]
    for k in range(1, NODES - 1):
        columns.append((u * columns[k] - b[k] * columns[k - 1]) / b[k + 1])
    return np.stack(columns, axis=-1)


@cache
def rules() -> Rules:
    entries = []
    k = np.arange(NODES, dtype=np.float64)
    for level in range(EXACT_LEVEL, LAST_LEVEL + 1):
        length = 2.0**level
        b = k * np.sqrt((1 - (k / length) ** 2) / np.abs(4 * k * k - 1))
        zeros = np.linalg.eigvalsh(np.diag(b[1:], -1))
        nodes = np.round((length * (zeros + 1) - 1) / 2) / length
        entries.append((nodes, b, np.linalg.inv(_polynomials(nodes, level, b))))
    return Rules(*(np.array(field) for field in zip(*entries, strict=True)))


def nodes(level: int) -> NDArray[np.float64]:
    """The nodes' offsets from the first number."""
    offsets: NDArray[np.float64] = rules().nodes[min(level, LAST_LEVEL) - EXACT_LEVEL] * 2.0**level
    return offsets


@cache
def sinc_series(reach: int, terms: int) -> NDArray[np.float64]:
    """The Taylor series of the running integral of sin(pi z) / (pi z), about each whole z within `reach`."""
    z = np.arange(-reach, reach + 1.0)
    # Those of sin(pi t) / pi. The integrand at z + t, times z + t, is that but for its sign.
    powers = np.arange(NODES)
    sine = [(-1) ** (k // 2) * np.pi ** (k - 1) / math.factorial(k) if k % 2 else 0 for k in range(NODES)]
    series, term = np.zeros((z.size, NODES)), np.zeros(z.size)
    for k in range(NODES - 1):
        term = np.where(z == 0, sine[k + 1], ((-1) ** z * sine[k] - term) / np.where(z == 0, 1, z))
        series[:, k + 1] = term / (k + 1)
    # Neighbouring series meet half way, and the integral up to 0 is a half.
    series[1:, 0] = np.cumsum((series[:-1] * 0.5**powers - series[1:] * (-0.5) ** powers).sum(axis=1))
    series[:, 0] += 0.5 - series[reach, 0]
    return np.ascontiguousarray(series[:, :terms])


@cache
def halving(level: int) -> NDArray[np.float64]:
    """The matrix that takes values at the nodes to their polynomial's at the nodes of both halves."""
    half = nodes(level - 1) / 2.0**level
    level = min(level, LAST_LEVEL)
    index = level - EXACT_LEVEL
    at_halves = _polynomials(np.concatenate([half, half + 0.5]), level, rules().recurrence[index])
    matrix: NDArray[np.float64] = (at_halves @ rules().transform[index]).T
    return matrix
