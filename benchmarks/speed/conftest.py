import pytest

from benchmarks.speed.timing import take_turns

# What a quick run divides every size and time by.
QUICK = 50


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="check the suite on small inputs")


def pytest_benchmark_update_json(config, output_json):
    output_json["quick"] = config.getoption("quick")


@pytest.fixture(scope="session")
def scaled(pytestconfig):
    """Gives a size as it is, or a small part of it in a quick run."""
    return lambda size: max(size // QUICK, 1) if pytestconfig.getoption("quick") else size


@pytest.fixture
def race(benchmark, pytestconfig):
    """Time `sides`, a `Side` for each name, and return their results by name. The first is the yardstick.

    The times go where docs/performance.md has the marker `<!-- table -->`. `unit` is what `work` counts.
    """

    def run(table, job, data, sides, unit="row", seconds=1, least_runs=3):
        if pytestconfig.getoption("quick"):
            seconds, least_runs = seconds / QUICK, min(least_runs, 2)
        timed = benchmark.pedantic(take_turns, (sides, seconds, least_runs))
        times = [{"who": who, "seconds": timed[who].best, "is_rival": sides[who].is_rival} for who in sides]
        benchmark.extra_info.update(table=table, job=job, data=data, unit=unit, times=times)
        return {name: one.result for name, one in timed.items()}

    return run
