"""A dependent posterior as the likelihood of the summation engine, which can weigh it by any prior and checks."""

from libc.math cimport INFINITY, log, log1p, sqrt

from ..summed.heavy_tail cimport FAR
from ..summed.likelihood cimport FactorSource
from ..summed.model cimport Factor
from .native cimport TABULATED, greater, lesser
from .row cimport (
    IMPROPER, USABLE, Row, Spread, close_row, load_row, log_pmf, open_row, prepare_series, rough_mode, spread_of,
)

# The usual relative error of `log_pmf`, and the most that it can be.
cdef double NOISE = 1e-10, WORST_NOISE = 1e-8
# Below this SD of the log rate, the series seldom converges.
cdef double SERIES_SD = 0.4


cdef double with_flat_prior(void* row, double x) noexcept nogil:
    return log_pmf(<Row*>row, x)


cdef double with_almost_flat_prior(void* row, double x) noexcept nogil:
    """Divides out (N + 1) / (N + 2)."""
    return log_pmf(<Row*>row, x) + log1p(1 / ((<Row*>row).found + x + 1))


cdef class DependentFactor(FactorSource):
    cdef Row row

    def __cinit__(self, bint has_gammas, tuple weights, double slope, bint almost_flat):
        open_row(&self.row, has_gammas, weights, slope)
        self.columns, self.factor.context, self.factor.noise = self.row.columns, &self.row, NOISE
        self.factor.log_at = with_almost_flat_prior if almost_flat else with_flat_prior
        self.accepted = 10 * WORST_NOISE

    def __dealloc__(self):
        close_row(&self.row)

    cdef bint load(self, const double* columns) noexcept nogil:
        cdef Row* row = &self.row
        cdef Factor* factor = &self.factor
        cdef double widest = 0
        cdef int j
        if load_row(row, columns) not in (USABLE, IMPROPER):
            return False
        prepare_series(row)
        cdef Spread spread = spread_of(row)
        factor.mode = rough_mode(row)
        factor.width = sqrt((factor.mode + 1) * (1 + factor.mode * spread.variance))
        # The series is quick, but among small numbers it is tabulated for whole ones only.
        factor.whole_below = TABULATED if row.has_series and spread.variance > SERIES_SD * SERIES_SD else 0
        # G3 gives the tail a power law, unless a normal still falls more slowly than that at FAR.
        factor.decay = row.shapes[2] + 1 if row.has_gammas else INFINITY
        for j in range(row.normals.count):
            widest = greater(widest, row.normals.sds[j])
        if widest > 0:
            factor.decay = lesser(factor.decay, 1 + greater(log(FAR) - spread.mean, 0) / (widest * widest))
        return True
