"""Any dtype, layout or number of threads gives the same bits, and inputs are left alone."""

import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import omissions as om
from oracles import cases

CALLS = {
    "closed": lambda *counts, **options: om.estimate(*counts, **options).sd,
    "chapman": lambda *counts, **options: om.chapman(*counts, **options).total,
    "summed": lambda *counts, **options: om.estimate(*counts, prior=om.priors.PowerLaw(3), **options).sd,
    "interval": lambda *counts, **options: om.posterior(*counts, **options).total.interval(0.9)[1],
    "exact": lambda *counts, **options: om.confidence_interval(*counts, **options)[0],
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def unaligned(column):
    moved = np.zeros(column.nbytes + 1, np.uint8)[1:].view(column.dtype).reshape(column.shape)
    moved[...] = column
    return moved


LAYOUTS = {
    "fortran": np.asfortranarray,
    "strided": lambda column: np.repeat(column, 3, axis=1)[:, ::3],
    "reversed": lambda column: column[::-1, ::-1].copy()[::-1, ::-1],
    "unaligned": unaligned,
    "lists": np.ndarray.tolist,
}


@pytest.fixture(scope="module")
def counts():
    # n_a + n_b overflows int8.
    return [(column + 2).reshape(6, 7) for column in cases.triples(20, 42, 124)]


@every_call
@pytest.mark.parametrize(
    "dtype", ["i1", "u1", "i2", "i4", "u4", "u8", "f2", "f4", "f8", "g", ">i4", ">i8", ">f8", "O"]
)
def test_any_dtype(call, dtype, counts, every_path):
    np.testing.assert_array_equal(call(*(column.astype(dtype) for column in counts)), call(*counts))


@every_call
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout(call, layout, counts):
    np.testing.assert_array_equal(call(*map(layout, counts)), call(*counts))


@every_call
def test_mixed_read_only_inputs_are_left_alone(call, counts):
    mixed = [column.astype(dtype) for column, dtype in zip(counts, ("i4", "f8", "i8"), strict=True)]
    for column in mixed:
        column.flags.writeable = False
    np.testing.assert_array_equal(call(*mixed), call(*counts))
    np.testing.assert_array_equal(mixed, counts)


@every_call
def test_broadcasting(call):
    n_a, n_b = np.array([[30], [40]]), np.array([25, 35, 45])
    expected = [[call(int(a), int(b), 12) for b in n_b] for (a,) in n_a]
    np.testing.assert_array_equal(call(n_a, n_b, 12), expected)
    assert call(np.empty((0, 1)), n_b, 12).shape == (0, 3)
    assert call([30], 25, 12).shape == (1,)
    with pytest.raises(ValueError, match=r"do not broadcast together: \(2,\), \(3,\)"):
        call([30, 40], n_b, 12)


@every_call
@pytest.mark.parametrize("kind", [int, float, np.uint8, np.float32, np.array, Fraction, Decimal])
def test_scalars_in_give_scalars_out(call, kind):
    result = call(kind(200), kind(100), kind(50))
    assert type(result) is float
    assert result == call([200], [100], [50])[0]


@every_call
def test_results_do_not_depend_on_workers(call, every_path):
    rng = np.random.default_rng(21)
    n_ab = rng.integers(40, 400, 150_001)
    counts = n_ab + rng.integers(0, 99, n_ab.size), n_ab + rng.integers(0, 99, n_ab.size), n_ab
    np.testing.assert_array_equal(call(*counts, workers=5), call(*counts, workers=1))


def test_a_posterior_keeps_its_own_counts():
    n_a = np.array([177.0])
    posterior = om.posterior(n_a, 265, 171)
    n_a[0] = 900
    posterior.found[0] = 0
    assert posterior.total.median() == om.posterior(177, 265, 171).total.median()


@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.float64])
@pytest.mark.parametrize("prior", [None, om.priors.Poisson(300)])
@pytest.mark.parametrize(("rows", "workers"), [(400_000, 1), (1_000_000, None), (1_000_000, 1000)])
def test_only_the_outputs_are_allocated(dtype, prior, rows, workers):
    counts = [np.full(rows, count, dtype) for count in (177, 265, 171)]
    om.estimate(177, 265, 171, prior=prior)
    tracemalloc.start()
    result = om.estimate(*counts, prior=prior, workers=workers)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3.05 * result.sd.nbytes


@pytest.mark.parametrize("size", [2**48 - 1, 2**48, 10**15 - 7])
def test_integers_too_large_for_the_quick_check(size, every_path):
    counts = np.array([[30] * 9 + [size + 7], [25] * 9 + [12], [12] * 9 + [7]])
    expected = [19 * 14 / 12] * 9 + [float(Fraction((size + 1) * 6, 7))]
    np.testing.assert_array_equal(om.estimate(*counts).missed, expected)


def test_outputs_large_enough_to_be_aligned():
    n_a = np.arange(12, 12 + 3 * 700_001).reshape(3, -1)
    missed = om.estimate(n_a, 25, 12).missed
    np.testing.assert_array_equal(missed, (n_a - 11) * 14 / 12, strict=True)
