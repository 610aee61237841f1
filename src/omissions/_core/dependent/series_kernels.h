/* Compiles the kernels of `series.h` for the including file's instruction set, as the table named TABLE. */
#include "dependent/series.h"
#include "vector/special.h"
#include "vector/vector.h"

/* A normal's characteristic function is below 1e-13 once its SD times the frequency passes this. */
#define NORMAL_REACH 7.75

typedef struct {
    Vector re, im;
} Phasors;

INLINE Phasors product(Phasors a, Phasors b)
{
    return (Phasors){fused(a.re, b.re, -(a.im * b.im)), fused(a.re, b.im, a.im * b.re)};
}

INLINE Phasors conjugate(Phasors a) { return (Phasors){a.re, -a.im}; }

INLINE Phasors phasors_at(const Spectrum *spectrum, int k)
{
    return (Phasors){load(spectrum->re + k), load(spectrum->im + k)};
}

INLINE void put(Spectrum *spectrum, int k, Phasors value)
{
    store(spectrum->re + k, value.re);
    store(spectrum->im + k, value.im);
}

/* exp(i y shift) at the first frequencies, and the factor that moves it on to the next. */
INLINE Phasors first_phases(double shift, Phasors *turn)
{
    double angle = 0.5 * STEP * shift;
    Phasors power = {splat(cos(angle)), splat(sin(angle))}, phases = power;
    Vector rest = lane_numbers();
    for (int bit = 1; bit < WIDTH; bit *= 2) {
        power = product(power, power);
        for (int lane = 0; lane < WIDTH; lane++)
            LANE(rest, lane) = lane & bit;
        Mask chosen = rest > splat(0);
        phases = product(phases, (Phasors){choose(chosen, power.re, splat(1)), where(chosen, power.im)});
    }
    *turn = product(power, power);
    return phases;
}

/* Gamma(n + iy) / (Gamma(n) n^iy), for an n beyond the table. */
INLINE Phasors large_gamma(const SeriesTables *tables, Vector inverse, int k)
{
    Phasors sum = phasors_at(&tables->powers[INVERSE_POWERS - 1], k);
    for (int j = INVERSE_POWERS - 2; j >= 0; j--) {
        Phasors term = phasors_at(&tables->powers[j], k);
        sum = (Phasors){fused(sum.re, inverse, term.re), fused(sum.im, inverse, term.im)};
    }
    return sum;
}

/* At least the modulus. */
INLINE double size_at(const Spectrum *spectrum, int k) { return fabs(spectrum->re[k]) + fabs(spectrum->im[k]); }

/* Leaves out n^iy if n is beyond the table. Returns a bound on the size of the last factor. */
INLINE double multiply_by_gamma(const SeriesTables *tables, double n, double direction, int count, Spectrum *terms)
{
    int tabulated = n <= TABULATED;
    const Spectrum *known = &tables->gammas[tabulated ? (int)n - 1 : 0];
    Vector inverse = splat(1 / n);
    for (int k = 0; k < count; k += WIDTH) {
        Phasors gamma = tabulated ? phasors_at(known, k) : large_gamma(tables, inverse, k);
        put(terms, k, product(phasors_at(terms, k), direction > 0 ? gamma : conjugate(gamma)));
    }
    return tabulated ? size_at(known, count - 1) : 1;
}

INLINE void update_amplitudes(const SeriesTables *tables, const Normals *normals, int j, Series *series)
{
    double sd = normals->sds[j], weight = normals->weights[j], *amplitudes = series->amplitudes[j];
    if (sd == series->known_sds[j] && weight == series->known_weights[j] && series->count == series->known_counts[j])
        return;
    int count = series->known_counts[j] = series->count;
    series->known_sds[j] = sd, series->known_weights[j] = weight;
#pragma omp simd
    for (int k = 0; k < count; k++) {
        double z = sd * tables->frequencies[k];
        /* The floor keeps products clear of subnormal numbers, which are slow. */
        Exponential parts = split_exp(greater(-0.5 * z * z, -200));
        amplitudes[k] = weight * tables->factors[k] * muladd(parts.scale, parts.fraction, parts.scale);
    }
}

static void prepare(const SeriesTables *tables, const Normals *normals, const double *shapes, Series *series)
{
    double narrowest = INFINITY, shift = 0, last = 0;
    for (int j = 0; j < normals->count; j++)
        narrowest = lesser(narrowest, normals->sds[j]);
    int count = series->count = 4 * (int)lesser(NORMAL_REACH / (4 * STEP * narrowest) + 1, FREQUENCIES / 4);
    for (int j = 0; j < normals->count; j++) {
        update_amplitudes(tables, normals, j, series);
        last += series->amplitudes[j][count - 1];
    }
    if (shapes) {
        double scale = 1;
        for (int g = 0; g < 3; g++)
            scale *= shapes[g] <= TABULATED ? 1 : g < 2 ? shapes[g] : 1 / shapes[g];
        shift = scale == 1 ? 0 : log(scale);
    }
    /* Neighbours with the same mean share their phases. */
    for (int first = 0, end; first < normals->count; first = end) {
        for (end = first + 1; end < normals->count && normals->means[end] == normals->means[first];)
            end++;
        Phasors turn, phases = first_phases(normals->means[first] + shift, &turn);
        for (int k = 0; k < count; k += WIDTH, phases = product(phases, turn)) {
            Vector size = load(series->amplitudes[first] + k);
            for (int j = first + 1; j < end; j++)
                size = size + load(series->amplitudes[j] + k);
            Phasors sum = first ? phasors_at(&series->terms, k) : (Phasors){splat(0), splat(0)};
            put(&series->terms, k, (Phasors){fused(size, phases.re, sum.re), fused(size, phases.im, sum.im)});
        }
    }
    if (shapes) {
        last *= multiply_by_gamma(tables, shapes[0], 1, count, &series->terms);
        last *= multiply_by_gamma(tables, shapes[1], 1, count, &series->terms);
        last *= multiply_by_gamma(tables, shapes[2], -1, count, &series->terms);
    }
    series->last = last;
}

static void sum(const SeriesTables *tables, const Series *series, double n, double log_n, SeriesSum *result)
{
    Vector excess = splat(0), slope = excess, bend = excess, inverse = splat(1 / n);
    Phasors turn = {excess, excess}, phases = turn;
    int tabulated = n <= TABULATED;
    const Spectrum *known = &tables->gammas[tabulated ? (int)n - 1 : 0];
    if (!tabulated)
        phases = first_phases(log_n, &turn);
    for (int k = 0; k < series->count; k += WIDTH) {
        Phasors gamma;
        if (tabulated) {
            gamma = phasors_at(known, k);
        } else {
            gamma = product(large_gamma(tables, inverse, k), phases);
            phases = product(phases, turn);
        }
        Phasors term = product(phasors_at(&series->terms, k), conjugate(gamma));
        Vector y = load(tables->frequencies + k);
        excess = excess + term.im;
        slope = fused(y, term.re, slope);
        bend = fused(y * y, term.im, bend);
    }
    /* Sizes are log-concave in the frequency, so if the last term is small, those after it fall geometrically. */
    double truncation = 8 * series->last * (tabulated ? size_at(known, series->count - 1) : 1);
    *result = (SeriesSum){add_lanes(excess), add_lanes(slope), add_lanes(bend), truncation};
}

const SeriesKernels TABLE = {prepare, sum};
