/* Sums consecutive terms of a `Weight` by their ratio. Each lane takes a run of terms relative to
 * its own first one, so no lane waits for another until they are joined at the end. */
#include "vector/kernels.h"
#include "vector/special.h"
#include "vector/vector.h"

/* This many factors of up to 1e66 can be multiplied before dividing. */
#define FACTORS_PER_DIVISION 4

typedef struct {
    Vector top, bottom;
} Quotient;

/* `start` times the rational part of weight(x + 1) / weight(x). */
INLINE Vector rational_step(const Weight *weight, Vector x, Quotient start)
{
    Vector top = splat(weight->rate.high), bottom = weight->has_factorial ? x + (weight->found + 1) : splat(1);
    for (int j = 0; j < weight->count; j++) {
        if (j > 0 && j % FACTORS_PER_DIVISION == 0)
            top /= bottom, bottom = splat(1);
        top *= x + weight->ratios[j].top;
        bottom *= x + weight->ratios[j].bottom;
    }
    return top * start.top / (bottom * start.bottom);
}

/* The log of the weight's two powers of N, in the order in which the lanes meet them. */
INLINE void log_powers(const Weight *weight, Vector x, int n, double *logs)
{
    double linear = weight->log_slope, quadratic = -0.5 * weight->precision, total = weight->anchor + weight->found;
    Vector t = x - weight->anchor;
    for (int i = 0; i < n; i += WIDTH, t += 1)
        store(logs + i, t);
#pragma omp simd
    for (int i = 0; i < n; i++) {
        double log = log_ratio(total + logs[i], total, logs[i]).value;
        logs[i] = log * muladd(quadratic, log, linear);
    }
}

/* log(power(N + 1) / power(N)), in the same order. A short series does, as N >= GENTLE_FROM. */
INLINE void step_powers(const Weight *weight, Vector x, int n, double *steps)
{
    double firsts[WIDTH], precision = weight->precision, total = weight->anchor + weight->found;
    store(firsts, x - weight->anchor);
#pragma omp simd
    for (int lane = 0; lane < WIDTH; lane++)
        firsts[lane] = log_ratio(total + firsts[lane], total, firsts[lane]).value;
    Vector slope = weight->log_slope - precision * load(firsts), middle = x + (weight->found + 0.5), climbed = {0};
    for (int i = 0; i < n; i += WIDTH, middle += 1) {
        Vector w = 1 / middle, z = w * w; /* the stride is log((N + 1) / N) = 2 atanh(w / 2) */
        Vector low = fused(z, splat(1.0 / 80), splat(1.0 / 12)), high = fused(z, splat(1.0 / 2304), splat(1.0 / 448));
        Vector stride = fused(w * z, fused(high, z * z, low), w);
        store(steps + i, stride * fused(fused(stride, splat(0.5), climbed), splat(-precision), slope));
        climbed += stride;
    }
}

/* exp(d) = top / bottom, by Pade's approximant of order 4: good to rounding for |d| <= GENTLE_STEP. */
INLINE Quotient gentle_exp(Vector d)
{
    Vector z = d * d, even = fused(fused(z, splat(1.0 / 1680), splat(3.0 / 28)), z, splat(1));
    Vector odd = fused(z, splat(1.0 / 84), splat(0.5));
    return (Quotient){fused(odd, d, even), fused(odd, -d, even)};
}

/* Adds the next n terms: a multiple of LANES, from 2 LANES to MOST_TERMS_AT_ONCE. `samples` holds
 * their log prior, or is NULL for a named prior. */
static void add_terms(const Weight *weight, int n, const double *samples, Terms *terms)
{
    int run = n / WIDTH, gentle = terms->has_gentle_powers;
    int has_powers = !gentle && (weight->exponent != 0 || weight->precision != 0);
    int has_factors = has_powers || samples, with_reciprocal = terms->with_reciprocal;
    double factors[MOST_TERMS_AT_ONCE], steps[MOST_TERMS_AT_ONCE], masses[MOST_TERMS_AT_ONCE];
    double high = terms->high, anchor = weight->anchor, found = weight->found;
    Vector x = terms->next + lane_numbers() * (double)run;
    if (gentle)
        step_powers(weight, x, n, steps);
    if (has_powers) {
        log_powers(weight, x, n, factors);
        terms->size = greater(terms->size, greater(fabs(factors[0]), fabs(factors[n - 1])));
    }
    for (int step = 0; samples && step < run; step++) {
        Vector gathered = {0};
#pragma GCC unroll 8
        for (int lane = 0; lane < WIDTH; lane++)
            LANE(gathered, lane) = samples[lane * run + step];
        store(factors + step * WIDTH, gathered - terms->height);
    }
    if (has_factors) {
#pragma omp simd
        for (int i = 0; i < n; i++)
            factors[i] = plain_exp(factors[i]);
    }

    /* Apart from the sums, so that the divisions overlap. */
    Vector at = x;
    for (int i = 0; i < n; i += WIDTH, at += 1) {
        Quotient powers = gentle ? gentle_exp(load(steps + i)) : (Quotient){splat(1), splat(1)};
        store(steps + i, rational_step(weight, at, powers));
    }

    Vector running = splat(1), mass = {0}, first = {0}, second = {0}, inverse = {0}, term = {0};
    for (int i = 0; i < n; i += WIDTH, x += 1) {
        term = has_factors ? running * load(factors + i) : running;
        Vector t = x - anchor, moment = term * t;
        mass += term, first += moment, second += moment * t;
        store(masses + i, mass);
        if (with_reciprocal)
            inverse += term / (x + found);
        running *= where(x < high, load(steps + i));
    }

    Vector starts = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < WIDTH; lane++) {
        LANE(starts, lane) = terms->carry;
        terms->carry *= LANE(running, lane);
    }
    double before = terms->sums[0];
    for (int lane = 0; terms->running && lane < WIDTH; lane++) {
        double start = LANE(starts, lane), *sums = terms->running + lane * run;
        for (int step = 0; step < run; step++)
            sums[step] = muladd(start, masses[step * WIDTH + lane], before);
        before = sums[run - 1];
    }
    terms->sums[0] += add_lanes(starts * mass);
    terms->sums[1] += add_lanes(starts * first);
    terms->sums[2] += add_lanes(starts * second);
    if (with_reciprocal)
        terms->sums[3] += add_lanes(starts * inverse);
    terms->next += n;
    terms->last = LANE(starts, WIDTH - 1) * LANE(term, WIDTH - 1);
    terms->ratio = steps[n - 1] * (has_powers ? factors[n - 1] / factors[n - 1 - WIDTH] : 1);
}
