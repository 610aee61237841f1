"""`Histories`. The counts are of hepatitis A in Taiwan (Chao et al. 1997)."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest

import omissions as om

COUNTS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
ROWS = [[int(digit) for digit in pattern] for pattern, count in COUNTS.items() for _ in range(count)]
HEPATITIS = om.Histories(COUNTS, names=["P", "Q", "E"])


def test_the_published_margins():
    assert (HEPATITIS.found, HEPATITIS.sizes, HEPATITIS.frequencies) == (271, (135, 122, 126), (187, 56, 28))
    assert (HEPATITIS.names, HEPATITIS.counts) == (("P", "Q", "E"), COUNTS)
    assert pickle.loads(pickle.dumps(HEPATITIS)) == HEPATITIS != om.Histories(COUNTS)


@pytest.mark.parametrize("lists", [["E", "P"], [2, 0], ["E", 0]])
def test_select_drops_what_the_chosen_lists_did_not_find(lists):
    assert HEPATITIS.select(lists) == om.Histories({"10": 63 + 18, "01": 69 + 21, "11": 17 + 28}, ["E", "P"])


@pytest.mark.parametrize(
    "make",
    [
        lambda: om.Histories.from_rows(ROWS, names=["P", "Q", "E"]),
        lambda: om.Histories.from_rows(pd.DataFrame(ROWS, columns=list("PQE")).astype(bool)),
        lambda: om.Histories.from_rows(pl.DataFrame(ROWS, list("PQE"), orient="row")),
        lambda: om.Histories.from_rows(
            [list(map(int, key)) for key in COUNTS], [*COUNTS.values()], list("PQE")
        ),
    ],
)
def test_from_rows(make):
    assert make() == HEPATITIS


def test_sixty_four_lists():
    histories = om.Histories.from_rows(np.vstack([np.eye(64), np.ones(64)]))
    assert (histories.found, histories.sizes, len(set(histories.names))) == (65, (2,) * 64, 64)
    assert histories.frequencies == (64, *[0] * 62, 1)


@pytest.mark.parametrize("wrap", [np.array, pd.Series, lambda values: da.from_array(np.array(values), 1)])
def test_counts_broadcast_and_keep_their_kind(wrap):
    histories = om.Histories({"10": wrap([3, 4]), "01": 5, "11": wrap([7, 9])})
    assert type(histories.found) is type(wrap([0]))
    assert np.asarray(histories.found).tolist() == [15, 18]
    assert np.asarray(histories.sizes[1]).tolist() == [12, 14]


def test_overlap_keeps_who_found_what():
    assert om.overlap(*map(list, ["abcd", "cde", "dx"])).histories.counts == {
        "100": 2,
        "110": 1,
        "111": 1,
        "010": 1,
        "001": 1,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"10": 1, "011": 2},), "one digit for each list"),
        (({10: 1},), "must be text"),
        (({"12": 1},), "a 0 or a 1"),
        (({"1": 4},), "2 to 64 lists, not 1"),
        (({"1" * 65: 4},), "2 to 64 lists, not 65"),
        (({"00": 3, "11": 1},), "no list found"),
        (({"10": -1},), "cannot be negative"),
        (({"10": 1.5},), "whole number"),
        (({"10": 1e15, "01": 1},), "cannot exceed 1e15"),
        (({"10": 1}, ["A", "A"]), "both named 'A'"),
        (({"10": 1}, ["A"]), "2 lists, but 1 names"),
        (([[1, 0]],), "from_rows"),
    ],
)
def test_bad_tables_are_refused(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        om.Histories(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 0], [1, 2]],), "row 1, column 1 has 2"),
        (([[1, 0], [1, None]],), "row 1, column 1 has nan"),
        (([[1, 0], [0, 0]],), "no list found"),
        (([[1, 0], [1, 1]], [3]), "each of the 2 rows"),
        (([[1, 0], [1, 1]], [3, -1]), "cannot be negative"),
        ((pd.DataFrame([[1, 0], [1, 1]]), pd.Series([3, 1], [1, 0])), "never aligned"),
    ],
)
def test_bad_rows_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        om.Histories.from_rows(*arguments)


def test_a_bad_table_in_an_array_is_refused_or_left_out():
    histories = om.Histories({"10": [6, -1, np.nan], "01": 94, "11": 171})
    with pytest.raises(om.InvalidCountsError, match="at index 1"):
        om.fit(histories, om.models.Independent())
    assert np.isnan(om.fit(histories, om.models.Independent(), invalid="nan").total).tolist() == [0, 1, 1]


SITES = {"a": [1, 1, 0, 1], "b": [0, 1, 1, 0], "site": list("SNSS"), "year": [1, 1, 1, 2]}


@pytest.mark.parametrize(
    ("by", "strata", "only_a"),
    [("site", ("S", "N"), [2, 0]), (["site", "year"], ("S, 1", "N, 1", "S, 2"), [1, 0, 1])],
)
def test_rows_are_divided_into_strata_by_name_or_by_label(by, strata, only_a):
    frame = pd.DataFrame(SITES)
    named = om.Histories.from_rows(frame[["a", "b", *np.atleast_1d(by)]], by=by)
    assert (named.names, named.strata, named.counts["10"].tolist()) == (("a", "b"), strata, only_a)
    assert om.Histories.from_rows(frame[["a", "b"]], by=frame[by]) == named


def test_each_stratum_keeps_its_own_covariates():
    frame = pd.DataFrame(SITES)
    histories = om.Histories.from_rows(frame[["a", "b"]], covariates=frame[["site", "year"]], by="site")
    assert [histories._stratum(j)._items.covariates["year"].tolist() for j in (0, 1)] == [[1, 1, 2], [1]]


@pytest.mark.parametrize(
    ("by", "cause"), [("nope", "by names 'nope'"), ([1, 2], "one label for each"), ([1, None, 1, 1], "row 1")]
)
def test_a_row_without_a_stratum_is_refused(by, cause):
    with pytest.raises(ValueError, match=cause):
        om.Histories.from_rows(pd.DataFrame(SITES)[["a", "b"]], by=by)
