"""Measures of an estimator, as table cells."""

import numpy as np


def share(happened):
    return f"{100 * np.mean(happened):.1f}"


def bias(estimates, total):
    mean = np.mean(estimates)
    return f"{100 * (mean / total - 1):+z.1f}" if np.isfinite(mean) else "inf"


def coverage(interval, total):
    low, high = interval
    return share((low <= total) & (total <= high))


def width(interval, total):
    low, high = interval
    return f"{100 * np.median(high - low) / total:.1f}"
