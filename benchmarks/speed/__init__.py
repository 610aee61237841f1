"""The pytest-benchmark suite, which `make bench` runs."""
