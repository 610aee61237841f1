/* A Markov chain for the latent class model of `_models/latent_class.py`.
 *
 * Within a mode it moves by Hamiltonian Monte Carlo (Neal, 2011), with the total, the items' classes and the
 * concentration all summed out. A Gibbs sampler keeps them, and then moves by a random walk whose steps shrink as
 * the counts grow. Between modes it moves by splitting and merging classes, in `chains_splits.c`.
 *
 * A position has a row for each list and one more, and a column for each class. A list's row holds the logits of
 * its chances. The last row holds log(-log(1 - V)) for each stick V, in which the prior has no funnel. */
#ifndef OMISSIONS_LATENT_CHAIN_H
#define OMISSIONS_LATENT_CHAIN_H

#include <stddef.h>
#include <stdint.h>

/* Columns come in pairs, so that no vector loop has a remainder. Those beyond the last class are idle. */
#define COLUMN_MULTIPLE 2
/* The scratch space of a chain is this many positions, and this many columns more than the classes for each pattern. */
#define SCRATCH_POSITIONS 9
#define SCRATCH_COLUMNS 2
#define MOST_LISTS 64
#define MOST_CLASSES 100

/* The concentration's prior is Gamma(shape, rate), as in Manrique-Vallier (2016). */
#define SHAPE 0.25
#define RATE 0.25
/* Coordinates are kept within this, so that exp neither overflows nor gives 0. The prior's mass beyond is nil. */
#define REACH 600.0

/* NumPy's `bitgen_t`, whose layout is part of its C API. */
typedef struct {
    void *state;
    uint64_t (*next_uint64)(void *state);
} BitGenerator;

typedef struct {
    int lists, classes, columns;
    ptrdiff_t patterns;
    const uint64_t *finds; /* bit j is list j */
    const double *counts;
    double found;
    double *scratch;
    /* The log of the user's prior over 1 / N, at a number missed. It is null if the prior is 1 / N. */
    double (*log_weight)(void *context, double missed);
    void *context;
} Population;

typedef struct {
    double *position;
    double missed;
    BitGenerator *random;
} Chain;

/* What the user's prior adds to the gain of a move to another number `missed`. */
static inline double prior_gain(const Population *population, const Chain *chain, double missed)
{
    if (!population->log_weight)
        return 0;
    double there = population->log_weight(population->context, missed);
    return there - population->log_weight(population->context, chain->missed);
}

/* A trajectory, and an offer to swap each pair of neighbouring classes. Returns the chance that the trajectory had. */
double move_within_mode(const Population *, Chain *, double step, int steps);

/* An offer to split one class, or to merge two. Returns whether it was taken. */
int split_or_merge(const Population *, Chain *);

#endif
