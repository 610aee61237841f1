/* Random variates, from one of NumPy's bit generators. Counts are doubles, and may be of any size. */
#ifndef OMISSIONS_LATENT_VARIATES_H
#define OMISSIONS_LATENT_VARIATES_H

#include <math.h>

#include "latent/chain.h"
#include "vector/special.h"

/* Up to this many trials, or this mean, events are counted one by one. */
#define FEW_EVENTS 12
/* Beyond this mean a count hardly differs from it. */
#define LARGEST_MEAN 1e18

/* Above 0 and below 1. */
static inline double uniform(BitGenerator *random)
{
    return ((double)(random->next_uint64(random->state) >> 12) + 0.5) / TWO_TO_52;
}

static inline int one_of(BitGenerator *random, int choices) { return (int)(uniform(random) * choices) % choices; }

static inline double normal(BitGenerator *random)
{
    double radius = sqrt(-2 * log(uniform(random)));
    return radius * cos(TWO_PI * uniform(random));
}

/* Marsaglia and Tsang (2000), for a shape of at least 1. */
static inline double gamma_variate(BitGenerator *random, double shape)
{
    double centre = shape - 1.0 / 3, spread = 1 / sqrt(9 * centre);
    for (;;) {
        double z = normal(random), step = spread * z, rise = step * (3 + step * (3 + step));
        if (step > -1 && log(uniform(random)) < z * z / 2 + centre * (3 * log1p(step) - rise))
            return centre * (1 + rise);
    }
}

/* Its log, for any shape: a small one gives values that would underflow. */
static inline double log_gamma_variate(BitGenerator *random, double shape)
{
    double logarithm = log(gamma_variate(random, shape + 1));
    return logarithm + log(uniform(random)) / shape;
}

/* The middle one of the trials' uniforms has a beta distribution, and settles half of them (Knuth, 3.4.1 F). */
static inline double binomial(BitGenerator *random, double trials, double chance)
{
    double hits = 0;
    if (!(chance > 0))
        return 0;
    while (trials > FEW_EVENTS && trials < LARGEST_MEAN) {
        double rank = floor(trials / 2) + 1, below = gamma_variate(random, rank);
        double middle = below / (below + gamma_variate(random, trials + 1 - rank));
        if (middle < chance)
            hits += rank, trials -= rank, chance = (chance - middle) / (1 - middle);
        else
            trials = rank - 1, chance /= middle;
    }
    if (trials >= LARGEST_MEAN)
        return floor(trials * fmin(chance, 1));
    for (; trials > 0; trials--)
        hits += uniform(random) < chance;
    return hits;
}

/* Likewise, the time of a late event has a gamma distribution. */
static inline double poisson(BitGenerator *random, double mean)
{
    double events = 0;
    if (!(mean < LARGEST_MEAN))
        return mean;
    while (mean > FEW_EVENTS) {
        double rank = floor(0.875 * mean), time = gamma_variate(random, rank);
        if (time >= mean)
            return events + binomial(random, rank - 1, mean / time);
        events += rank, mean -= time;
    }
    for (double least = exp(-mean), product = uniform(random); product > least; product *= uniform(random))
        events++;
    return events;
}

/* Whether a Metropolis move is taken. One that went astray has a gain of NaN, and is refused. */
static inline int accepts(BitGenerator *random, double gain) { return log(uniform(random)) < gain; }

/* The library's lgamma writes to a global. */
static inline double log_factorial(double n)
{
    return (n + 0.5) * log(n + 1) - (n + 1) + 0.5 * log(TWO_PI) + stirling_remainder(n + 1);
}

#endif
