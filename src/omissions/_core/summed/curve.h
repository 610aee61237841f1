/* Quantiles of a wide posterior, from its weights on a grid in the log.
 *
 * A curve that the trapezoid rule can integrate is the sum of a sinc function at each node (Stenger, 1993). So its
 * running integral has a Taylor series about any node that is a fixed sum of the weights. */
#ifndef OMISSIONS_CURVE_H
#define OMISSIONS_CURVE_H

#include <float.h>

#include "summed/shared.h"
#include "vector/special.h"

#define MOST_CURVE_STEPS 8
/* Newton's method squares this error, in nodes, on its last step. */
#define NEWTON_SETTLED 1e-6
/* A node with less than this many times the curve's error may be all error. */
#define LEAST_SIGNAL 100

/* Sets the running sums, and returns the error of a cdf that comes from the spacing of the nodes.
 *
 * That is a tenth of the curve's spectrum at half a turn to a node, or less. The alternating sum gives only one phase
 * of it. Both are known at 3/8 of a turn, and the log of the spectrum falls at least linearly from there. */
static double prepare_curve(Curve *curve)
{
    double phases[8] = {0}, mass = 0;
    for (int i = curve->count; i % 8; i++)
        curve->weights[i] = 0;
    for (int i = 0; i < curve->count; i += 8)
        for (int k = 0; k < 8; k++)
            phases[k] += curve->weights[i + k];
    for (int i = 0; i < curve->count; i++)
        curve->running[i] = mass += curve->weights[i];
    double one = phases[1] - phases[5], three = phases[3] - phases[7], root_half = 0.7071067811865476;
    double real = ((phases[0] - phases[4]) + root_half * (three - one)) / mass;
    double imaginary = ((phases[6] - phases[2]) + root_half * (three + one)) / mass;
    double alternating = 0, size = sqrt(real * real + imaginary * imaginary);
    for (int k = 0; k < 8; k += 2)
        alternating += phases[k] - phases[k + 1];
    return size * sqrt(sqrt(size)) / 8 + fabs(alternating) / mass;
}

/* The least X whose cdf reaches `goal`, or -1 if the curve's error leaves that in doubt. */
static double curve_quantile(const Curve *curve, double goal)
{
    const double *running = curve->running, *weights = curve->weights;
    double mass = running[curve->count - 1], wanted = goal * mass, c[SINC_TERMS] = {0};
    int node = 0;
    for (int i = 0; i < curve->count - 1; i++)
        node += running[i] < wanted;
    const double *series = curve->sinc + (MOST_CURVE_NODES + node) * SINC_TERMS;
    for (int i = 0; i < curve->count; i++, series -= SINC_TERMS)
#pragma omp simd
        for (int k = 0; k < SINC_TERMS; k++)
            c[k] = muladd(weights[i], series[k], c[k]);

    c[0] -= wanted;
    double z = -c[0] / c[1], change = INFINITY, slope = 0, half_bend = 0;
    z -= z * z * c[2] / c[1];
    for (int step = 0; step < MOST_CURVE_STEPS && fabs(change) > NEWTON_SETTLED; step++) {
        double value = slope = half_bend = 0;
#pragma GCC unroll 16
        for (int k = SINC_TERMS - 1; k >= 0; k--)
            half_bend = muladd(half_bend, z, slope), slope = muladd(slope, z, value), value = muladd(value, z, c[k]);
        z -= change = value / slope;
    }
    double fourth = (z * z) * (z * z);
    double error = curve->error * mass + (fabs(c[SINC_TERMS - 2]) + fabs(c[SINC_TERMS - 1])) * fourth * fourth * fourth;
    if (!(fabs(change) <= NEWTON_SETTLED && fabs(z) <= 1 && slope > LEAST_SIGNAL * error))
        return -1;

    /* The sum up to X is the integral up to X + 1/2, less a 24th of the density's slope there (Euler and Maclaurin). */
    double place = curve->first * plain_exp((node + z) * curve->step), per_node = place * curve->step;
    double log_slope = 2 * half_bend / (slope * per_node) - 1 / place, scale = fabs(log_slope) + 1 / per_node;
    double x = place + (log_slope / 24 - curve->offset - 0.5);
    double reach = per_node * error / slope + scale * scale * scale / 200;
    reach += DBL_EPSILON * place * (4 + node * curve->step);
    return ceil(x - reach) == ceil(x + reach) ? ceil(x) : -1;
}

#endif
