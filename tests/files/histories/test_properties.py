"""An added covariate, a renamed heading or one damaged cell never changes the counts in silence."""

import random
import warnings

import pytest

import omissions as om
from omissions._files.errors import FileError
from oracles import studies


def outcome(read, table):
    """The counts, or None for a refusal, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            data = read(table.text)
        except FileError:
            return None, set()
    if isinstance(data, om.Removals):
        counts = "removals", data.catches
    elif isinstance(data, om.Frequencies):
        counts = "frequencies", tuple(sorted(data.counts.items()))
    else:
        counts = data.found, data.sizes
    return counts, {str(each.message) for each in caught}


@pytest.mark.parametrize("writer", studies.WRITERS)
def test_an_ordinary_table_is_read(read, writer):
    rng = random.Random(0)
    for table in (writer(rng) for _ in range(10)):
        assert outcome(read, table)[0] == table.counts, table.text


def test_a_small_change_never_changes_the_counts_in_silence(read):
    unchanged = 0
    for name, table, changed in studies.cases(0, 250):
        before, told_before = outcome(read, table)
        after, told = outcome(read, changed)
        if before == table.counts:
            assert after in (None, before) or told - told_before, f"{name}\n{changed.text}"
            unchanged += after == before
    assert unchanged > 70  # To refuse everything is no answer.
