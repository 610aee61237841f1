/* The moves of a chain within a mode. */
#include "latent/density.h"
#include "latent/variates.h"

/* Above this, exp(cut) is 1 + exp(cut) to rounding. */
#define LARGE_CUT 40
/* Under a prior of the user's, the number missed takes this many random steps after each trajectory. */
#define STEPS_OF_MISSED 3

/* Under the prior 1 / N, the number missed is negative binomial given the odds of being missed. */
static double draw_missed(const Population *population, BitGenerator *random, double odds)
{
    return poisson(random, odds * gamma_variate(random, population->found));
}

/* Returns the chance that the move had. `odds` gets those of being missed, where the chain then stands. */
static double follow_trajectory(const Population *population, Chain *chain, int holds_missed, double step, int steps,
                                double *odds)
{
    int columns = population->columns, entries = population->lists * columns, size = entries + columns;
    double *place = population->scratch, *momentum = place + size, *gradient = momentum + size;
    double *scratch = gradient + size, *position = chain->position, odds_there;
    double held = holds_missed ? chain->missed : SUMMED_OUT;
    double gain = -log_density(population, position, held, gradient, scratch, 1, odds);
    memcpy(place, position, size * sizeof(double));
    for (int i = 0; i < size; i++) {
        momentum[i] = i % columns < population->classes - (i >= entries) ? normal(chain->random) : 0;
        gain += momentum[i] * momentum[i] / 2;
    }
    for (int taken = 0; taken < steps; taken++) {
        double push = taken ? step : step / 2;
#pragma omp simd
        for (int i = 0; i < size; i++) {
            momentum[i] += push * gradient[i];
            place[i] += step * momentum[i];
        }
        gain += log_density(population, place, held, gradient, scratch, taken == steps - 1, &odds_there);
    }
    for (int i = 0; i < size; i++) {
        double last = momentum[i] + step / 2 * gradient[i];
        if (i % columns < population->classes - (i >= entries))
            gain -= fabs(place[i]) < REACH ? last * last / 2 : INFINITY;
        else
            place[i] = 0;
    }
    if (!(gain > -INFINITY))
        return 0;
    double missed = holds_missed ? held : draw_missed(population, chain->random, odds_there);
    if (accepts(chain->random, gain + prior_gain(population, chain, missed))) {
        memcpy(position, place, size * sizeof(double));
        chain->missed = missed, *odds = odds_there;
    }
    return exp(lesser(gain, 0));
}

/* A fresh draw, which the prior 1 / N always takes. Another may hold the number missed far out in that draw's tail. */
static void move_missed(const Population *population, Chain *chain, double odds)
{
    double found = population->found, missed = draw_missed(population, chain->random, odds);
    if (accepts(chain->random, prior_gain(population, chain, missed)))
        chain->missed = missed;
    for (int taken = 0; population->log_weight && taken < STEPS_OF_MISSED; taken++) {
        double here = chain->missed, reach = pow(2 + 3 * sqrt(found * odds * (1 + odds)), uniform(chain->random));
        missed = here + (one_of(chain->random, 2) ? floor(reach) : -floor(reach));
        if (!(missed >= 0))
            continue;
        double gain = log_factorial(found + missed - 1) - log_factorial(missed) - (missed - here) * log1p(1 / odds);
        gain -= log_factorial(found + here - 1) - log_factorial(here);
        if (accepts(chain->random, gain + prior_gain(population, chain, missed)))
            chain->missed = missed;
    }
}

/* Stick-breaking favours large classes first, but no trajectory can carry one class past another. A swap leaves the
 * likelihood as it was. As a density of the shares, the prior has a factor 1 / (what is left) for each stick. */
static void swap_neighbours(const Population *population, double *position, BitGenerator *random)
{
    int classes = population->classes, columns = population->columns;
    double *sticks = position + population->lists * columns, *cuts = population->scratch, all_cuts = 0;
    for (int k = 0; k < classes - 1; k++)
        all_cuts += cuts[k] = exp(sticks[k]);
    for (int k = classes - 2; k >= 0; k--) {
        int is_last = k == classes - 2;
        double kept = exp(-cuts[k]), taken = -expm1(-cuts[k]), both = cuts[k] + (is_last ? 0 : cuts[k + 1]);
        /* Of what the two divide, the second class's part, and the rest. */
        double second = is_last ? kept : -kept * expm1(-cuts[k + 1]), rest = is_last ? taken : taken + exp(-both);
        double first_cut = second < 0.5 ? -log1p(-second) : -log(rest), ratio = kept / rest;
        if (is_last)
            ratio *= exp(log_stick_prior(classes, all_cuts - cuts[k] + first_cut) - log_stick_prior(classes, all_cuts));
        if (!(uniform(random) < ratio && first_cut > exp(-REACH)))
            continue;
        if (!is_last) {
            double odds = log(taken) + both;
            cuts[k + 1] = odds > LARGE_CUT ? odds : log1p(exp(odds));
            sticks[k + 1] = log(cuts[k + 1]);
        }
        cuts[k] = first_cut;
        sticks[k] = log(first_cut);
        for (double *row = position + k; row < sticks; row += columns) {
            double logit = row[0];
            row[0] = row[1];
            row[1] = logit;
        }
    }
}

double move_within_mode(const Population *population, Chain *chain, double step, int steps)
{
    double odds, acceptance = follow_trajectory(population, chain, 0, step, steps, &odds);
    /* A narrow prior refuses most of those trajectories, and none of these. */
    if (population->log_weight)
        acceptance = lesser(acceptance, follow_trajectory(population, chain, 1, step, steps, &odds));
    move_missed(population, chain, odds);
    swap_neighbours(population, chain->position, chain->random);
    return acceptance;
}
