/* Narrow posteriors of two plain searchers, term by term from X = 0, a row to a lane. A step multiplies by the ratio
 * of successive terms of equation 11 of Webster and Kemp (2013). The prior's part of that ratio is read from a table,
 * so a term costs no log, no exp and no division. */
#include "closed/sorting.h"
#include "summed/settling.h"
#include "vector/special.h"
#include "vector/vector.h"

/* Below this a term may have lost digits, which a prior that rises again would need. */
#define SMALLEST_TERM 1e-150
/* A term is rounded about this many times more than the one before. */
#define ROUNDINGS_PER_TERM 2

/* What a check may find. */
#define GOES_ON 0.0
#define ENDED 1.0
#define FAILED 2.0

/* Each row's sums, and its number of terms; that is 0 unless the tail beyond them is negligible. */
typedef struct {
    double mass[BATCH], first[BATCH], second[BATCH], terms[BATCH];
} Walks;

INLINE Vector lane_entries(const double *const *tables, ptrdiff_t index)
{
    Vector entries = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < WIDTH; lane++)
        LANE(entries, lane) = tables[lane][index];
    return entries;
}

/* A lane that has finished adds nothing more, so its sums do not depend on how long its neighbours take. */
INLINE void walk_lanes(PlainRows *batch, const int *rows, const PriorSteps *prior, Walks *walks)
{
    Vector a = gather(batch->x_a, rows), b = gather(batch->x_b, rows), n_ab = gather(batch->n_ab, rows);
    Vector product = a * b, found = a + b + n_ab, middle = product / (n_ab + batch->exhaustive), sum = a + b;
    Vector term = splat(1), mass = term, first = -middle, second = middle * middle;
    Vector excess = gather(batch->excess, rows), walked = {0}, verdict = {0};
    double x_a[WIDTH], x_b[WIDTH], decay[WIDTH], centre[WIDTH];
    store(x_a, a), store(x_b, b), store(decay, n_ab + batch->exhaustive), store(centre, middle);
    const double *steps[WIDTH], *gains[WIDTH];
    for (int lane = 0; lane < WIDTH; lane++)
        steps[lane] = prior->steps + (int)LANE(found, lane), gains[lane] = prior->gains + (int)LANE(found, lane);

    for (ptrdiff_t done = 0; done < MOST_WALKED_TERMS && any_lane(verdict == GOES_ON);) {
        Vector t = (double)done - middle, added = {0}, by_step = {0}, by_square = {0};
#pragma GCC unroll 16
        for (int step = 1; step <= WALK_STRIDE; step++, done++) {
            sum += 1; /* which makes the first factor (X + x_a)(X + x_b) / X */
            term *= fused(product, splat(prior->reciprocals[done]), sum) * lane_entries(steps, done);
            added += term;
            by_step = fused(term, splat(step), by_step), by_square = fused(term, splat(step * step), by_square);
        }
        /* The last check is needed only now, so it has had these steps in which to finish. */
        Mask walking = verdict == GOES_ON;
        Vector moment = fused(added, t, by_step);
        mass += where(walking, added), first += where(walking, moment);
        second += where(walking, fused(moment + by_step, t, by_square));
        walked += where(walking, splat(WALK_STRIDE)), term = where(walking, term);

        double sums[3][WIDTH], rest[WIDTH], ends[WIDTH], x = (double)done;
        store(sums[0], mass), store(sums[1], first), store(sums[2], second);
        store(rest, term * excess * lane_entries(gains, done - 1));
#pragma omp simd
        for (int i = 0; i < WIDTH; i++) {
            double length = right_tail_length((PlainRow){x_a[i], x_b[i], decay[i]}, x);
            Sums so_far = {sums[0][i], sums[1][i], sums[2][i]};
            ends[i] = is_negligible(so_far, centre[i], x, rest[i] * length, length) ? ENDED : GOES_ON;
        }
        Mask is_sound = (term > SMALLEST_TERM) & (mass < INFINITY);
        verdict += where(walking, choose(is_sound, load(ends), splat(FAILED)));
    }
    scatter(walks->mass, rows, mass), scatter(walks->first, rows, first), scatter(walks->second, rows, second);
    scatter(walks->terms, rows, where(verdict == ENDED, walked)), scatter(batch->walked, rows, walked);
}

/* Once their masses are known, walks the same lanes again as far as their quantiles. Each is the number of running
 * sums that fall short, and is beyond doubt if a margin either way gives the same number. */
