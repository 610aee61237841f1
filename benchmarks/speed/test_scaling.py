"""How time depends on the size of a call, and on threads, vector code and Dask."""

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.speed.jobs import CALIBRATED, CLOSED, INTERVAL, SUMMED, counts_of, head, on, ours
from benchmarks.speed.timing import Side
from benchmarks.workloads import WORKLOADS
from omissions._core.vector import simd

JOBS = [CLOSED, INTERVAL, SUMMED, CALIBRATED]
CHECKED_ROWS, BLOCKS = 1000, 8


@pytest.mark.parametrize("job", JOBS)
def test_small_calls(race, job):
    function = ours(job, "reviews")
    sides = {
        f"{rows:,}": on(counts_of("reviews", rows), function)._replace(work=1) for rows in (1, 100, 10**4)
    }
    one, hundred, many = race("sizes", job, "reviews", sides, "call", seconds=0.3).values()
    assert_array_equal(one, head(many, 1))
    assert_array_equal(hundred, head(many, 100))


# The slower jobs would take most of a minute on the most rows.
@pytest.mark.parametrize(
    ("job", "rows"),
    [(job, 10**power) for job in JOBS for power in (5, 6, 7, 8) if power < 8 or job in (CLOSED, INTERVAL)],
)
def test_growth(race, scaled, job, rows):
    function, counts = ours(job, "reviews"), counts_of("reviews", scaled(rows))
    sides = {f"{scaled(rows):,}": on(counts, function)}
    # Memory that was never used is slow to fill, so one run is enough only where arithmetic takes far longer.
    runs = 1 if (job, rows) == (CALIBRATED, 10**7) else 2 if rows == 10**8 else 3
    (result,) = race("growth", job, "reviews", sides, seconds=0.5, least_runs=runs).values()
    last = function(*(column[-CHECKED_ROWS:] for column in counts))
    assert_array_equal([column[-CHECKED_ROWS:] for column in result], last)


def on_path(path, side):
    def run():
        before = simd.active()
        simd.select(path)
        try:
            return side.run()
        finally:
            simd.select(before)

    return side._replace(run=run)


@pytest.mark.parametrize(
    ("job", "workload"),
    [(CLOSED, "reviews"), *((job, name) for job in (INTERVAL, SUMMED) for name in WORKLOADS)],
)
def test_paths_and_threads(race, scaled, job, workload):
    function, counts = ours(job, workload), counts_of(workload, scaled(10**7 if job == CLOSED else 200_000))
    best = simd.active()
    sides = {best: on(counts, function), f"{best}, one thread": on(counts, function, workers=1)}
    sides |= {path: on_path(path, sides[best]) for path in simd.available() if path != best}
    usual, alone, *others = map(head, race("paths", job, workload, sides, seconds=0.4).values())
    assert_array_equal(alone, usual)
    for result in others:
        assert_allclose(result, usual, rtol=1e-12)


@pytest.fixture(scope="module")
def cluster():
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, set_as_default=False) as client:
        yield client


def scattered(cluster, column):
    """The column as a Dask array whose blocks are already on the workers."""
    blocks = np.split(column, BLOCKS)
    futures = cluster.scatter(blocks, hash=False)
    return da.concatenate([da.from_delayed(future, blocks[0].shape, column.dtype) for future in futures])


@pytest.mark.parametrize(("job", "rows"), [(CLOSED, 10**7), (INTERVAL, 4 * 10**6), (SUMMED, 10**6)])
def test_dask(race, scaled, cluster, job, rows):
    function, counts = ours(job, "wildlife"), counts_of("wildlife", scaled(rows))
    lazy = [da.from_array(column, len(column) // BLOCKS, name=False) for column in counts]
    held = [scattered(cluster, column) for column in counts]

    def by(columns, **scheduling):
        return Side(lambda: dask.compute(*function(*columns), **scheduling), len(counts[0]))

    sides = {
        "Two threads": on(counts, function, workers=2),
        "Dask, two threads": by(lazy, scheduler="threads", num_workers=2),
        "Dask, a cluster of two processes": by(held, scheduler=cluster),
    }
    expected, *others = race("dask", job, "wildlife", sides, seconds=1, least_runs=2).values()
    for result in others:
        assert_array_equal(result, expected)
