/* Wide posteriors of two plain searchers, by the trapezoid rule in log(X + 1/2), a row to a lane.
 *
 * Each row's grid is planned from its counts, summed and then checked. A row that fails is given a wider or finer
 * grid. The constants of the plan only affect how often that happens. */
#include "closed/sorting.h"
#include "summed/curve.h"
#include "summed/plain_nodes.h"
#include "summed/settling.h"

/* A row's cost is its number of nodes in these units. */
#define NODE_GROUP 3
#define MOST_ATTEMPTS 4
/* A wider likelihood, as an SD of log X, reaches X = 0 or has too heavy a tail. */
#define WIDEST_SPREAD 0.7
/* The fall of the log likelihood at which a tail is usually negligible, and what is added if it was not. */
#define PLANNED_FALL 33.5
#define FURTHER_FALL 12
/* The second moment reaches further to the right than the mass, by these times the reach squared and its square. */
#define VARIANCE_REACH 0.045
#define WIDE_VARIANCE_REACH 0.02
/* A posterior that is negligible at this X has too little weight near 0 for its sum to differ from its integral. */
#define LEAST_PLAIN_NODE 1

/* Halving the step raises the rule's error to a power: 4 for a normal curve, and never under 2 for the gamma
 * variates that make up this posterior. Up to this spread the power is over 3, which spares some steps to an SD. */
#define NEARLY_NORMAL 0.2
#define STEPS_SPARED 0.33

INLINE double plain_aliasing(double coarse, double spread)
{
    return spread < NEARLY_NORMAL ? coarse * coarse * coarse / 8 : fine_error(coarse);
}

typedef double Batched[BATCH];

typedef struct {
    Batched centre, spread, skew; /* in y, and the SD and skew of log y, all roughly */
    Batched slope, octave, octave_part, height; /* as in `Tile` */
    Batched left_gain, right_gain; /* bounds on how far the log prior rises on each side */
    Batched left_fall, right_fall, density; /* the plan: how far the log likelihood is to fall; nodes to a unit */
    Batched cost, first_t, growth;          /* the grid: y grows by this share from node to node */
    Batched sums[2][3];                     /* over the even nodes and the odd */
    Batched last_t, first_log, last_log; /* of the likelihood */
} Grids;

INLINE double exp_less_one(double u)
{
    Exponential parts = split_exp(u);
    return muladd(parts.scale, parts.fraction, parts.scale - 1);
}

INLINE void bound_named_prior(const PlainRows *batch, const GridPrior *prior, Grids *grids)
{
    double precision = prior->precision, median = prior->median, exponent = prior->exponent;
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double x = batch->x_a[i] * batch->x_b[i] / batch->n_ab[i];
        double found = batch->x_a[i] + batch->x_b[i] + batch->n_ab[i];
        double slope = -exponent - precision * log_ratio(x + found, median, x + (found - median)).value;
        double to_peak = slope / precision;
        /* The second bounds log(N / found), which is as far down as N can go. */
        double back = lesser(-to_peak, x / sqrt((x + found) * found));
        grids->slope[i] = slope;
        grids->right_gain[i] = slope > 0 ? slope * to_peak / 2 : 0;
        grids->left_gain[i] = slope < 0 ? -back * (slope + precision * back / 2) : 0;
    }
}

INLINE void bound_fitted_prior(const PlainRows *batch, const GridPrior *prior, Grids *grids)
{
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double n_ab = batch->n_ab[i];
        Octaves total = in_octaves((batch->x_a[i] + n_ab) * (batch->x_b[i] + n_ab) / n_ab);
        grids->octave[i] = total.whole, grids->octave_part[i] = total.part;
    }
    for (int i = 0; i < batch->count; i++) {
        grids->height[i] = fitted_log(prior->cells, grids->octave[i], grids->octave_part[i]);
        grids->left_gain[i] = grids->right_gain[i] = greater(0, batch->ceiling[i] - grids->height[i]);
    }
}

