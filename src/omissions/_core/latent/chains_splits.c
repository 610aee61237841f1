/* Splits a class, or merges two, after Jain and Neal (2004).
 *
 * With many lists, a class drawn from the prior fits no item. So a trajectory hardly ever gains or loses a class,
 * and each number of classes is a mode of its own.
 *
 * The items are dealt to classes, and the chances and sticks are then summed out. A split is guided by a fit of two
 * classes to the items, which for a merge is made in the same way, so that the reverse move's chance is known.
 * Each class that results gets its own number missed, since that is what differs most between the modes. */
#include <string.h>

#include "latent/variates.h"

/* The guide need not have converged: any will do that depends on the merged class alone. */
#define GUIDE_STEPS 80
/* Newton's steps for a class's number missed, from afar. */
#define STEPS_FROM_AFAR 10
/* The logistic distribution with this scale is a little wider than the standard normal. */
#define LOGISTIC_SCALE 0.62
/* Beyond this total, rounding would blur the gain of a move. */
#define LARGEST_TOTAL 1e11

typedef struct {
    double members, unseen, caught[MOST_LISTS];
} Class;

/* The log of a class's number missed is about normal. */
typedef struct {
    double centre, sd;
} Unseen;

static double size_of(const Class *class) { return class->members + class->unseen; }

/* The first list among some finds, read from the exponent of its bit. */
static int first_list(uint64_t finds) { return (int)(to_bits((double)(finds & (~finds + 1))) >> 52) - 1023; }

static void add_items(const Population *population, Class *class, ptrdiff_t pattern, double count)
{
    class->members += count;
    for (uint64_t finds = population->finds[pattern]; finds; finds &= finds - 1)
        class->caught[first_list(finds)] += count;
}

/* Shares out a count in proportion to the weights. */
static void deal(BitGenerator *random, double count, const double *weights, int classes, double *dealt)
{
    double rest[MOST_CLASSES + 1];
    rest[classes] = 0;
    for (int k = classes - 1; k >= 0; k--)
        rest[k] = rest[k + 1] + weights[k];
    for (int k = 0; k < classes; k++)
        count -= dealt[k] = count > 0 && rest[k + 1] > 0 ? binomial(random, count, weights[k] / rest[k]) : count;
}

/* Deals every item to a class. `dealt` gets a row for each pattern. Returns a draw of the concentration. */
static double deal_items(const Population *population, const Chain *chain, Class *classes, double *dealt)
{
    int count = population->classes, columns = population->columns, lists = population->lists;
    double unseen[MOST_CLASSES], logs[MOST_CLASSES], weights[MOST_CLASSES], all_cuts = 0;
    for (int k = 0; k < count; k++) {
        double cut = k < count - 1 ? exp(chain->position[lists * columns + k]) : 0;
        unseen[k] = (k < count - 1 ? log(-expm1(-cut)) : 0) - all_cuts;
        all_cuts += cut;
        for (int j = 0; j < lists; j++)
            unseen[k] -= log1p(exp(chain->position[j * columns + k]));
    }
    memset(classes, 0, count * sizeof(Class));
    for (ptrdiff_t w = 0; w <= population->patterns; w++) {
        int is_seen = w < population->patterns;
        double top = -INFINITY, *row = is_seen ? dealt + w * count : logs;
        memcpy(logs, unseen, count * sizeof(double));
        for (uint64_t finds = is_seen ? population->finds[w] : 0; finds; finds &= finds - 1)
            for (int k = 0; k < count; k++)
                logs[k] += chain->position[first_list(finds) * columns + k];
        for (int k = 0; k < count; k++)
            top = greater(top, logs[k]);
        for (int k = 0; k < count; k++)
            weights[k] = plain_exp(logs[k] - top);
        deal(chain->random, is_seen ? population->counts[w] : chain->missed, weights, count, row);
        for (int k = 0; k < count; k++)
            if (!is_seen)
                classes[k].unseen = row[k];
            else if (row[k] > 0)
                add_items(population, classes + k, w, row[k]);
    }
    return gamma_variate(chain->random, SHAPE + count - 1) / (RATE + all_cuts);
}

/* A class's part of the posterior, without the factorials of its patterns, which the guide's binomials cancel. */
static double log_class(int lists, const Class *class)
{
    double size = size_of(class), value = -lists * log_factorial(size + 1) - log_factorial(class->unseen);
    for (int j = 0; j < lists; j++)
        value += log_factorial(class->caught[j]) + log_factorial(size - class->caught[j]);
    return value;
}

/* The chance of the classes' sizes, with the sticks summed out. */
static double log_sticks(const double *sizes, int classes, double concentration)
{
    double value = 0, later = sizes[classes - 1];
    for (int k = classes - 2; k >= 0; k--) {
        double rest = concentration + later;
        value += log_factorial(sizes[k]) + log_factorial(rest) - log(rest) - log_factorial(rest + sizes[k]);
        later += sizes[k];
    }
    return value;
}

