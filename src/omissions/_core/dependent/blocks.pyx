"""A row's pmf at the nodes of fixed blocks, with bounds on its error and on the mass beyond any block.

The series has an absolute error, so far from the centre it is that of a tilted rate which is summed:

    pmf(x) = E[rate^s] (x - s)! / x! tilted_pmf(x - s).

A tilted rate is of the same family, with s added to the shapes of G1 and G2 and taken from that of G3.
"""

from libc.math cimport INFINITY, M_PI, exp, fabs, ilogb, ldexp, log, log1p, sqrt

from .native cimport PERIOD, STEP, Complex, Spectrum, gamma_wave, greater, lesser, stirling_remainder
from .row cimport close_row, open_row, prepare_series

from numpy.polynomial.legendre import leggauss

from ..vector import simd

cdef enum:
    # The first block of smooth nodes begins at 2^this. Each is so many octaves long, which its nodes resolve to
    # 1e-9 if the log rate has an SD of 0.65 or more.
    FIRST_OCTAVE = 5
    OCTAVES = 3

# The rounding in a block's mass, which grows with the phases.
cdef double ROUNDING = 1e-13
cdef double NOISE_LEVEL = log(ROUNDING)
# Beside that, a mass whose log is below this goes unnoticed, and so does a term of the series below the next.
cdef double UNNOTICED = -34, SMALLEST_TERM = 2e-15
# Leaving out the last terms that are below the first of these adds less than the second to a block.
cdef double ROUGH_TERM = 2e-12, ROUGH_ERROR = 1e-10
# A series that leaves out more than this is of no use.
cdef double USELESS = 1e-8
# The power in Chernoff's bound. It is near the best for the widest normal of the calibrated model.
cdef double BEST_POWER = 3.5

cdef Place[BLOCKS] places
cdef NodeSpectra[3][BLOCKS] spectra


cdef Span span_of(double first, double last) noexcept nogil:
    cdef double start = first - 0.5, length = last - first + 1
    return Span(first, last, sqrt(start * (start + length)), log1p(length / start) / 2)


cdef void fill_node(int block, int node) noexcept:
    """x pmf(x) is the density of log(rate) - log Gamma(x) at 0. Smooth blocks hold that, and others the pmf."""
    cdef double x = places[block].x[node], z, factor, y, remainder, log_z
    cdef Complex wave
    cdef int tilt, k
    for tilt in range(3):
        z = x - 2 * (tilt - <int>LEVEL)
        if tilt == UP and block == 0:
            continue
        factor = (x + 1) * (x + 2) if tilt == DOWN else 1 if tilt == LEVEL else 1 / (x * (x - 1))
        factor *= (1 if block < WHOLE_BLOCKS else x) / greater(z, 1)
        remainder, log_z = stirling_remainder(greater(z, 1)), log(greater(z, 1))
        for k in range(FREQUENCIES):
            y = (k + 0.5) * STEP
            wave = gamma_wave(greater(z, 1), remainder, log_z, y)
            # The pmf at 0 is the cdf, of which `fill_block` adds the constant.
            spectra[tilt][block].parts[k][0][node] = factor * y * wave.re if z else wave.im
            spectra[tilt][block].parts[k][1][node] = factor * y * wave.im if z else -wave.re


