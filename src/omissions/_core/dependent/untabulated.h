/* Gamma's characteristic function at any shape, for what the tables of `series.h` do not hold. */
#ifndef OMISSIONS_UNTABULATED_H
#define OMISSIONS_UNTABULATED_H

#include "dependent/log_gamma.h"
#include "dependent/series.h"

/* Gamma(n + iy) / Gamma(n), given the Stirling remainder and the log of n. */
static inline Complex gamma_wave(double n, double remainder, double log_n, double y)
{
    GammaValue value = gamma_ratio(n, remainder, (Complex){0, y});
    double size = exp(value.log.re), angle = value.log.im + y * log_n;
    return over((Complex){size * cos(angle), size * sin(angle)}, value.divisor);
}

/* Multiplies a series by the characteristic function of log G, or of -log G, for a mixture of shapes. */
static inline void multiply_by_mixture(Series *series, double direction, int count, const double *shapes,
                                       const double *weights)
{
    Complex sums[FREQUENCIES] = {{0, 0}};
    double last = 0;
    for (int j = 0; j < count; j++) {
        double remainder = stirling_remainder(shapes[j]), log_n = log(shapes[j]);
        Complex wave = {0, 0};
        for (int k = 0; k < series->count && fabs(weights[j]) > 1e-16; k++) {
            wave = gamma_wave(shapes[j], remainder, log_n, (k + 0.5) * STEP);
            sums[k].re += weights[j] * wave.re;
            sums[k].im += weights[j] * wave.im * direction;
        }
        last += fabs(weights[j]) * (fabs(wave.re) + fabs(wave.im));
    }
    for (int k = 0; k < series->count; k++) {
        Complex term = times((Complex){series->terms.re[k], series->terms.im[k]}, sums[k]);
        series->terms.re[k] = term.re, series->terms.im[k] = term.im;
    }
    series->last *= last;
}

#endif