/* Climbs the posterior of the log of a class's number missed, as if the class stood alone. */
static Unseen fit_unseen(int lists, const Class *class, double centre, int steps)
{
    double curvature = 1;
    for (; steps > 0; steps--) {
        double missed = exp(centre), size = class->members + missed + 1.5;
        double product = (size - 1) / (missed + 0.5), bend = 1 / (missed + 0.5) - 1 / (size - 1);
        for (int j = 0; j < lists; j++) {
            double left = size - 1 - class->caught[j];
            product *= left / size;
            bend -= 1 / left - 1 / size;
        }
        double slope = missed * log(product) + 1;
        curvature = greater(missed * missed * bend + 1 - lesser(slope, 0.5), 0.5);
        centre += lesser(greater(slope / curvature, -2), 2);
    }
    return (Unseen){centre, 1 / sqrt(curvature)};
}

/* The log chance of proposing the class's number missed, which is first drawn if there is a `random`. */
static double propose_unseen(int lists, Class *class, BitGenerator *random)
{
    Unseen fit = fit_unseen(lists, class, log(class->members), STEPS_FROM_AFAR);
    double scale = LOGISTIC_SCALE * fit.sd;
    if (random) {
        double level = uniform(random);
        class->unseen = floor(exp(fit.centre + scale * log(level / (1 - level))));
    }
    double low = (log(class->unseen) - fit.centre) / scale, high = (log1p(class->unseen) - fit.centre) / scale;
    return log(-expm1(-log1p(1 / class->unseen) / scale)) - log1p(exp(-high)) - log1p(exp(low));
}

/* A place among the `counts`, in proportion to its own. They add up to `all`. */
static ptrdiff_t any_item(const double *counts, ptrdiff_t length, double all, BitGenerator *random)
{
    ptrdiff_t place = 0;
    for (double left = uniform(random) * all; place < length - 1 && (left -= counts[place]) > 0;)
        place++;
    return place;
}

/* Fits two classes to the `whole` one by EM, starting from two of its items. `odds` are of the first, by pattern. */
static void fit_guide(const Population *population, const Class *whole, const double *counts, BitGenerator *random,
                      double *odds)
{
    int lists = population->lists;
    Class parts[2];
    double centres[2], ratios[MOST_LISTS];
    for (int side = 0; side < 2; side++) {
        parts[side].members = whole->members / 4;
        for (int j = 0; j < lists; j++)
            parts[side].caught[j] = whole->caught[j] / 4;
        ptrdiff_t anchor = any_item(counts, population->patterns, whole->members, random);
        add_items(population, parts + side, anchor, whole->members / 4);
        centres[side] = log(whole->members / 2);
    }
    for (int step = 0; step < GUIDE_STEPS; step++) {
        double sizes[2], base;
        for (int side = 0; side < 2; side++) {
            centres[side] = fit_unseen(lists, parts + side, centres[side], 1).centre;
            sizes[side] = parts[side].members + exp(centres[side]);
        }
        base = sizes[0] / sizes[1];
        for (int j = 0; j < lists; j++) {
            double misses = (sizes[0] + 1 - parts[0].caught[j]) / (sizes[1] + 1 - parts[1].caught[j]);
            base *= misses * (sizes[1] + 2) / (sizes[0] + 2);
            ratios[j] = (parts[0].caught[j] + 1) / (parts[1].caught[j] + 1) / misses;
        }
        memset(parts, 0, sizeof(Class));
        for (ptrdiff_t w = 0; w < population->patterns; w++) {
            if (!(counts[w] > 0))
                continue;
            double product = base;
            for (uint64_t finds = population->finds[w]; finds; finds &= finds - 1)
                product *= ratios[first_list(finds)];
            odds[w] = lesser(greater(product, 1e-30), 1e30);
            add_items(population, parts, w, counts[w] * odds[w] / (1 + odds[w]));
        }
        parts[1].members = greater(whole->members - parts[0].members, 0);
        for (int j = 0; j < lists; j++)
            parts[1].caught[j] = lesser(greater(whole->caught[j] - parts[0].caught[j], 0), parts[1].members);
    }
}

static double log_add(double a, double b) { return greater(a, b) + log1p(exp(-fabs(a - b))); }

/* The sticks' chance, summed over the places where a class of size `extra` can go among `sizes`, whose last is 0.
 * `chosen` gets one of those places, in proportion to its part. */
static double log_insertions(const double *sizes, int classes, double extra, double concentration,
                             BitGenerator *random, int *chosen)
{
    double all = -INFINITY, trial[MOST_CLASSES];
    memcpy(trial + 1, sizes, (classes - 1) * sizeof(double));
    for (int place = 0; place < classes; place++) {
        trial[place] = extra;
        double own = log_sticks(trial, classes, concentration);
        all = log_add(all, own);
        if (accepts(random, own - all))
            *chosen = place;
        trial[place] = sizes[place];
    }
    return all;
}

