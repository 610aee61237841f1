"""Runs a job of the core over broadcast rows, in chunks on threads.

Threads live for one call, so there is no pool for `fork` to break or for concurrent calls to share.
"""

import math
import numbers
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.cores import available_cores
from omissions._core.common.rows import Job

# Several chunks to a thread even out rows of unequal cost.
_CHUNKS_PER_THREAD = 32
# The rows in one of the kernel's 2 MB pages. Clearing new pages is half the time of the quickest jobs,
# and costs least when each is whole and belongs to one chunk.
_PAGE_ROWS = 1 << 18
# So many threads start in about the time of one slow row.
_FEW_THREADS = 32
# Starting a thread can take as long as several of the smallest grains.
_GRAINS_PER_START = 4


@dataclass
class Tally:
    """How many of a call's rows met each awkward case."""

    rows: int
    first_invalid: int = -1
    improper: int = 0
    weightless: int = 0
    no_mean: int = 0
    diverged: int = 0
    unconverged: int = 0
    worst_error: float = 0
    least_found: float = math.inf

    def add(self, part: dict[str, Any]) -> None:
        for name in ("improper", "weightless", "no_mean", "diverged", "unconverged"):
            setattr(self, name, getattr(self, name) + part[name])
        self.worst_error = max(self.worst_error, part["worst_error"])
        self.least_found = min(self.least_found, part["least_found"])
        if part["first_invalid"] >= 0 and not 0 <= self.first_invalid < part["first_invalid"]:
            self.first_invalid = part["first_invalid"]


def check_workers(workers: int | None) -> None:
    if workers is None:
        return
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral) or workers < 1:
        raise ValueError(f"workers must be None or a whole number from 1 up, not {workers!r}")


def run(
    job: type[Job],
    inputs: Sequence[Column],
    n_outputs: int,
    *settings: object,
    workers: int | None,
    grain: int,
    dtype: DTypeLike = np.float64,
) -> tuple[list[Floats], Tally]:
    """Return the job's outputs and tally. `grain` is the fewest rows that are worth a thread."""
    check_workers(workers)
    shape = common_shape(inputs)
    columns = [c if c.size == 1 or c.shape == shape else np.broadcast_to(c, shape) for c in inputs]
    outputs = [_allocate(shape, dtype) for _ in range(n_outputs)]
    tally = Tally(math.prod(shape))
    threads = 1 if tally.rows < 2 * grain else min(workers or available_cores(), _worth(tally.rows // grain))
    jobs = [job(columns, outputs, *settings) for _ in range(threads)]
    chunk = max(grain, tally.rows // (threads * _CHUNKS_PER_THREAD) + 1)
    _share(jobs, tally.rows, _PAGE_ROWS if chunk > _PAGE_ROWS // 4 else chunk)
    for finished in jobs:
        tally.add(finished.tally)
    return outputs, tally


def run_by_posterior(
    posteriors: tuple[int, ...],
    job: type[Job],
    inputs: Sequence[Column],
    n_outputs: int,
    *settings: object,
    workers: int | None,
    grain: int,
) -> tuple[list[Floats], Tally]:
    """`run`, for a job that reuses its work while the posterior stays the same.

    The rows that share a position in the shape `posteriors` come one after another.
    """
    shape = common_shape(inputs)
    own = (1,) * (len(shape) - len(posteriors)) + posteriors
    axes = sorted(range(len(shape)), key=lambda axis: own[axis] == 1)
    if axes == sorted(axes):
        return run(job, inputs, n_outputs, *settings, workers=workers, grain=grain)
    moved = [c.reshape(()) if c.size == 1 else np.broadcast_to(c, shape).transpose(axes) for c in inputs]
    moved[0] = np.broadcast_to(moved[0], [shape[axis] for axis in axes])
    outputs, tally = run(job, moved, n_outputs, *settings, workers=workers, grain=grain)
    return [output.transpose(np.argsort(axes)) for output in outputs], tally


def _worth(grains: int) -> int:
    """Threads start one after another, so beyond the root of the work each costs more than it saves."""
    return min(grains, max(math.isqrt(grains // _GRAINS_PER_START), _FEW_THREADS))


def _allocate(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    rows = math.prod(shape)
    if rows < 8 * _PAGE_ROWS:
        return np.empty(shape, dtype)
    spare = np.empty(rows + 2 * _PAGE_ROWS, dtype)
    start = -spare.ctypes.data // spare.itemsize % _PAGE_ROWS
    return spare[start : start + rows].reshape(shape)


def _share(jobs: list[Job], rows: int, chunk: int) -> None:
    starts = iter(range(0, rows, chunk))
    lock = threading.Lock()
    failures: list[BaseException] = []

    def work(job: Job) -> None:
        try:
            while not failures:
                with lock:
                    start = next(starts, None)
                if start is None:
                    return
                stop = min(start + chunk, rows)
                while start < stop and not failures:
                    start = job.run(start, stop)
        except BaseException as failure:
            failures.append(failure)

    helpers = [threading.Thread(target=work, args=(job,), daemon=True) for job in jobs[1:]]
    try:
        for helper in helpers:
            helper.start()
        work(jobs[0])
        # After Ctrl-C the helpers stop at the end of their row; nobody needs to wait for that.
        if not (failures and isinstance(failures[0], KeyboardInterrupt)):
            for helper in helpers:
                helper.join()
    except BaseException as failure:
        failures.insert(0, failure)
    if failures:
        raise failures[0]
