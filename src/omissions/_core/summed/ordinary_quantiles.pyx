"""Quantiles of an ordinary posterior, from the walk or the grid of `ordinary_rows.pyx`.

A quantile is a whole number, so the cdf need only be good enough to tell it from its neighbours. An answer is
given only if it holds for every cdf within the bounds on the error. Any other is left to the mesh.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.string cimport memcpy

from .gram cimport sinc_series
from .model cimport TailBound, tail_exponent
from ..vector.native cimport QUANTILE_MARGIN, greater, lesser
from .ordinary_rows cimport (
    Grid, beyond_walk, cover, error_of_fit, is_ordinary, may_walk, prefers_grid, start_grid, start_walk,
    walk_on, walk_roundings,
)
from .settling cimport FINER, STEPS_FOR_QUANTILES
from ..vector.simd cimport kernels

# A tail that falls more slowly than this has too loose a bound.
cdef double LEAST_EXPONENT = 2
# A grid's error is kept to the first over the posterior's width, which leaves about one quantile in a thousand in
# doubt, and never above the second.
cdef double ERROR_BY_WIDTH = 1e-5, LARGEST_ERROR = 1e-7
# A walk first goes so many widths past the mode, and then so many terms.
cdef double FIRST_WIDTHS = 8, FIRST_TERMS = 24


cdef int draw_outline(Outline* outline, Model* model) except -1 nogil:
    outline.method = DECLINED
    if not is_ordinary(model) or tail_exponent(model) < LEAST_EXPONENT:
        return 0
    if prefers_grid(model) and draw_curve(&outline.curve, model):
        outline.method = INTEGRATED
    elif may_walk(model):
        start_walk(model, &outline.walk, False)
        outline.method, outline.may_go_on = WALKED, True
        go_on(outline, model, model.mode - model.low + FIRST_WIDTHS * lesser(model.width, model.mode + 1) + FIRST_TERMS)
    return 0


cdef bint draw_curve(Curve* curve, Model* model) noexcept nogil:
    cdef Grid grid
    cdef double aliasing, noise, mass
    cdef int i
    if not start_grid(model, &grid, STEPS_FOR_QUANTILES):
        return False
    grid.mass_tolerance = lesser(greater(ERROR_BY_WIDTH / model.width, QUANTILE_MARGIN), LARGEST_ERROR)
    for _ in range(3):
        if not cover(model, &grid):
            return False
        curve.count, curve.first, curve.step = grid.stop - grid.first, grid.x[grid.first], grid.step
        curve.offset, curve.sinc, mass, noise = 0, sinc_series(), grid.sums[0], 0
        memcpy(curve.weights, grid.weights + grid.first, curve.count * sizeof(double))
        aliasing = kernels.prepare_curve(curve)
        if aliasing < grid.mass_tolerance:
            for i in range(grid.first, grid.stop, 2):
                noise += grid.weights[i] * grid.sizes[i]
            curve.error = QUANTILE_MARGIN + aliasing + 2 * grid.mass_tolerance + 16 * DBL_EPSILON * noise / mass
            curve.error += 0 if model.samples == NULL else error_of_fit(model, &grid)
            return curve.error < INFINITY
        grid.step /= FINER
    return False


cdef int go_on(Outline* outline, Model* model, double wanted) except -1 nogil:
    cdef Walk* walk = &outline.walk
    cdef TailBound tail
    walk.terms.running = outline.running + walk.done
    if not walk_on(model, walk, wanted):
        outline.method = DECLINED
    elif walk.terms.next > model.high:
        outline.tail = 0
    else:
        outline.tail = beyond_walk(model, walk, 0, &tail)
    return 0


cdef inline int terms_short_of(const Outline* outline, double mass) noexcept nogil:
    cdef int low = 0, count = outline.walk.done, half
    while count > 1:
        half = count // 2
        low, count = low + half if outline.running[low + half - 1] < mass else low, count - half
    return low + (outline.running[low] < mass)


cdef double outline_quantile(Outline* outline, Model* model, double goal) except? -2 nogil:
    """The least X whose cdf reaches `goal`, or -1 if that is in doubt."""
    cdef Walk* walk = &outline.walk
    cdef double mass, margin
    cdef int short
    if not QUANTILE_MARGIN < goal < 1 - QUANTILE_MARGIN:
        return -1
    if outline.method == INTEGRATED:
        return kernels.curve_quantile(&outline.curve, goal)
    while outline.method == WALKED:
        mass = walk.terms.sums[0]
        margin = mass * (QUANTILE_MARGIN + DBL_EPSILON * walk_roundings(model, walk))
        short = terms_short_of(outline, goal * mass - margin)
        if short < walk.done and outline.running[short] > goal * (mass + outline.tail) + margin:
            return model.low + short
        if outline.tail <= margin or walk.done >= walk.most or not outline.may_go_on:
            break
        go_on(outline, model, walk.done // 2)
    return -1