INLINE void first_plans(PlainRows *batch, Grids *grids)
{
    double spared = batch->goals ? 0 : STEPS_SPARED, extra = batch->goals ? STEPS_FOR_QUANTILES : 0;
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double over_a = 1 / batch->x_a[i], over_b = 1 / batch->x_b[i], both = batch->n_ab[i] + batch->exhaustive - 1;
        double over_both = 1 / both, over_centre = both * over_a * over_b, is_wide = batch->is_wide[i];
        double variance = (over_a + over_b) + (over_both + over_centre), spread = sqrt(variance);
        grids->centre[i] = batch->x_a[i] * batch->x_b[i] * over_both;
        grids->spread[i] = spread, grids->skew[i] = (over_both - over_a - over_b - 2 * over_centre) / variance;
        grids->left_fall[i] = PLANNED_FALL + grids->left_gain[i];
        grids->right_fall[i] = PLANNED_FALL + grids->right_gain[i];
        grids->density[i] = (steps_per_spread(spread) + extra - (spread < NEARLY_NORMAL ? spared : 0)) / spread;
        batch->is_wide[i] = spread < WIDEST_SPREAD ? is_wide : 0;
    }
}

/* How far in log X the likelihood must go, on the side of `skew`'s heavier tail if that is positive, to fall as
 * far as a normal one does in `reach`. It inverts exp(-u) - 1 + u, an inverse gamma's fall, as a series. */
INLINE double skewed_reach(double reach, double skew) { return reach * (1 + reach * (skew / 6 + reach / 36)); }

INLINE void lay_grids(PlainRows *batch, const GridPrior *prior, Grids *grids)
{
    double low = prior->low;
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        double centre = grids->centre[i], spread = grids->spread[i], step = 1 / grids->density[i];
        double least = greater(low - (batch->x_a[i] + batch->x_b[i] + batch->n_ab[i]), LEAST_PLAIN_NODE) + 0.5;
        double left = spread * sqrt(2 * grids->left_fall[i]), right = spread * sqrt(2 * grids->right_fall[i]);
        double square = right * right, room = log_ratio(centre, least, centre - least).value;
        left = lesser(skewed_reach(left, -grids->skew[i]), room);
        right = skewed_reach(right, grids->skew[i]) + square * (VARIANCE_REACH + WIDE_VARIANCE_REACH * square);
        double cost = ((left + right) * grids->density[i] + 1) * (1.0 / NODE_GROUP) + 1;
        grids->cost[i] = (batch->is_wide[i] > 0) & (left > 0) & (cost < LEFT_OUT) ? cost : LEFT_OUT;
        /* It is exp(u) - 1 that is carried from node to node, so that a narrow grid keeps its digits. */
        grids->first_t[i] = centre * exp_less_one(-left), grids->growth[i] = exp_less_one(step);
    }
}

/* A row's weights lie TILE apart. The tails and the rounding are within the margin if the row passes its checks. */
static void find_quantiles(PlainRows *batch, const Grids *grids, int row, const double *weights, int nodes)
{
    Curve curve;
    curve.count = nodes, curve.first = grids->centre[row] + grids->first_t[row], curve.step = 1 / grids->density[row];
    curve.offset = 0.5, curve.sinc = batch->sinc;
    for (int i = 0; i < nodes; i++)
        curve.weights[i] = weights[i * TILE];
    curve.error = QUANTILE_MARGIN + prepare_curve(&curve);
    for (int k = 0; k < batch->goals; k++)
        batch->ends[k][row] = curve_quantile(&curve, batch->goal[k][row]);
}

/* Sums up to TILE rows, listed cheapest first. A row's sums are taken as they stand after its own last node. */
static void sum_tile(PlainRows *batch, const GridPrior *prior, const int *rows, int count, Grids *grids)
{
    Tile tile;
    Tiled growth, kept[NODE_GROUP * LEFT_OUT], sums[2][3] = {{{0}}};
    for (int i = 0; i < count; i++) {
        int row = rows[i];
        double x_a = tile.x_a[i] = batch->x_a[row], x_b = tile.x_b[i] = batch->x_b[row];
        double n_ab = tile.n_ab[i] = batch->n_ab[row], centre = tile.centre[i] = grids->centre[row];
        tile.found[i] = x_a + x_b + n_ab, tile.margins[i] = (x_a + n_ab) * (x_b + n_ab);
        tile.cross[i] = cross_product(n_ab, centre, x_a, x_b);
        tile.t[i] = grids->first_t[row], growth[i] = grids->growth[row];
        if (prior->cells) {
            tile.octave[i] = grids->octave[row], tile.octave_part[i] = grids->octave_part[row];
            tile.height[i] = grids->height[row], tile.fit_end[i] = -INFINITY;
        } else {
            tile.slope[i] = grids->slope[row];
        }
    }
    for (int node = 0, finished = 0; finished < count;) {
        int start = finished / WIDTH * WIDTH;
        double *weights = kept[batch->goals ? node : 0];
        Tiled *own = sums[node++ & 1], last_t;
        weigh_likelihood(&tile, start, count, batch->exhaustive);
        weigh_prior(&tile, start, count, prior);
#pragma omp simd
        for (int i = start; i < count; i++) {
            double t = last_t[i] = tile.t[i], y = t + tile.centre[i];
            double weight = weights[i] = y * plain_exp(tile.logs[i] + tile.prior[i]);
            own[0][i] += weight, own[1][i] += weight * t, own[2][i] = muladd(weight * t, t, own[2][i]);
            tile.t[i] = muladd(y, growth[i], t);
        }
        for (int i = 0; node == 1 && i < count; i++)
            grids->first_log[rows[i]] = tile.logs[i];
        for (; finished < count && (int)grids->cost[rows[finished]] * NODE_GROUP == node; finished++) {
            int row = rows[finished];
            grids->last_log[row] = tile.logs[finished], grids->last_t[row] = last_t[finished];
            for (int k = 0; k < 3; k++)
                grids->sums[0][k][row] = sums[0][k][finished], grids->sums[1][k][row] = sums[1][k][finished];
            if (batch->goals)
                find_quantiles(batch, grids, row, &kept[0][finished], node);
        }
    }
}

