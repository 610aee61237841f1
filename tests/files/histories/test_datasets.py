"""Data frames, and the files of Stata, SPSS and R."""

import bz2
import gzip
import io
import json
import lzma
import struct

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest

import omissions as om
from omissions._files import limits
from omissions.cli import main

LISTS = {"A": [1, 0, 1, 0, 1, 0], "B": [0, 1, 1, 0, 1, 1], "C": [0, 0, 0, 1, 1, 1]}
COUNTS = {"100": 1, "010": 1, "110": 1, "001": 1, "111": 1, "011": 1}
WRITERS = [pyreadstat.write_dta, pyreadstat.write_sav]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data"


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_data_frame_is_read_as_a_file_is(frame):
    wide = om.read_histories(
        frame(LISTS | {"mass": [2.5, None, 3, 4, 5, 6], "site": [*"NNNSSS"]}), by="site", count="none"
    )
    assert (wide.strata, wide.found.tolist(), wide.names) == (("N", "S"), [3, 3], ("A", "B", "C"))
    np.testing.assert_array_equal(wide._items.covariates["mass"], [2.5, np.nan, 3, 4, 5, 6])
    assert om.read_histories(frame({"ch": ["01", "11"], "freq": [4, 2]})).counts == {"01": 4, "11": 2}
    with pytest.raises(ValueError, match="the data frame, row 1: 'A' is blank"):
        om.read_histories(frame({"A": [1, None, 0], "B": [0, 1, 1]}))


def test_pandas_keeps_its_index_dates_and_categories():
    days = pd.to_datetime(["2021-06-02", "2021-06-01", "2021-06-01", "2021-06-02"])
    frame = pd.DataFrame(
        {"date": days, "plot": pd.Categorical([7, 7, 8, 9])}, pd.Index([*"aabc"], name="tag")
    )
    for table in (frame, pa.Table.from_pandas(frame)):
        histories = om.read_histories(table)
        assert (histories.counts, histories.names[0][:10]) == ({"11": 1, "10": 1, "01": 1}, "2021-06-01")
        assert histories._items.covariates["plot"].tolist() == ["7", "8", "9"]
    with pytest.raises(TypeError, match="from_rows"):
        om.read_histories(np.eye(2))


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    ("codes", "labels"),
    [
        ((0, 1), {}),
        ((2, 1), {1: "Yes", 2: "No"}),
        ((1, 0), {0: "Yes", 1: "No"}),
        ((0, 1), {0: "Not in the register", 1: "In the register"}),
        ((0, 1), {1: "Reported"}),
    ],
)
def test_labels_say_what_codes_mean(path, write, codes, labels):
    frame = pd.DataFrame({name: [codes[mark] for mark in marks] for name, marks in LISTS.items()})
    labelled = dict.fromkeys(LISTS, labels) | {"origin": {0: "rural", 1: "urban"}}
    write(
        frame.assign(origin=[0, 1] * 3), path, variable_value_labels={k: v for k, v in labelled.items() if v}
    )
    histories = om.read_histories(path)
    assert histories.counts == COUNTS
    assert histories._items.covariates["origin"].tolist() == ["rural", "urban"] * 3


def test_labelled_codes_are_lists_if_the_user_says_so(path):
    labels = {name: {0: "elsewhere", 1: "registered"} for name in LISTS}
    pyreadstat.write_sav(pd.DataFrame(LISTS), path, variable_value_labels=labels, compress=True)
    with pytest.raises(ValueError, match="lists="):
        om.read_histories(path)
    assert om.read_histories(path, lists=[*LISTS]).counts == COUNTS


@pytest.mark.parametrize("codes", [(1, 0), (1, 2)])
def test_a_label_that_denies_outranks_its_code(path, codes):
    frame = pd.DataFrame({name: [codes[mark] for mark in marks] for name, marks in LISTS.items()})
    labels = {name: dict(zip(codes, ("Not notified", "Notified"), strict=True)) for name in LISTS}
    pyreadstat.write_dta(frame, path, variable_value_labels=labels)
    assert om.read_histories(path, lists=[*LISTS]).counts == COUNTS


@pytest.mark.parametrize(
    ("write", "column", "values", "options", "cause"),
    [
        (WRITERS[1], "count", [5, 99, 3], {"missing_ranges": {"count": [99]}}, "'NA', is missing"),
        (
            WRITERS[1],
            "count",
            [5, 98, 3],
            {"missing_ranges": {"count": [{"lo": 90, "hi": 99}]}},
            "is missing",
        ),
        (WRITERS[0], "count", [5, 99, 3], {"variable_value_labels": {"count": {99: "refused"}}}, "'refused'"),
        (WRITERS[0], "count", [5, "a", 3], {"missing_user_values": {"count": ["a"]}}, "is missing"),
        (WRITERS[1], "A", [1, 9, 1], {"missing_ranges": {"A": [9]}}, "'A' holds 'NA'"),
    ],
)
def test_a_missing_code_is_no_count(path, write, column, values, options, cause):
    write(
        pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "count": [5, 4, 3]} | {column: values}), path, **options
    )
    with pytest.raises(ValueError, match=f"row 2: .*{cause}"):
        om.read_histories(path)


