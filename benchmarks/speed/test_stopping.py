"""Callaghan and Müller-Hansen's p-value, beside their own package."""

from functools import partial

import buscarpy
import numpy as np
import pytest

import omissions as om
from benchmarks.speed.timing import Side


def test_p_value(race, scaled):
    read = scaled(10_000)
    labels = (np.random.default_rng(22).random(read) < 0.5 * np.exp(-12 * np.arange(read) / read)).astype(int)
    sides = {
        "omissions": Side(lambda: om.stopping(labels, 2 * read).p_value),
        "buscarpy": Side(partial(buscarpy.calculate_h0, labels, 2 * read)),
    }
    ours, theirs = race(
        "peers", "The p-value for stopping", "10,000 records read", sides, unit="call"
    ).values()
    assert ours == pytest.approx(theirs, rel=1e-8)
