"""What is not time per row: one scalar call, the import, memory, and the slowest single triple."""

import compileall
import json
import subprocess
import sys
import time
import warnings

import numpy as np
import pytest
from scipy import stats

import omissions as om
from oracles import cases

# Prints the best time of a call, and the megabytes that the process grew by beyond the three outputs.
LARGE_CALL = """
import json, resource, sys, time
import numpy as np, omissions as om

def megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6

rows, prior = int(sys.argv[1]), eval(sys.argv[2])
counts = [np.full(rows, count) for count in (177, 265, 171)]
before, times = megabytes(), []
for _ in range(3):
    start = time.perf_counter()
    last = om.estimate(*counts, prior=prior).missed[-1]
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(times), "extra": megabytes() - before - 24e-6 * rows, "last": last}))
"""


def python(*arguments):
    # Through a shell that forks, since a child's peak memory would otherwise start from this process's.
    command = ["sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-c", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_scalar_estimate(measure):
    assert measure({"table": "scalar", "who": "omissions"}, om.estimate, 177, 265, 171).missed == 665 / 171


def test_scalar_scipy(measure):
    mean, _ = measure({"table": "scalar", "who": "SciPy"}, stats.betanbinom.stats, 7, 172, 95)
    assert mean == pytest.approx(665 / 171, rel=1e-14)


def test_import(benchmark):
    def seconds(module):
        timed = f"from time import perf_counter as now; t = now(); import {module}; print(now() - t)"
        return float(python(timed))

    def alternate():
        return np.min([[seconds("omissions"), seconds("numpy")] for _ in range(25)], axis=0)

    # As pip does on installing, and has done for NumPy; an editable install may have no bytecode.
    compileall.compile_dir(om.__path__[0], quiet=1)
    ours, numpy = benchmark.pedantic(alternate)
    benchmark.extra_info.update(table="import", omissions=ours, numpy=numpy)
    assert ours > 0


@pytest.mark.parametrize(
    ("rows", "prior"),
    [
        (10**7, "None"),
        (10**8, "None"),
        (10**7, "om.priors.Flat()"),
        (10**7, "om.priors.Custom(np.zeros_like)"),
    ],
)
def test_large_call(benchmark, rows, prior):
    result = json.loads(benchmark.pedantic(python, (LARGE_CALL, str(rows), prior)))
    benchmark.extra_info.update(table="memory", rows=rows, prior=prior.removeprefix("om.priors."), **result)
    assert result["last"] == pytest.approx(665 / 171, rel=1 / 272)  # the paper's Appendix C


@pytest.mark.parametrize("prior", [None, om.priors.Uniform(0, 1e13), om.priors.LogNormal(500, 2)], ids=repr)
def test_slowest_triple(benchmark, prior):
    def seconds(counts):
        start = time.perf_counter()
        low, high = om.posterior(*counts, prior=prior).missed.interval(0.95)
        assert low <= high
        return time.perf_counter() - start

    def slowest():
        with warnings.catch_warnings(action="ignore", category=om.UndefinedWarning):
            rows = [(21, 19, 0), *zip(*cases.triples(0, 3000), strict=True)]
            return max(min(seconds(counts) for _ in range(3)) for counts in rows)

    benchmark.extra_info.update(table="slowest", prior=repr(prior), seconds=benchmark.pedantic(slowest))