/* Draws the chances and the sticks, given the classes' items. */
static void draw_position(const Population *population, Chain *chain, const Class *classes, double concentration)
{
    int columns = population->columns, lists = population->lists;
    double later = 0;
    for (int k = population->classes - 1; k >= 0; k--) {
        double size = size_of(classes + k);
        for (int j = 0; j < lists; j++) {
            double hits = gamma_variate(chain->random, 1 + classes[k].caught[j]);
            double misses = gamma_variate(chain->random, 1 + size - classes[k].caught[j]);
            chain->position[j * columns + k] = log(hits / misses);
        }
        if (k < population->classes - 1) {
            double logit = log_gamma_variate(chain->random, 1 + size);
            logit -= log_gamma_variate(chain->random, concentration + later);
            chain->position[lists * columns + k] = lesser(log(log_add(logit, 0)), REACH - 1);
        }
        later += size;
    }
}

int split_or_merge(const Population *population, Chain *chain)
{
    BitGenerator *random = chain->random;
    int lists = population->lists, count = population->classes, occupied[MOST_CLASSES], choices = 0;
    if (count < 2 || !(population->found + chain->missed < LARGEST_TOTAL))
        return 0;
    double *counts = population->scratch, *odds = counts + population->patterns, *dealt = odds + population->patterns;
    Class classes[MOST_CLASSES], whole, parts[2];
    double concentration = deal_items(population, chain, classes, dealt), sizes[MOST_CLASSES];
    for (int k = 0; k < count; k++)
        if (classes[k].members > 0)
            sizes[choices] = classes[k].members, occupied[choices++] = k;

    /* From here on `classes` are those of the merged state, in which the class `kept` is the whole. */
    int splits = one_of(random, 2), pick = (int)any_item(sizes, choices, population->found, random);
    int first = occupied[pick], second = -1, kept = first;
    double missed_elsewhere = chain->missed - classes[first].unseen;
    if (splits ? size_of(classes + count - 1) > 0 : choices < 2)
        return 0;
    memset(parts, 0, sizeof parts);
    whole = classes[first];
    if (!splits) {
        second = occupied[(pick + 1 + one_of(random, choices - 1)) % choices];
        choices--;
        parts[0] = classes[first], parts[1] = classes[second];
        missed_elsewhere -= parts[1].unseen;
        whole.members += parts[1].members;
        for (int j = 0; j < lists; j++)
            whole.caught[j] += parts[1].caught[j];
        memmove(classes + second, classes + second + 1, (count - 1 - second) * sizeof(Class));
        memset(classes + count - 1, 0, sizeof(Class));
        kept -= second < first;
    }
    for (ptrdiff_t w = 0; w < population->patterns; w++)
        counts[w] = dealt[w * count + first] + (splits ? 0 : dealt[w * count + second]);
    fit_guide(population, &whole, counts, random, odds);

    /* The guide's two classes may be the two parts either way round. */
    double as_fitted = 0, reversed = 0;
    int turned = one_of(random, 2);
    for (ptrdiff_t w = 0; w < population->patterns; w++) {
        if (!(counts[w] > 0))
            continue;
        double own = dealt[w * count + first], log_odds = log(odds[w]), log_second = -log1p(odds[w]);
        if (splits) {
            own = binomial(random, counts[w], (turned ? 1 : odds[w]) / (1 + odds[w]));
            add_items(population, parts, w, own);
            add_items(population, parts + 1, w, counts[w] - own);
        }
        as_fitted += counts[w] * log_second + own * log_odds;
        reversed += counts[w] * log_second + (counts[w] - own) * log_odds;
    }
    if (!(parts[0].members > 0 && parts[1].members > 0))
        return 0;

    /* The gain of the split. Both moves chose the class of an item, and the merge then one of `choices` others. */
    double gain = LOG_TWO - log_add(as_fitted, reversed) + log(parts[0].members / whole.members / choices);
    gain += propose_unseen(lists, &whole, splits ? NULL : random) - log_class(lists, &whole);
    for (int side = 0; side < 2; side++) {
        gain -= propose_unseen(lists, parts + side, splits ? random : NULL);
        gain += log_class(lists, parts + side);
    }
    double if_merged = missed_elsewhere + whole.unseen, if_split = missed_elsewhere + parts[0].unseen + parts[1].unseen;
    double missed = splits ? if_split : if_merged;
    if (!(population->found + missed < LARGEST_TOTAL))
        return 0;
    gain += log_factorial(population->found + if_split - 1) - log_factorial(population->found + if_merged - 1);
    classes[kept] = whole;
    for (int k = 0; k < count; k++)
        sizes[k] = size_of(classes + k);
    gain -= log_sticks(sizes, count, concentration);
    sizes[kept] = size_of(parts);
    int place = 0;
    gain += log_insertions(sizes, count, size_of(parts + 1), concentration, random, &place);
    if (!accepts(random, (splits ? gain : -gain) + prior_gain(population, chain, missed)))
        return 0;

    if (splits) {
        classes[kept] = parts[0];
        memmove(classes + place + 1, classes + place, (count - 1 - place) * sizeof(Class));
        classes[place] = parts[1];
    }
    chain->missed = missed;
    draw_position(population, chain, classes, concentration);
    return 1;
}