INLINE void walk_to_goals(PlainRows *batch, const int *rows, const PriorSteps *prior, const Walks *walks)
{
    Vector a = gather(batch->x_a, rows), b = gather(batch->x_b, rows), found = a + b + gather(batch->n_ab, rows);
    Vector terms = gather(walks->terms, rows), mass = where(terms > 0, gather(walks->mass, rows));
    Vector product = a * b, sum = a + b, term = splat(1), running = term, goals[2 * MOST_GOALS];
    Vector short_of[2 * MOST_GOALS] = {0};
    const double *steps[WIDTH];
    for (int lane = 0; lane < WIDTH; lane++)
        steps[lane] = prior->steps + (int)LANE(found, lane);
    for (int k = 0; k < MOST_GOALS; k++) {
        Vector goal = gather(batch->goal[k < batch->goals ? k : 0], rows);
        Vector usable = where((goal > QUANTILE_MARGIN) & (goal < 1 - QUANTILE_MARGIN), mass);
        goals[2 * k] = (goal - QUANTILE_MARGIN) * usable, goals[2 * k + 1] = (goal + QUANTILE_MARGIN) * usable;
    }
    for (ptrdiff_t done = 0; any_lane(((running < goals[1]) | (running < goals[3])) & (terms > (double)done));) {
#pragma GCC unroll 4
        for (int step = 0; step < 4; step++, done++) {
#pragma GCC unroll 4
            for (int k = 0; k < 2 * MOST_GOALS; k++)
                short_of[k] += where(running < goals[k], splat(1));
            sum += 1;
            term *= fused(product, splat(prior->reciprocals[done]), sum) * lane_entries(steps, done);
            running += term;
        }
    }
    for (int k = 0; k < MOST_GOALS; k++) {
        Mask is_sure = (short_of[2 * k] == short_of[2 * k + 1]) & (running >= goals[2 * k + 1]) & (goals[2 * k] > 0);
        scatter(batch->ends[k], rows, choose(is_sure, short_of[2 * k], splat(-1)));
    }
}

static void walk_plain_rows(PlainRows *batch, const PriorSteps *prior)
{
    double costs[BATCH] = {0};
    int rows[BATCH];
    Walks walks;
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        /* The roots tell short walks apart more finely than long ones. */
        double cost = as_cost(8 * sqrt(sqrt(batch->walk[i])));
        costs[i] = batch->walk[i] > 0 ? cost : LEFT_OUT;
        walks.mass[i] = walks.first[i] = walks.second[i] = walks.terms[i] = 0;
    }
    int count = sort_by_cost(costs, batch->count, rows);
    for (int i = 0; i < count; i += WIDTH)
        walk_lanes(batch, rows + i, prior, &walks);
    for (int i = 0; batch->goals && i < count; i += WIDTH)
        walk_to_goals(batch, rows + i, prior, &walks);
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double centre = batch->x_a[i] * batch->x_b[i] / (batch->n_ab[i] + batch->exhaustive), terms = walks.terms[i];
        double mean = batch->mean[i], variance = batch->variance[i], error = batch->error[i];
        Sums sums = {walks.mass[i], walks.first[i], walks.second[i]};
        Moments moments = moments_from(sums, centre, ROUNDINGS_PER_TERM * terms, 0);
        batch->mean[i] = terms > 0 ? moments.mean : mean;
        batch->variance[i] = terms > 0 ? moments.variance : variance;
        batch->error[i] = terms > 0 ? moments.error : error;
    }
}

/* A likelihood that falls more slowly than this takes too many terms or nodes. */
#define LEAST_DECAY 5
/* A walk of more terms than the first is slower than a grid, which needs a mode above the second. */
#define LONG_WALK 700
#define CLEAR_OF_ZERO 60

/* Marks each row to be walked, or integrated, or neither. A missing row is NaN, and gets neither. */
static void choose_plain_methods(PlainRows *batch)
{
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double x_a = batch->x_a[i], x_b = batch->x_b[i], found = x_a + x_b + batch->n_ab[i];
        double decay = batch->n_ab[i] + batch->exhaustive, mode = x_a * x_b / decay;
        double terms = likely_terms(mode, found, decay);
        int is_tabled = found < TABLED_TOTALS - MOST_WALKED_TERMS;
        int is_wide = (mode > CLEAR_OF_ZERO) & ((terms > LONG_WALK) | !is_tabled);
        int is_light = decay >= LEAST_DECAY;
        int is_narrow = !is_wide & (terms < MOST_WALKED_TERMS) & is_tabled;
        batch->walk[i] = is_light & is_narrow ? terms : 0;
        batch->is_wide[i] = is_light & is_wide ? 1 : 0;
        batch->error[i] = INFINITY, batch->walked[i] = 0;
    }
}
