"""What is not time per row: one scalar call, the import, memory, and the slowest single triple."""

import compileall
import json
import subprocess
import sys
import time
import warnings
from functools import partial

import numpy as np
import pytest
from scipy import stats

import omissions as om
from benchmarks.speed.timing import Side
from oracles import cases

# Prints the megabytes that the process grew by beyond a call's outputs, and their last row.
LARGE_CALL = """
import json, resource, sys
import numpy as np, omissions as om

def megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6

def outputs(counts):
    result = eval(sys.argv[2], vars(om) | {"np": np, "counts": counts})
    return result if isinstance(result, tuple) else (result.missed, result.total, result.sd)

alone = outputs([[177], [265], [171]])
counts = [np.full(int(sys.argv[1]), count) for count in (177, 265, 171)]
before = megabytes()
columns = outputs(counts)
extra = megabytes() - before - sum(column.nbytes for column in columns) / 1e6
print(json.dumps([extra, [column[-1] for column in columns], [column[0] for column in alone]]))
"""

# Prints the time of an import, and the packages that it loaded.
IMPORT = """
import sys, time
before, start = set(sys.modules), time.perf_counter()
__import__(sys.argv[1])
print(time.perf_counter() - start, *{name.partition(".")[0] for name in set(sys.modules) - before})
"""


def python(*arguments):
    # Through a shell that forks, since a child's peak memory would otherwise start from this process's.
    command = ["sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-c", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_one_study(race):
    def under(prior):
        return Side(lambda: om.estimate(177, 265, 171, prior=prior).missed)

    sides = {
        "omissions": Side(partial(om.estimate, 177, 265, 171)),
        "SciPy, `betanbinom.stats`": Side(partial(stats.betanbinom.stats, 7, 172, 95)),
        "omissions, `priors.LogNormal`": under(om.priors.LogNormal(300, 1)),
        "omissions, `priors.Custom`": under(
            om.priors.Custom(lambda n: -np.log(n) - np.log(n / 300) ** 2 / 2, low=1)
        ),
        "omissions, `scipy.stats.lognorm`": under(stats.lognorm(1, scale=300)),
    }
    closed, (mean, _), named, *callables = race(
        "single", "Mean and SD", "177, 265, 171", sides, "call", seconds=0.4
    ).values()
    assert [closed.missed, mean] == pytest.approx([665 / 171] * 2, rel=1e-14)
    assert callables == pytest.approx([named] * 2, rel=1e-10)


def test_import(benchmark, scaled):
    def seconds(module):
        taken, *loaded = python(IMPORT, module).split()
        # The time must include NumPy's, and that of no other package.
        assert {name for name in loaded if name[0] != "_"} - sys.stdlib_module_names - {"cython_runtime"} == {
            "numpy",
            module,
        }
        return float(taken)

    def alternate():
        return np.min([[seconds("omissions"), seconds("numpy")] for _ in range(scaled(10))], axis=0)

    # As pip does on installing, and has done for NumPy; an editable install may have no bytecode.
    compileall.compile_dir(om.__path__[0], quiet=1)
    ours, numpy = benchmark.pedantic(alternate)
    benchmark.extra_info.update(table="imports", omissions=ours, numpy=numpy)


@pytest.mark.parametrize(
    ("rows", "call"),
    [
        (10**7, "estimate(*counts)"),
        (10**8, "estimate(*counts)"),
        (10**7, "estimate(*counts, prior=priors.Flat())"),
        (10**7, "estimate(*counts, prior=priors.Custom(np.zeros_like))"),
        (10**7, "posterior(*counts).missed.interval()"),
        (10**7, 'posterior(*counts, dependence="calibrated").missed.interval()'),
    ],
)
def test_memory(benchmark, scaled, rows, call):
    extra, last, alone = json.loads(benchmark.pedantic(python, (LARGE_CALL, str(scaled(rows)), call)))
    benchmark.extra_info.update(table="memory", rows=scaled(rows), call=call, extra=extra)
    assert last == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize("prior", [None, om.priors.Uniform(0, 1e13), om.priors.LogNormal(500, 2)], ids=repr)
def test_slowest_triple(benchmark, scaled, prior):
    rows = [(21, 19, 0), *zip(*cases.triples(0, scaled(3000)), strict=True)]

    def timed(counts):
        start = time.perf_counter()
        ends = om.posterior(*counts, prior=prior).missed.interval(0.95)
        return time.perf_counter() - start, ends

    with warnings.catch_warnings(action="ignore", category=om.UndefinedWarning):
        best = benchmark.pedantic(lambda: [min(timed(counts) for _ in range(3)) for counts in rows])
        together = om.posterior(*np.transpose(rows), prior=prior).missed.interval(0.95)
    seconds, ends = zip(*best, strict=True)
    benchmark.extra_info.update(table="slowest", prior=repr(prior), rows=len(rows), seconds=max(seconds))
    np.testing.assert_array_equal(np.transpose(ends), together)
