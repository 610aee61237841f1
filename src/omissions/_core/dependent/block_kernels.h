/* Compiles the kernels of `blocks.h` for the including file's instruction set, as the table named TABLE. */
#include "dependent/blocks.h"
#include "vector/vector.h"

#define VECTORS (NODES / WIDTH)

INLINE void add_multiple(Vector *sums, const double *row, double factor)
{
    for (int v = 0; v < VECTORS; v++)
        sums[v] = fused(load(row + v * WIDTH), splat(factor), sums[v]);
}

/* Two sets of sums keep the chains of operations short. */
INLINE void add_pairs(const double *rows, int pairs, const double *first, const double *second, int step, double *result)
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

INLINE void add_large(Check check, double shrinks, const double *x, double *logs)
{
    check.shrinks = shrinks;
#pragma omp simd
    for (int i = 0; i < NODES; i++)
        logs[i] += log_faultless(&check, x[i], 1);
}

static void add_check(const Check *check, const double *x, double *logs)
{
    if (check->detection < 1 || !has_large_cells(check, x[0], x[NODES - 1])) {
        for (int i = 0; i < NODES; i++)
            logs[i] += log_check(check, x[i]);
    } else if (check->shrinks) {
        add_large(*check, 1, x, logs);
    } else {
        add_large(*check, 0, x, logs);
    }
}

const BlockKernels TABLE = {at_nodes, apply, horner, add_check};
