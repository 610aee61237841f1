/* The log posterior of a position, and its gradient. With the prior 1 / N, summing out the total leaves the
 * likelihood of the histories given that each item was found. */
#include "latent/chain.h"
#include "vector/special.h"
#include "vector/vector.h"

/* In place of a number missed that is held fixed. */
#define SUMMED_OUT (-1)

typedef struct {
    double *chances;  /* a row of 1 - chance and then one of chance, for each list */
    double *cuts;     /* -log(1 - V) */
    double *kept;     /* 1 - V */
    double *taken;    /* V */
    double *shares;   /* of the classes */
    double *joint;    /* of a class and one history */
    double *members;  /* the expected number found in each class */
    double *unseen;   /* a class's chance of being missed */
    double *seen;     /* and of being found, formed without cancellation */
    double all_cuts;
} Workspace;

static inline Workspace workspace(double *scratch, int columns)
{
    double *row[9];
    for (int i = 0; i < 9; i++)
        row[i] = scratch + i * columns;
    return (Workspace){row[8], row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], 0};
}

INLINE double bounded_exp(double x)
{
    Exponential parts = split_exp(lesser(greater(x, -REACH), REACH));
    return muladd(parts.scale, parts.fraction, parts.scale);
}

INLINE void set_parameters(const Population *population, const double *position, Workspace *work)
{
    int columns = population->columns, entries = population->lists * columns, sticks = population->classes - 1;
    double *misses = work->chances, *hits = work->chances + entries;
    double *cuts = work->cuts, *kept = work->kept, *taken = work->taken;
#pragma omp simd
    for (int i = 0; i < entries; i++) {
        double odds = bounded_exp(position[i]), miss = 1 / (1 + odds);
        misses[i] = miss;
        hits[i] = odds * miss;
    }
#pragma omp simd
    for (int k = 0; k < columns; k++) {
        double cut = bounded_exp(position[entries + k]);
        Exponential parts = split_exp(-lesser(cut, REACH));
        cuts[k] = cut;
        kept[k] = muladd(parts.scale, parts.fraction, parts.scale);
        taken[k] = (1 - parts.scale) - parts.scale * parts.fraction;
    }
    double left = 1, all_cuts = 0;
    for (int k = 0; k < sticks; k++) {
        work->shares[k] = left * taken[k];
        /* A share this small is nothing, and its products would be subnormal, which is slow. */
        left = left * kept[k] > 1e-40 ? left * kept[k] : 0;
        all_cuts += cuts[k];
    }
    for (int k = sticks; k < columns; k++)
        work->shares[k] = k == sticks ? left : 0;
    work->all_cuts = all_cuts;
}

/* The chance that an item is found. */
INLINE double set_seen(const Population *population, Workspace *work)
{
    int columns = population->columns, entries = population->lists * columns;
    Vector total = splat(0);
    for (int k = 0; k < columns; k += WIDTH) {
        Vector unseen = load(work->shares + k), seen = splat(0);
        for (int i = k; i < entries; i += columns) {
            seen = seen + unseen * load(work->chances + entries + i);
            unseen = unseen * load(work->chances + i);
        }
        store(work->unseen + k, unseen);
        store(work->seen + k, seen);
        total = total + seen;
    }
    return add_lanes(total);
}

/* Shares each history's count among the classes. `caught` gets the expected finds of each list in each class. */
INLINE double share_out(const Population *population, Workspace *work, double *caught, int with_value)
{
    int lists = population->lists, columns = population->columns, entries = lists * columns;
    double value = 0, *joint = work->joint, *members = work->members;
    const double *chances = work->chances, *shares = work->shares;
    memset(caught, 0, entries * sizeof(double));
    memset(members, 0, columns * sizeof(double));
    for (ptrdiff_t w = 0; w < population->patterns; w++) {
        const double *factors[MOST_LISTS];
        double *sums[MOST_LISTS];
        int finds = 0;
        for (int j = 0; j < lists; j++) {
            int hit = population->finds[w] >> j & 1;
            factors[j] = chances + hit * entries + j * columns;
            sums[finds] = caught + j * columns;
            finds += hit;
        }
        Vector total = splat(0);
        for (int k = 0; k < columns; k += WIDTH) {
            Vector product = load(shares + k);
            for (int j = 0; j < lists; j++)
                product = product * load(factors[j] + k);
            store(joint + k, product);
            total = total + product;
        }
        double chance = add_lanes(total);
        Vector scale = splat(population->counts[w] / chance);
        for (int k = 0; k < columns; k += WIDTH) {
            Vector part = load(joint + k) * scale;
            store(members + k, load(members + k) + part);
            for (int j = 0; j < finds; j++)
                store(sums[j] + k, load(sums[j] + k) + part);
        }
        if (with_value)
            value += population->counts[w] * log(chance);
    }
    return value;
}

/* The log prior of the sticks, with the concentration summed out, as a density of their cuts. */
static inline double log_stick_prior(int classes, double all_cuts)
{
    return -(SHAPE + classes - 1) * log(RATE + all_cuts);
}

/* Sets the `gradient`. If `with_value` it returns the log posterior, and sets the `odds` of being missed. */
static double log_density(const Population *population, const double *position, double missed, double *gradient,
                          double *scratch, int with_value, double *odds)
{
    int classes = population->classes, columns = population->columns, entries = population->lists * columns;
    Workspace work = workspace(scratch, columns);
    set_parameters(population, position, &work);
    double seen = set_seen(population, &work), unseen = 0;
    for (int k = 0; k < classes; k++)
        unseen += work.unseen[k];
    double total = missed == SUMMED_OUT ? population->found / seen : missed > 0 ? missed / unseen : 0;
    double value = share_out(population, &work, gradient, with_value);
    const double *hits = work.chances + entries;
    for (int k = 0; k < columns; k += WIDTH) {
        Vector size = load(work.members + k) + splat(total) * load(work.unseen + k) + splat(2);
        for (int i = k; i < entries; i += columns)
            store(gradient + i, load(gradient + i) + splat(1) - size * load(hits + i));
    }
    double pull = (SHAPE + classes - 1) / (RATE + work.all_cuts), later = 0;
    for (int k = columns - 1; k >= 0; k--) {
        double surplus = work.members[k] - total * work.seen[k];
        gradient[entries + k] =
            k < classes - 1 ? 1 + work.cuts[k] * (surplus * work.kept[k] / work.taken[k] - later - pull) : 0;
        later += surplus;
    }
    if (!with_value)
        return 0;
    value += log_stick_prior(classes, work.all_cuts);
    if (missed == SUMMED_OUT)
        value -= population->found * log(seen);
    else if (missed > 0)
        value += missed * (seen < 0.5 ? log1p(-seen) : log(unseen));
    *odds = unseen / seen;
    for (int k = 0; k < classes; k++) {
        value += k < classes - 1 ? position[entries + k] : 0;
        /* The uniform priors on the chances. One log serves for many. */
        double product = 1;
        for (int i = k; i < entries; i += columns) {
            product *= work.chances[i] * hits[i];
            if (product < 1e-40 || i + columns >= entries)
                value += log(product), product = 1;
        }
    }
    return value;
}
