"""Draws of a total, from the quantiles of its strata.

Each stratum gives one draw from each of many equal slices of its posterior. Strata that share their doubt
take the slices in step, and others each in an order of their own.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from omissions._arrays.coercion import Floats
from omissions._progress import announce
from omissions._results.engine import Engine
from omissions._results.groups import Groups

# With so many stratified draws, the ends of a 95% interval are good to about a fiftieth of an SD.
DRAWS = 1 << 13
_VALUES_AT_ONCE = 1 << 22
# From so many strata in all, and in each total, neighbouring slices share one quantile, which is quicker.
_MANY, _MANY_IN_EACH = 1000, 32
# The width of such a band, in SDs of a normal. It takes away a twelfth of its square from the variance.
_BAND = 0.125
# Beyond this ratio of the largest quantile to the typical total, rounding in a Fourier transform would show.
_MOST_RANGE = 1e9
_TASK = "Adding up the strata"


def added_draws(strata: Engine, groups: Groups, in_step: bool) -> Floats:
    """The draws lie along the last axis."""
    if math.prod(groups.strata) >= max(_MANY, _MANY_IN_EACH * math.prod(groups.shape)):
        draws = _by_bands(strata, groups, in_step)
        if draws is not None:
            return draws
    shape = groups.strata
    # An order is a random start, and a random odd stride through one shuffle.
    start, stride = np.random.default_rng(0).integers(DRAWS, size=(2, *([] if in_step else shape)))
    draws = np.empty((DRAWS, *groups.shape))
    for places in _in_parts(DRAWS, shape):
        slices = _shuffled()[(start + places.reshape(-1, *[1] * len(shape)) * (stride | 1)) % DRAWS]
        draws[places] = groups.add(strata.quantiles(False, (slices + 0.5) / DRAWS)[0])
    return np.moveaxis(draws, 0, -1)


def _in_parts(count: int, shape: tuple[int, ...]) -> Iterator[NDArray[np.intp]]:
    step = max(_VALUES_AT_ONCE // max(math.prod(shape), 1), 1)
    for first in range(0, count, step):
        announce(_TASK, first / count)
        yield np.arange(first, min(first + step, count))


@functools.cache
def _shuffled() -> NDArray[np.intp]:
    return np.random.default_rng(1).permutation(DRAWS)


@functools.cache
def _bands() -> tuple[NDArray[np.intp], Floats, Floats]:
    """Each slice's band; and for each band its share of the slices, and the level that stands for them."""
    scores = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    _, which, sizes = np.unique(np.floor(scores / _BAND), return_inverse=True, return_counts=True)
    return which, sizes / DRAWS, ndtr(np.bincount(which, scores) / sizes)


def _by_bands(strata: Engine, groups: Groups, in_step: bool) -> Floats | None:
    """None if the strata's tails are too long for this method."""
    which, shares, levels = _bands()
    totals, shape = math.prod(groups.shape), groups.strata
    # Every stratum takes the same shuffle from a random start, so adding them is a circular convolution.
    starts = groups.flat() * DRAWS + np.random.default_rng(0).integers(DRAWS, size=math.prod(shape))
    spectrum = np.zeros((totals, DRAWS // 2 + 1), complex)
    sums, moments = np.empty((len(levels), *groups.shape)), np.zeros((2, *shape))
    for bands in _in_parts(len(levels), shape):
        (missed,) = strata.quantiles(False, levels[bands].reshape(-1, *[1] * len(shape)))
        sums[bands] = groups.add(missed)
        if in_step:
            continue
        missed = np.nan_to_num(missed, posinf=0)
        with np.errstate(over="ignore", invalid="ignore"):
            moments += [np.tensordot(shares[bands], missed**power, 1) for power in (1, 2)]
            for band, values in zip(bands, missed, strict=True):
                begun = np.bincount(starts, values.ravel(), totals * DRAWS).reshape(totals, DRAWS)
                spectrum += np.fft.rfft(begun) * np.fft.rfft(which[_shuffled()] == band)
    if (sums[-1] > _MOST_RANGE * (sums[len(sums) // 2] + 1)).any():
        return None
    if in_step:
        return np.apply_along_axis(_between, -1, np.moveaxis(sums, 0, -1), levels).round()
    # Bands round each stratum's mean a little, and in like strata that would add up.
    error, variance = strata.estimate()[0] - moments[0], abs(moments[1] - moments[0] ** 2)
    mean = groups.add(moments[0] + np.where(abs(error) < _BAND * np.sqrt(variance) + 1 / DRAWS, error, 0))
    # Chance would leave the SD of the draws a hundredth out.
    spectrum[:, 0] = 0
    scatter = np.fft.irfft(spectrum).reshape(*groups.shape, DRAWS)
    scale = np.sqrt(groups.add(variance) / np.maximum(scatter.var(-1), 1 / DRAWS))
    draws = np.where(np.isnan(sums[0]), np.nan, mean)[..., None] + scale[..., None] * scatter
    return np.asarray(np.maximum(np.round(draws), 0))


def _between(values: Floats, levels: Floats) -> Floats:
    """The value at each slice, on a line between those at the `levels`."""
    return np.interp(ndtri((np.arange(DRAWS) + 0.5) / DRAWS), ndtri(levels), values)
