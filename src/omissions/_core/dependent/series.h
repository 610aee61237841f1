/* The cdf as a short Fourier series, which is quick where the rate is widely spread.
 *
 * X <= x when W = log(rate) - log Gamma(x + 1) is negative. With phi the characteristic function of W and
 * y_k = (k + 1/2) STEP, P(W > 0) = 1/2 + sum of Im phi(y_k) / (pi (k + 1/2)), to within P(|W| > PERIOD).
 * The frequencies never change, so the gammas' characteristic functions are tabulated. */
#ifndef OMISSIONS_SERIES_H
#define OMISSIONS_SERIES_H

#include "vector/targets.h"

#define PERIOD 28.0
#define STEP (6.283185307179586 / PERIOD)
#define FREQUENCIES 64
#define MOST_NORMALS 6
/* Gamma shapes up to this are tabulated. Beyond it, this many powers of 1 / n are good to 1e-14. */
#define TABULATED 512
#define INVERSE_POWERS 6

typedef struct {
    double re[FREQUENCIES], im[FREQUENCIES];
} Spectrum;

typedef struct {
    double frequencies[FREQUENCIES], factors[FREQUENCIES]; /* y_k, and 1 / (pi (k + 1/2)) */
    Spectrum gammas[TABULATED];                            /* Gamma(n + iy) / Gamma(n), from n = 1 */
    Spectrum powers[INVERSE_POWERS];                       /* the same over n^iy, as a polynomial in 1 / n */
    double logs[TABULATED];
} SeriesTables;

typedef struct {
    int count;
    double weights[MOST_NORMALS], means[MOST_NORMALS], sds[MOST_NORMALS];
} Normals;

typedef struct {
    Spectrum terms;
    int count;
    double last; /* the size of the characteristic function of log(rate) at the last frequency */
    /* Each normal's share of the terms, which is kept while its SD and weight stay the same. */
    double known_sds[MOST_NORMALS], known_weights[MOST_NORMALS], amplitudes[MOST_NORMALS][FREQUENCIES];
    int known_counts[MOST_NORMALS];
} Series;

/* sf - 1/2; two derivatives of the cdf in log x; and a bound on the terms left out. */
typedef struct {
    double excess, slope, bend, truncation;
} SeriesSum;

typedef struct {
    /* `shapes` holds those of G1, G2 and G3, which are whole numbers, or is NULL. */
    void (*prepare)(const SeriesTables *, const Normals *, const double *shapes, Series *);
    void (*sum)(const SeriesTables *, const Series *, double n, double log_n, SeriesSum *);
} SeriesKernels;

extern const SeriesKernels baseline_series;

#ifdef HAS_X86_KERNELS
extern const SeriesKernels avx2_series;
static inline const SeriesKernels *series_kernels(int has_avx2) { return has_avx2 ? &avx2_series : &baseline_series; }
#else
static inline const SeriesKernels *series_kernels(int has_avx2) { return (void)has_avx2, &baseline_series; }
#endif

#endif
