/* When a sum of the weights, and of their first two moments about a centre, may stop, and how good it then is.
 * Nothing here branches, so that loops over rows vectorise. */
#ifndef OMISSIONS_SETTLING_H
#define OMISSIONS_SETTLING_H

#include <float.h>

#include "summed/shared.h"
#include "vector/special.h"

/* The relative error that may be cut off at each end. */
#define TRUNCATION 2e-14
/* The trapezoid rule's error at a step h is about the square of that at 2 h, which may be this much. */
#define COARSE_ACCEPTED 1e-6
/* By how much a step that fails that check is divided. */
#define FINER 1.5

/* The sums of weight (X - centre)^k, for k from 0 to 2. */
typedef struct {
    double mass, first, second;
} Sums;

/* Whether `mass`, about `length` beyond x, would change none of the sums. */
INLINE int is_negligible(Sums sums, double centre, double x, double mass, double length)
{
    double shift = sums.first / sums.mass, distance = fabs(x - centre - shift) + 2 * length;
    mass *= 1 / TRUNCATION;
    return (mass <= sums.mass) & (mass * distance <= sums.mass * centre + sums.first) &
           (mass * distance * distance <= sums.second - sums.first * shift);
}

/* The relative error of the rule of twice the step, which differs from this one by the alternating sums.
 * Each is divided by about the factor by which a moment magnifies the error of the mass. */
INLINE double coarse_error(Sums sums, Sums alternating)
{
    return fabs(alternating.mass) / sums.mass + fabs(alternating.first) / sqrt(sums.mass * sums.second) / 4 +
           fabs(alternating.second) / sums.second / 8;
}

INLINE double fine_error(double coarse) { return 8 * coarse * coarse; }

/* The trapezoid rule's first try, in steps to an SD of log X. A normal curve needs the first number to pass the
 * check. The second, fitted on simulated wildlife surveys, allows for the skew of a wide posterior. */
#define STEPS_IF_NORMAL 1.95
#define STEPS_FOR_SKEW 5

/* A cdf converges more slowly than a whole integral, and needs this many more. */
#define STEPS_FOR_QUANTILES 0.5

INLINE double steps_per_spread(double spread) { return STEPS_IF_NORMAL + STEPS_FOR_SKEW * spread * spread; }

/* The error is infinite if the result will not do. `roundings` counts units of rounding. */
INLINE Moments moments_from(Sums sums, double centre, double roundings, double error)
{
    double shift = sums.first / sums.mass, mean = centre + shift, variance = sums.second / sums.mass - shift * shift;
    /* Taking moments about `centre` cancels if the mean is far from it. */
    double cancellation = 1 + shift * shift / variance + centre / mean;
    error += 2 * TRUNCATION + DBL_EPSILON * (roundings + 8 * cancellation);
    int will_do = (variance > 0) & (variance < INFINITY) & (mean > 0) & (error < ACCEPTED_ERROR);
    return (Moments){mean, variance, 0, will_do ? error : INFINITY};
}

/* Fitted on simulated reviews: a walk takes the mode, so many SDs, and so many times the tail's length. A tail that
 * decays as slowly as the third adds much more. A poor guess only costs time. */
#define WALKED_SDS 8.3
#define WALKED_TAILS 28
#define HEAVY_DECAY 32
#define WALKED_ANYWAY 12

INLINE double likely_terms(double mode, double found, double decay)
{
    double inverse = 1 / (decay + 1), heavy = HEAVY_DECAY * inverse;
    double dispersion = greater((found + mode + 3) * inverse, 1); /* the variance over the mean */
    return mode + (WALKED_SDS * sqrt((mode + 1) * dispersion) + WALKED_TAILS * (dispersion - 1) + WALKED_ANYWAY) *
                      (1 + heavy * (1 + heavy));
}

/* The likelihood of one of `PlainRows`. It falls as X^-decay. */
typedef struct {
    double x_a, x_b, decay;
} PlainRow;

/* How far beyond x, which is past the mode, its second moment reaches; infinite if that is not known. The
 * likelihood's exponent stays above its present value (see model.pyx). */
INLINE double right_tail_length(PlainRow row, double x)
{
    double y = x + 1, bottom = y * (y + (row.x_a + row.x_b + row.decay)); /* the exponent is top / bottom */
    double top = (row.decay * y - row.x_a * row.x_b) * x;
    return y * bottom / greater(top - 3 * bottom, 0);
}

/* The same before x, where the likelihood is log-concave. */
INLINE double left_tail_length(PlainRow row, double x)
{
    double y = x + 1, surplus = row.x_a * row.x_b - 1 - row.decay * y;
    double length = lesser(y, 1 + (y + row.x_a) * (y + row.x_b) / surplus);
    return surplus > 0 ? length : INFINITY;
}

#endif
