/* The array steps of a quadrature: placing nodes, leaving log space, and adding up. */
#include "kernels.h"
#include "special.h"

/* Nodes x = centre exp(u) for u = (first + i) step, and t = x - centre without cancellation. */
static void log_grid(double centre, double first, double step, int n, double *x, double *t)
{
#pragma omp simd
    for (int i = 0; i < n; i++) {
        Exponential parts = split_exp((first + i) * step);
        x[i] = centre * muladd(parts.scale, parts.fraction, parts.scale);
        t[i] = centre * muladd(parts.scale, parts.fraction, parts.scale - 1);
    }
}

/* weights = factors exp(logs - shift). `weights` may be either input. */
static void weigh(const double *logs, double shift, const double *factors, int n, double *weights)
{
#pragma omp simd
    for (int i = 0; i < n; i++)
        weights[i] = factors[i] * plain_exp(logs[i] - shift);
}

/* Adds the sum of weights t^k to sums[k], for k up to 2, or up to 4 if `order` is higher. */
static void add_moments(const double *weights, const double *t, int n, int order, double *sums)
{
    double mass[LANES] = {0}, first[LANES] = {0}, second[LANES] = {0};
    for (int block = 0; block < n; block += LANES) {
#pragma omp simd
        for (int i = 0; i < LANES; i++) {
            double moment = weights[block + i] * t[block + i];
            mass[i] += weights[block + i];
            first[i] += moment;
            second[i] = muladd(moment, t[block + i], second[i]);
        }
    }
    const double *lanes[3] = {mass, first, second};
    for (int k = 0; k < 3; k++) {
        const double *v = lanes[k];
        sums[k] += ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
    }
    for (int i = 0; order > 2 && i < n; i++) {
        double third = weights[i] * t[i] * t[i] * t[i];
        sums[3] += third;
        sums[4] += third * t[i];
    }
}

/* The sum of weights / (x + shift). */
static double sum_quotients(const double *weights, const double *x, double shift, int n)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; i++)
        sum += weights[i] / (x[i] + shift);
    return sum;
}
