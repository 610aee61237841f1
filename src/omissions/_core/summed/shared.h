/* The data of the kernels for two plain searchers, who are each "fixed" or "exhaustive", and of fitted priors. */
#ifndef OMISSIONS_SUMMED_SHARED_H
#define OMISSIONS_SUMMED_SHARED_H

#include "closed/batches.h"

#define MOST_CURVE_NODES 512
#define SINC_TERMS 16

/* A wide posterior at the places X + offset = first exp(i step). Each weight is the density times its place. */
typedef struct {
    int count;
    double first, step, offset;
    double error;       /* of its cdf */
    const double *sinc; /* `sinc_series` of `rules.py` */
    double weights[MOST_CURVE_NODES], running[MOST_CURVE_NODES];
} Curve;

/* Both ends of an interval. */
#define MOST_GOALS 2

/* Each row's likelihood is (X + x_a)! (X + x_b)! / (X! N! (N + 1)^exhaustive), with N = X + found. With two
 * exhaustive searchers that is equation 8 of Webster and Kemp (2013), and with none it is equation 10.
 * A kernel gives each vector lane a row, and no row's result depends on its neighbours. */
typedef struct {
    int count;
    double exhaustive;
    double x_a[BATCH], x_b[BATCH], n_ab[BATCH];
    double ceiling[BATCH]; /* a bound on the log prior, wherever the row might have weight */
    double excess[BATCH];  /* exp of how far that is above the ceiling of `PriorSteps` */
    double walk[BATCH];    /* about how many terms the row needs if it is to be walked, and otherwise 0 */
    double walked[BATCH];  /* how many it took, or had taken when it failed */
    double is_wide[BATCH]; /* 1 if the row is to be integrated, and otherwise 0 */
    double mean[BATCH], variance[BATCH];
    double error[BATCH];                           /* relative; infinite until the row is summed */
    double first[BATCH], last[BATCH], step[BATCH]; /* of a grid: its ends in X, and its step in log X */
    int goals;                                     /* how many quantiles are wanted of each row */
    double goal[MOST_GOALS][BATCH];                /* the cdf to reach */
    double ends[MOST_GOALS][BATCH];                /* of a row that was summed: the answer, or -1 if it is in doubt */
    const double *sinc;                            /* as in `Curve` */
} PlainRows;

/* The relative error that the quick methods' results may have in all. */
#define ACCEPTED_ERROR 1e-11

typedef struct {
    double mean, variance;
    double reciprocal; /* E[1 / N], if asked for */
    double error;
} Moments;

/* A walk takes this many terms between its checks. */
#define WALK_STRIDE 16
#define MOST_WALKED_TERMS 4096
#define TABLED_TOTALS 32768

/* What a walk needs of the prior, by total. All rows share it. */
typedef struct {
    const double *steps; /* the part of weight(N + 1) / weight(N) that depends on N alone; 0 stops a walk */
    const double *gains; /* a bound on the factor by which the prior ever exceeds its weight at N + 1 */
    const double *reciprocals; /* of 1 to MOST_WALKED_TERMS */
} PriorSteps;

/* A callable's log prior is fitted on cells of equal width in log2(N). `fitting.py` fills them. */
#define CELLS_PER_OCTAVE 16
#define FIRST_FITTED_OCTAVE 6
#define FITTED_OCTAVES 72
#define FIT_TERMS 12
#define MOST_FITTED_AT_ONCE 512

/* A polynomial in (log2(N) - centre) scale. Neighbouring cells share one where they can. */
typedef struct {
    double centre, scale; /* the scale is infinite where the prior is rough */
    double end;       /* the log2(N) at which the next polynomial takes over */
    double tolerance; /* no sample was further from it */
    double coefficients[FIT_TERMS]; /* NaN where the prior is rough */
} Cell;

/* The prior on a grid: `cells` if there are any, or else N^-exponent exp(-precision log(N / median)^2 / 2). */
typedef struct {
    double exponent, precision, median;
    const Cell *cells;
    double low, high; /* no node may lie outside these totals */
} GridPrior;

#endif
