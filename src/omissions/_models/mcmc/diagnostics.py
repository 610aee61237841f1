"""Whether Markov chains agree, and how many independent draws they are worth (Vehtari and others, 2021)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from omissions._arrays.coercion import Floats


class Diagnosis(NamedTuple):
    effective_size: float
    r_hat: float


def diagnose(draws: Floats) -> Diagnosis:
    """`draws` has a row for each chain. Ranks stand in for values, so a heavy tail does no harm.

    The effective size is the least of those of the bulk and of the 5% and 95% quantiles.
    """
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    low, median, high = np.quantile(halves, [0.05, 0.5, 0.95], method="inverted_cdf")
    scores = _normal_scores(halves)
    size = min(_effective_size(each) for each in (scores, 1.0 * (halves <= low), 1.0 * (halves <= high)))
    return Diagnosis(size, max(_r_hat(scores), _r_hat(_normal_scores(np.abs(halves - median)))))


def _normal_scores(draws: Floats) -> Floats:
    _, which, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[which].reshape(draws.shape))


def _variances(draws: Floats) -> tuple[float, float]:
    """That within chains, and that of the whole."""
    return draws.var(axis=1, ddof=1).mean(), draws.var(axis=1).mean() + draws.mean(axis=1).var(ddof=1)


def _r_hat(draws: Floats) -> float:
    if np.ptp(draws) == 0:
        return 1.0
    within, whole = _variances(draws)
    return float(np.sqrt(whole / within)) if within > 0 else np.inf


def _effective_size(draws: Floats) -> float:
    """By Geyer's initial monotone sequence. It is never taken to exceed the number of draws."""
    if np.ptp(draws) == 0:
        return float(draws.size)
    length, (within, whole) = draws.shape[1], _variances(draws)
    padded = 1 << (2 * length - 1).bit_length()
    spectrum = np.abs(np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), padded)) ** 2
    covariances = np.fft.irfft(spectrum.mean(axis=0), padded)[: length - length % 2] / length
    pairs = (1 - (within - covariances) / whole).reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0)).sum() - 1
    return float(draws.size / max(time, 1))