/* Gives its moments to each row that was summed well enough, and a better plan to each that might yet be. */
INLINE void check_grids(PlainRows *batch, const GridPrior *prior, Grids *grids)
{
    Batched *even = grids->sums[0], *odd = grids->sums[1];
    double high = prior->high, exhaustive = batch->exhaustive;
#pragma omp simd
    for (int i = 0; i < batch->count; i++) {
        PlainRow row = {batch->x_a[i], batch->x_b[i], batch->n_ab[i] + exhaustive};
        Sums sums = {even[0][i] + odd[0][i], even[1][i] + odd[1][i], even[2][i] + odd[2][i]};
        Sums alternating = {even[0][i] - odd[0][i], even[1][i] - odd[1][i], even[2][i] - odd[2][i]};
        double centre = grids->centre[i] - 0.5, first = centre + grids->first_t[i], last = centre + grids->last_t[i];
        double density = grids->density[i], left_gain = grids->left_gain[i], right_gain = grids->right_gain[i];
        double before = left_tail_length(row, first), after = right_tail_length(row, last);
        double at_first = plain_exp(grids->first_log[i] + left_gain);
        double at_last = plain_exp(grids->last_log[i] + right_gain);
        double aliasing = plain_aliasing(coarse_error(sums, alternating), grids->spread[i]);
        double left = is_negligible(sums, centre, first, at_first * density * before, before) ? 0 : FURTHER_FALL;
        double right = is_negligible(sums, centre, last, at_last * density * after, after) ? 0 : FURTHER_FALL;
        double finer = aliasing < (grids->spread[i] < NEARLY_NORMAL ? TRUNCATION : fine_error(COARSE_ACCEPTED)) ? 1 : FINER;
        /* The logs that carry weight are no larger than the prior's gain, or a few units. */
        double roundings = 16 * (greater(left_gain, right_gain) + 2) + NODE_GROUP * grids->cost[i];
        Moments moments = moments_from(sums, centre, roundings, aliasing);
        double mean = batch->mean[i], variance = batch->variance[i], error = batch->error[i];
        int was_summed = (grids->cost[i] < LEFT_OUT) & (last + (row.x_a + row.x_b + batch->n_ab[i]) <= high);
        int passes = was_summed & (left + right + finer == 1);
        batch->mean[i] = passes ? moments.mean : mean, batch->variance[i] = passes ? moments.variance : variance;
        batch->error[i] = passes ? moments.error : error;
        batch->first[i] = first, batch->last[i] = last, batch->step[i] = 1 / density;
        batch->is_wide[i] = was_summed & (left + right + finer > 1) & (sums.mass < INFINITY) ? 1 : 0;
        grids->left_fall[i] += left, grids->right_fall[i] += right, grids->density[i] = density * finer;
    }
}

static void integrate_plain_rows(PlainRows *batch, const GridPrior *prior)
{
    Grids grids;
    int rows[BATCH];
    if (prior->cells)
        bound_fitted_prior(batch, prior, &grids);
    else
        bound_named_prior(batch, prior, &grids);
    first_plans(batch, &grids);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        lay_grids(batch, prior, &grids);
        int count = sort_by_cost(grids.cost, batch->count, rows);
        if (count == 0)
            break;
        for (int i = 0; i < count; i += TILE)
            sum_tile(batch, prior, rows + i, count - i < TILE ? count - i : TILE, &grids);
        check_grids(batch, prior, &grids);
    }
}
