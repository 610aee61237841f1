/* Compiles the kernels of `blocks.h` for the including file's instruction set, as the table named TABLE. */
#include "dependent/blocks.h"
#include "vector/vector.h"

#define VECTORS (NODES / WIDTH)
/* If more items than this may have been overlooked, the sum over them is quicker from its largest term. */
#define MOST_OVERLOOKED 400

INLINE void add_multiple(Vector *sums, const double *row, double factor)
{
    for (int v = 0; v < VECTORS; v++)
        sums[v] = fused(load(row + v * WIDTH), splat(factor), sums[v]);
}

/* Two sets of sums keep the chains of operations short. */
INLINE void add_pairs(const double *rows, int pairs, const double *first, const double *second, int step,
                      double *result)
{
    Vector even[VECTORS], odd[VECTORS];
    for (int v = 0; v < VECTORS; v++)
        even[v] = odd[v] = splat(0);
    for (int k = 0; k < pairs; k++, rows += 2 * NODES) {
        add_multiple(even, rows, first[k * step]);
        add_multiple(odd, rows + NODES, second[k * step]);
    }
    for (int v = 0; v < VECTORS; v++)
        store(result + v * WIDTH, even[v] + odd[v]);
}

static void at_nodes(const NodeSpectra *spectra, const Spectrum *spectrum, int terms, double *values)
{
    add_pairs((const double *)spectra->parts, terms, spectrum->re, spectrum->im, 1, values);
}

static void apply(const double *matrix, const double *values, double *result)
{
    add_pairs(matrix, NODES / 2, values, values + 1, 2, result);
}

static void horner(const double *coefficients, const double *t, double *result)
{
    for (int i = 0; i < NODES; i += WIDTH) {
        Vector sum = splat(0);
        for (int k = NODES - 1; k >= 0; k--)
            sum = fused(sum, load(t + i), splat(coefficients[k]));
        store(result + i, sum);
    }
}

/* In t^2, for the even and the odd powers apart, which halves each chain of operations. */
static void expand_at(const double *coefficients, double t, double *result)
{
    double square = t * t, sums[2][5] = {{0}};
#pragma GCC unroll 16
    for (int k = NODES - 1; k >= 0; k--) {
        double factors[5] = {1.0 / (k + 1), 1, k, k * (k - 1), k * (k - 1) * (k - 2)};
#pragma GCC unroll 5
        for (int j = 0; j < 5; j++) {
            int power = k + 1 - j;
            if (power >= 0)
                sums[power % 2][j] = muladd(sums[power % 2][j], square, factors[j] * coefficients[k]);
        }
    }
    sums[0][0] *= square;
    for (int j = 0; j < 5; j++)
        result[j] = muladd(sums[1][j], t, sums[0][j]);
}

static void lift(const double *x, double offset, double *values)
{
    for (int i = 0; i < NODES; i += WIDTH)
        store(values + i, load(values + i) + load(values + i) / (load(x + i) + splat(offset)));
}

INLINE void add_large(Check check, double shrinks, const double *x, double *logs)
{
    check.shrinks = shrinks;
#pragma omp simd
    for (int i = 0; i < NODES; i++)
        logs[i] += log_faultless(&check, x[i], 1);
}

INLINE void add_logs(const double *values, double constant, double *logs)
{
#pragma omp simd
    for (int i = 0; i < NODES; i++)
        logs[i] += constant + log_ratio(values[i], 1, values[i] - 1).value;
}

/* Each x is the next whole number, or the same again. */
INLINE void add_by_steps(const Check *check, const double *x, double *logs)
{
    double ratios[NODES] = {1};
#pragma omp simd
    for (int i = 1; i < NODES; i++) {
        double others = undrawn_others(check, x[i]), drawn = check->size - check->hits, b = x[i] - check->hits;
        double above = check->shrinks ? others + 1 : b + others;
        double below = check->shrinks ? others + drawn + 1 : x[i] + check->others;
        ratios[i] = x[i] > x[i - 1] ? x[i] * above / (b * below) : 1;
    }
    for (int i = 1; i < NODES; i++)
        ratios[i] *= ratios[i - 1];
    add_logs(ratios, log_faultless(check, x[0], 0), logs);
}

/* The terms of `log_fallible` over its first, which is the faultless chance times detection^hits. */
INLINE void add_overlooked(const Check *check, const double *x, double *logs)
{
    double terms[NODES], sums[NODES], drawn = check->size - check->hits, most = 1;
    for (int i = 0; i < NODES; i++)
        terms[i] = sums[i] = 1;
    for (double k = 0; k < drawn && most > 1e-15; k++) {
        double shared = (1 - check->detection) * (drawn - k) / (k + 1);
#pragma omp simd
        for (int i = 0; i < NODES; i++) {
            terms[i] *= shared * (x[i] - check->hits - k) / (undrawn_others(check, x[i]) + k + 1);
            sums[i] += terms[i];
        }
        most = greater(fabs(terms[0]) / sums[0], fabs(terms[NODES - 1]) / sums[NODES - 1]);
    }
    add_logs(sums, check->hits * log(check->detection), logs);
}

/* Whether those terms soon fall, and stay in range. Between whole numbers their signs alternate after x. */
INLINE int overlooks_few(const Check *check, double last)
{
    double missable = (1 - check->detection) * (check->size - check->hits), others = undrawn_others(check, last);
    return 2 * missable <= others && missable * last <= MOST_OVERLOOKED * others;
}

static void add_check(const Check *check, const double *x, int is_whole, double *logs)
{
    int is_fallible = check->detection < 1;
    double last = x[NODES - 1];
    if (!(is_whole || has_large_cells(check, x[0], last)) || (is_fallible && !overlooks_few(check, last))) {
        for (int i = 0; i < NODES; i++)
            logs[i] += log_check(check, x[i]);
        return;
    }
    if (is_whole)
        add_by_steps(check, x, logs);
    else if (check->shrinks)
        add_large(*check, 1, x, logs);
    else
        add_large(*check, 0, x, logs);
    if (is_fallible)
        add_overlooked(check, x, logs);
}

const BlockKernels TABLE = {at_nodes, apply, horner, expand_at, lift, add_check};
