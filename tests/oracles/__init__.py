"""Slow, obvious twins of the core, in exact fractions and mpmath. They share no code with it."""

import numpy as np


def assert_close(actual, expected, rtol):
    """Relative error only. Infinities and NaN must match."""
    expected = np.array(expected, dtype=object).astype(float)
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=0)
