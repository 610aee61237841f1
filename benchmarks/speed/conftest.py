import time

import pytest

# Rounds go on for about this long; the machine's noise only ever adds, so the best round counts.
SECONDS = 1.5


@pytest.fixture
def measure(benchmark):
    """Time `function(*arguments)`, file it under `labels` for the report, and return its result."""

    def run(labels, function, *arguments):
        function(*arguments)  # compiles a peer
        start = time.perf_counter()
        function(*arguments)
        once = time.perf_counter() - start
        iterations = max(int(1e-3 / once), 1)
        benchmark.extra_info.update(labels)
        rounds = max(int(SECONDS / (once * iterations)), 2)
        return benchmark.pedantic(function, arguments, rounds=rounds, iterations=iterations)

    return run