cdef fill_places():
    cdef Place* place
    cdef double first
    nodes = leggauss(NODES)[0].tolist()
    for block in range(BLOCKS):
        place = &places[block]
        if block < WHOLE_BLOCKS:
            first = block * <int>NODES
            place.span = Span(first, first + <int>NODES - 1, first + <int>NODES // 2, 0)
        else:
            first = ldexp(1, <int>FIRST_OCTAVE + (block - <int>WHOLE_BLOCKS) * <int>OCTAVES)
            place.span = span_of(first, ldexp(first, OCTAVES) - 1)
        place.log_first, place.log_last = log(greater(first - 6, 1)), log(place.span.last + 7)
        for node in range(NODES):
            place.x[node] = place.span.centre * exp(place.span.half * nodes[node]) if place.span.half else first + node
            fill_node(block, node)


fill_places()


cdef const Place* place_of(int block) noexcept nogil:
    return &places[block]


cdef int block_holding(double x) noexcept nogil:
    """It is `BLOCKS` or more if none does."""
    if x < 1 << FIRST_OCTAVE:
        return x >= NODES
    return WHOLE_BLOCKS + (ilogb(lesser(x, 1e300)) - FIRST_OCTAVE) // OCTAVES


cdef int open_blocks(Blocks* blocks, bint has_gammas, tuple weights) except -1:
    blocks.kernels = block_kernels(simd.active().startswith("avx"))
    open_row(&blocks.spare[0], has_gammas, weights, 0)
    open_row(&blocks.spare[1], has_gammas, weights, 0)
    return 0


cdef void close_blocks(Blocks* blocks) noexcept:
    close_row(&blocks.spare[0])
    close_row(&blocks.spare[1])


cdef double gamma_moment(double n, double s) noexcept nogil:
    """A bound on the log of E[(G / n)^s], where G has the shape n > -s."""
    if n > 8 * fabs(s):
        return greater(s * (s - 1), 0) / (2 * (n + lesser(s, 0)))
    return (n + s - 0.5) * log1p(s / n) - s + 1 / (12 * (n + s))


cdef double log_moment(const Row* row, double s) noexcept nogil:
    """A bound on the log of E[rate^s]."""
    cdef double mean = row.normals.means[0], total = 0, gammas = 0, sd
    cdef int j
    for j in range(row.normals.count):
        mean = greater(mean, row.normals.means[j]) if s > 0 else lesser(mean, row.normals.means[j])
    for j in range(row.normals.count):
        sd = row.normals.sds[j]
        total += row.normals.weights[j] * exp(s * (row.normals.means[j] - mean + 0.5 * s * sd * sd))
    if row.has_gammas:
        gammas = gamma_moment(row.shapes[0], s) + gamma_moment(row.shapes[1], s) + gamma_moment(row.shapes[2], -s)
    return s * (row.highest if s > 0 else row.lowest) + log(total) + gammas


cdef inline double power_for(double shape) noexcept nogil:
    """It must stay below the shape of a gamma that makes the tail. The heaviest tail gains by coming closest."""
    return lesser(BEST_POWER, greater(0.85 * shape, 0.94))


cdef inline int terms_above(const Spectrum* terms, int count, double least) noexcept nogil:
    while count > 1 and fabs(terms.re[count - 1]) + fabs(terms.im[count - 1]) < least:
        count -= 1
    return count


cdef void measure(Tilted* tilted, const Row* row, double scale) noexcept nogil:
    tilted.row, tilted.scale, tilted.is_usable = row, scale, row.has_series and 0 < scale < INFINITY
    if not tilted.is_usable:
        return
    tilted.above.power, tilted.below.power = BEST_POWER, -BEST_POWER
    if row.has_gammas:
        tilted.above.power = power_for(row.shapes[2])
        tilted.below.power = -power_for(lesser(row.shapes[0], row.shapes[1]))
    tilted.above.level, tilted.below.level = log_moment(row, tilted.above.power), log_moment(row, tilted.below.power)
    # As in `sum_series`, 8 times the last term bounds the rest. A density's are larger by their frequency.
    tilted.noise = ROUNDING * (1 + fabs(row.highest) / 8) + 8 * (<int>FREQUENCIES * STEP) * M_PI * row.series.last
    tilted.is_usable = tilted.noise < USELESS
    tilted.terms = terms_above(&row.series.terms, row.series.count, SMALLEST_TERM)
    tilted.rough_terms = terms_above(&row.series.terms, tilted.terms, ROUGH_TERM)


cdef bint load_blocks(Blocks* blocks, const Row* row) noexcept nogil:
    """The row's series must be prepared. Returns whether it will serve."""
    blocks.tilts[<int>DOWN].is_ready = blocks.tilts[<int>UP].is_ready = False
    measure(&blocks.tilts[<int>LEVEL], row, 1)
    return blocks.tilts[<int>LEVEL].is_usable


cdef inline double rising(double n, double s) noexcept nogil:
    """Gamma(n + s) / Gamma(n), for an s of -2, -1, 1 or 2."""
    if fabs(s) == 1:
        return n if s > 0 else 1 / (n - 1)
    return n * (n + 1) if s > 0 else 1 / ((n - 1) * (n - 2))


cdef double tilt_row(const Row* source, double s, Row* row) noexcept nogil:
    """Make `row` the source tilted by rate^s, and return the mean of that, which must exist."""
    cdef double total = 0, scale, variance
    cdef int j
    row.has_series, row.normals = False, source.normals
    for j in range(row.normals.count):
        variance = row.normals.sds[j] * row.normals.sds[j]
        row.normals.weights[j] *= exp(s * ((source.normals.means[j] - source.normals.means[0]) + 0.5 * s * variance))
        row.normals.means[j] += s * variance
        total += row.normals.weights[j]
    for j in range(row.normals.count):
        row.normals.weights[j] /= total
    scale = total * exp(s * source.normals.means[0])
    if row.has_gammas:
        row.shapes[0], row.shapes[1], row.shapes[2] = source.shapes[0] + s, source.shapes[1] + s, source.shapes[2] - s
        row.terms.count, total = source.terms.count, 0
        for j in range(row.terms.count):
            row.terms.shapes[j] = source.terms.shapes[j] - s
            row.terms.weights[j] = source.terms.weights[j] * rising(source.terms.shapes[j], -s)
            total += row.terms.weights[j]
        for j in range(row.terms.count):
            row.terms.weights[j] /= total
        scale *= total * rising(source.shapes[0], s) * rising(source.shapes[1], s)
    prepare_series(row)
    return scale


cdef const Tilted* tilted_by(Blocks* blocks, Tilt tilt) noexcept nogil:
    cdef Tilted* tilted = &blocks.tilts[<int>tilt]
    cdef const Row* source = blocks.tilts[<int>LEVEL].row
    cdef Row* row = &blocks.spare[<int>(tilt == UP)]
    if tilted.is_ready:
        return tilted
    tilted.is_ready, tilted.is_usable = True, False
    if not row.has_gammas or (source.shapes[2] if tilt == UP else lesser(source.shapes[0], source.shapes[1])) >= 3:
        measure(tilted, row, tilt_row(source, 2 if tilt == UP else -2, row))
    return tilted


cdef inline double log_chance(Bound bound, double u) noexcept nogil:
    return bound.level - bound.power * u


cdef inline double noticed(double log_mass) noexcept nogil:
    return exp(lesser(log_mass, 0)) if log_mass > UNNOTICED else 0


cdef double error_of(const Tilted* tilted, Tilt tilt, int block) noexcept nogil:
    """The series repeats, so it adds to a block the mass that lies a period to each side."""
    cdef const Place* place = &places[block]
    cdef Bound above = tilted.above
    cdef double least_shape = 2 if tilt == DOWN else 1, factor = 1
    if not tilted.is_usable:
        return INFINITY
    if block == 0 and above.power > least_shape:
        above = Bound(log_moment(tilted.row, least_shape), least_shape)
    if tilt == DOWN:
        factor = (place.span.last + 1) * (place.span.last + 2)
    elif tilt == UP:
        factor = 1 / (place.span.first * (place.span.first - 1))
    # Each of the first two numbers may take in all that lies above.
    cdef double aliased = 2 * noticed(log_chance(above, place.log_first + PERIOD))
    aliased += noticed(log_chance(tilted.below, place.log_last - PERIOD))
    return tilted.scale * factor * (tilted.noise + aliased)


cdef double fill_block(Blocks* blocks, int block, double enough, double* values) noexcept nogil:
    """Returns a bound on the error in their sum. No tilt is tried if that is below `enough` without one."""
    cdef const Tilted* tilted = &blocks.tilts[<int>LEVEL]
    cdef const Place* place = &places[block]
    cdef double error = error_of(tilted, LEVEL, block), other, left, right
    cdef Tilt tilt = LEVEL
    cdef int i
    if error > enough:
        # A tilt lightens the tail that it turns from, and scales down the error on the side that it turns to.
        left = log_chance(tilted.below, place.log_last - PERIOD)
        right = log_chance(tilted.above, place.log_first + PERIOD)
        if greater(left, right) > NOISE_LEVEL:
            tilt = UP if left > right else DOWN
        else:
            tilt = UP if place.log_first > tilted.row.highest else DOWN if place.log_last < tilted.row.lowest else LEVEL
        if block == 0 and tilt == UP:
            tilt = DOWN if place.log_last < tilted.row.lowest else LEVEL
    if tilt != LEVEL:
        other = error_of(tilted_by(blocks, tilt), tilt, block)
        tilt, error = tilt if other < error else LEVEL, lesser(other, error)
    tilted = &blocks.tilts[<int>tilt]
    cdef int terms = tilted.terms
    if tilt == LEVEL and enough > ROUGH_ERROR:
        terms, error = tilted.rough_terms, error + ROUGH_ERROR
    blocks.kernels.at_nodes(&spectra[<int>tilt][block], &tilted.row.series.terms, terms, values)
    if block == 0 and tilt == LEVEL:
        values[0] += 0.5
    cdef double scale = tilted.scale
    for i in range(NODES):
        values[i] = greater(values[i] * scale, 0)
    return error


cdef double log_mass_below(const Blocks* blocks, int block) noexcept nogil:
    """A bound on the mass of the blocks before this one, which is not the first."""
    return lesser(log_chance(blocks.tilts[<int>LEVEL].below, places[block - 1].log_last), 0)


cdef inline double log_end(int block) noexcept nogil:
    return places[block + 1].log_first if block + 1 < BLOCKS else places[block].log_last


cdef double log_mass_above(const Blocks* blocks, int block) noexcept nogil:
    """A bound on the mass after this block. It also holds for each x weighed by (x / end)^`above.power`."""
    return log_chance(blocks.tilts[<int>LEVEL].above, log_end(block))


cdef double square_above(Blocks* blocks, int block) noexcept nogil:
    """A bound on the sum of x^2 pmf(x) after this block, which may be infinite."""
    cdef const Tilted* tilted = tilted_by(blocks, UP)
    if not tilted.is_usable:
        return INFINITY
    return 1.1 * tilted.scale * exp(lesser(log_chance(tilted.above, log_end(block)), 0))