def test_an_old_stata_file_is_a_table_of_counts(path, capsys):
    pd.DataFrame({"n_a": [20], "n_b": [30], "n_ab": [5]}).to_stata(path, version=114, write_index=False)
    assert main(["table", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["found"] == 45


# R's serialisation, as "R Internals" describes it. An object is its type and flags, its content, and then
# its attributes.
def ints(*values):
    return struct.pack(f">{len(values)}i", *(-(2**31) if value is None else value for value in values))


def text(value):
    return ints(9 | 8 << 12, len(value.encode())) + value.encode()


def pairs(named):
    return b"".join(ints(2 | 1 << 10, 1) + text(name) + each for name, each in named.items()) + ints(254)


def vector(values, **attributes):
    if isinstance(values[0], bytes):
        kind, content = 19, b"".join(values)
    elif isinstance(values[0], str):
        kind, content = 16, b"".join(map(text, values))
    elif isinstance(values[0], float):
        kind, content = 14, struct.pack(f">{len(values)}d", *values)
    else:
        kind, content = 10 if isinstance(values[0], bool) else 13, ints(*values)
    named = {
        name.strip("_"): each if isinstance(each, bytes) else vector(each)
        for name, each in attributes.items()
    }
    return ints(kind | bool(named) << 9, len(values)) + content + (pairs(named) if named else b"")


def data_frame(rows=6, **columns):
    members = [each if isinstance(each, bytes) else vector(each) for each in columns.values()]
    return vector(members, names=list(columns), class_=["data.frame"], **{"row.names": [None, -rows]})


def rds(item):
    return b"X\n" + ints(3, 0x40300, 0x30500, 5) + b"UTF-8" + item


def factor(codes, *levels):
    return vector(codes, levels=levels, class_=["factor"])


R_FILES = {
    "gzip": gzip.compress(rds(data_frame(**LISTS))),
    "bzip2": bz2.compress(rds(data_frame(**{name: list(map(bool, marks)) for name, marks in LISTS.items()}))),
    "xz workspace": lzma.compress(b"RDX3\n" + rds(pairs({"k": vector([1, 2]), "d": data_frame(**LISTS)}))),
    "factors": rds(
        data_frame(**{name: factor([m + 1 for m in marks], "0", "1") for name, marks in LISTS.items()})
    ),
    "matrix": rds(vector([float(m) for marks in LISTS.values() for m in marks], dim=[6, 3])),
    "in a list": rds(vector([data_frame(ch=list(COUNTS)), vector(["Closed"])], names=["data", "model"])),
}


@pytest.mark.parametrize("name", R_FILES)
def test_r_files(path, name):
    path.write_bytes(R_FILES[name])
    assert om.read_histories(path).counts == COUNTS


def test_r_gives_levels_dates_and_missing_codes_their_meaning(path):
    path.write_bytes(rds(data_frame(2, ch=["01", "11"], freq=factor([2, 1], "12", "7"))))
    assert om.read_histories(path).counts == {"01": 7, "11": 12}
    days = vector([18780.0, 18779.0, 18779.0], class_=["Date"])
    path.write_bytes(rds(data_frame(3, tag=["a", "a", "b"], date=days)))
    assert om.read_histories(path).names == ("2021-06-01", "2021-06-02")
    for freq in ([4, None], vector([4.0, 99.0], na_values=[99.0], class_=["haven_labelled_spss"])):
        path.write_bytes(rds(data_frame(2, ch=["01", "11"], freq=freq)))
        with pytest.raises(ValueError, match=r"row 2: .* is missing"):
            om.read_histories(path)


def test_a_second_table_is_refused(path):
    path.write_bytes(b"RDX3\n" + rds(pairs({"may": data_frame(**LISTS), "june": data_frame(**LISTS)})))
    with pytest.raises(ValueError, match="both 'may' and 'june'"):
        om.read_histories(path)


def test_the_table_is_found_among_other_objects(path):
    sites = data_frame(site=[*"abcdef"], area=[1, 2, 3, 4, 5, 6])
    path.write_bytes(b"RDX3\n" + rds(pairs({"sites": sites, "voles": data_frame(**LISTS)})))
    assert om.read_histories(path).counts == COUNTS


def test_damage_and_size_are_refused(path, monkeypatch):
    stata = io.BytesIO()
    pd.DataFrame(LISTS).to_stata(stata, version=118, write_index=False)
    for content in (stata.getvalue(), rds(data_frame(**LISTS))):
        path.write_bytes(content[: len(content) // 2])
        with pytest.raises(ValueError, match="damaged, cut short"):
            om.read_histories(path)
        path.write_bytes(content)
        with monkeypatch.context() as patch:
            patch.setattr(limits, "MAX_DATASET_CELLS", 10)
            with pytest.raises(ValueError, match="limit of 10 cells"):
                om.read_histories(path)
