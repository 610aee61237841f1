/* The vector kernels as Cython sees them: their data, and one function table per instruction set. */
#ifndef OMISSIONS_KERNELS_H
#define OMISSIONS_KERNELS_H

#include <stddef.h>

#include "closed/batches.h"
#include "loglinear/small.h"
#include "summed/shared.h"
#include "vector/arithmetic.h"
#include "vector/targets.h"

/* Sums of three counts stay exact in a double. */
#define MAX_COUNT 1e15

/* For values from 0 to MAX_COUNT. NaN is not whole. */
INLINE int is_whole(double value) { return (value + TWO_TO_52) - TWO_TO_52 == value; }

INLINE int is_count(double value) { return (value >= 0) & (value <= MAX_COUNT) & is_whole(value); }

INLINE int are_paired_counts(double n_a, double n_b, double n_ab)
{
    return (n_ab >= 0) & (n_ab <= n_a) & (n_ab <= n_b) & (greater(n_a, n_b) <= MAX_COUNT) & is_whole(n_a) &
           is_whole(n_b) & is_whole(n_ab);
}

typedef enum { STORED_FLOAT64, STORED_INT64, STORED_INT32 } Storage;
typedef enum { POSTERIOR, LINCOLN_PETERSEN, CHAPMAN, BAILEY, POISSON_APPROXIMATION } Formula;
/* Of a block's SDs; a bad or missing row has NaN. NEEDS_DOUBLES: its integers may be bad, so nothing is known. */
typedef enum { ALL_FINITE, SOME_NOT_FINITE, NEEDS_DOUBLES } Outcome;

/* Node arrays are padded to a multiple of this, so that no loop needs a scalar remainder. */
#define LANES 8
#define MAX_SEARCHERS 64

/* (Gamma(X + upper) / Gamma(X + lower)) ^ sign, with gap = upper - lower > 0. */
typedef struct {
    double sign, gap;
    Wide lower, upper;
    double top, bottom; /* the two, rounded, as they stand above and below the line */
    double below;     /* the weight's `reference` - upper */
    double remainder; /* Stirling remainders at the anchor: upper's less lower's */
} GammaRatio;

/* A weight on the number missed, X, with N = X + found:
 *
 *     product of `ratios` * rate^X * N^-exponent * exp(-precision log(N / median)^2 / 2) / N!
 *
 * where N! is present only if `has_factorial`. Logs are taken relative to X = anchor. */
typedef struct {
    double found, exponent, precision, median;
    Wide rate;
    int has_factorial, count;
    double anchor;
    double reference;  /* the largest `upper` */
    double net_gap;    /* sum of sign * gap, free of cancellation */
    double near;       /* nodes this close to the anchor take the second-order form */
    double near_slope; /* the linear term that the second-order form leaves out */
    double far_slope;  /* and the one that the first-order form leaves out */
    double plain_below; /* ratios whose plain form has smaller terms than this may take it */
    double log_slope;  /* d log(weight) / d log(N) of the two powers of N */
    GammaRatio ratios[MAX_SEARCHERS + 4];
} Weight;

#define MOST_TERMS_AT_ONCE 512

/* Powers of N are gentle if, from this total up, no step changes their log by more than this.
 * The ratio of successive powers then needs neither log nor exp. */
#define GENTLE_FROM 16
#define GENTLE_STEP 0.1

/* A term-by-term sum in progress. */
typedef struct {
    double next, high; /* the X to come, and the last that has any weight */
    double carry;      /* the rational part of the next term */
    double height;     /* taken from each sample of a log prior */
    int with_reciprocal;
    int has_gentle_powers; /* which then count as part of `carry` */
    double sums[4];     /* of weight (X - anchor)^k for k up to 2, and of weight / N */
    double last, ratio; /* the last term, and the fall of the `Weight` there */
    double size;        /* the largest log that was formed */
    double *running;    /* if not NULL, it gets the sum up to each of the next terms */
} Terms;

/* A probability factor * exp(exponent), which keeps its log where it underflows. */
typedef struct {
    double factor, exponent;
} Scaled;

typedef struct {
    Outcome (*estimates)(Formula, double shift, Storage, const void *n_a, const void *n_b, const void *n_ab,
                         ptrdiff_t rows, double *missed, double *total, double *sd);
    Scaled (*table_probability)(double a, double d, double b, double c);
    double (*table_tail)(double a, double d, double b, double c);
    void (*walk_from_zero)(QuantileRows *);
    void (*approach_goals)(QuantileGoals *);
    int (*check_pairs)(double *n_a, double *n_b, double *n_ab, int rows, double shift, double *least_found,
                       double *improper);
    int (*pack_pairs)(Storage, const void *const columns[3], int rows, int shift, int32_t *const packed[3]);
    void (*log_weights)(const Weight *, const double *x, const double *t, int n, double *logs, double *sizes);
    double (*log_step)(const Weight *, double x, int with_factors);
    void (*add_terms)(const Weight *, int n, const double *samples, Terms *);
    void (*log_grid)(double centre, double first, double step, int n, double *x, double *t);
    void (*weigh)(const double *logs, double shift, const double *factors, int n, double *weights);
    void (*add_moments)(const double *weights, const double *t, int n, int order, double *sums);
    double (*sum_quotients)(const double *weights, const double *x, double shift, int n);
    double (*highest)(const double *values, int n);
    double (*prepare_curve)(Curve *);
    double (*curve_quantile)(const Curve *, double goal);
    void (*choose_plain_methods)(PlainRows *);
    void (*walk_plain_rows)(PlainRows *, const PriorSteps *);
    void (*integrate_plain_rows)(PlainRows *, const GridPrior *);
    double (*fitted_logs)(const Cell *, const double *x, double found, int n, double *logs);
    void (*fit_small_tables)(SmallFits *);
} Kernels;

extern const Kernels baseline_kernels, portable_kernels;

#ifdef HAS_X86_KERNELS
extern const Kernels avx2_kernels, avx512_kernels;
#endif

/* The table of that name, or NULL if this processor cannot run it. */
static inline const Kernels *find_kernels(const char *name)
{
#ifdef HAS_X86_KERNELS
    int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    int avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    if (avx512 && strcmp(name, "avx512") == 0)
        return &avx512_kernels;
    if (avx2 && strcmp(name, "avx2") == 0)
        return &avx2_kernels;
#endif
    if (strcmp(name, "portable") == 0)
        return &portable_kernels;
    return strcmp(name, "baseline") == 0 ? &baseline_kernels : NULL;
}

#endif
