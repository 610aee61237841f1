/* One item's part in a log-linear model in which each list has its own slopes.
 *
 * The log-odds of a history against being missed is a sum over its features: its lists, the interactions among them,
 * and perhaps a curve in its number of finds. Groups of lists that no feature joins are independent, so only the
 * histories of each group, its cells, are summed over. */
#ifndef OMISSIONS_BY_LIST_H
#define OMISSIONS_BY_LIST_H

#include <stdint.h>

#include "loglinear/newton.h"

/* Features are numbered group by group, and so are cells. Each `..._starts` has one more entry than its kind. */
typedef struct {
    int groups, features;
    const int64_t *group_cell_starts, *group_feature_starts;
    const int64_t *cell_starts, *cell_features; /* the features that are not 0 in each cell */
    const double *cell_values;
    const int64_t *firsts, *widths; /* a feature's coefficients: an intercept, and for a list its slopes */
    double *room;                   /* features (features + 2), and a place for each cell */
} Layout;

static inline double regressor(const double *x, int64_t place) { return place ? x[place - 1] : 1; }

/* Adds `weight` times the product of two features' regressors to the lower triangle of the information. */
static inline void add_product(Newton *newton, const Layout *layout, int64_t f, int64_t g, const double *x,
                               double weight)
{
    for (int64_t a = 0; a < layout->widths[f]; a++) {
        int64_t row = layout->firsts[f] + a;
        double *entries = newton->information + row * newton->size + layout->firsts[g];
        for (int64_t b = 0; b < layout->widths[g] && layout->firsts[g] + b <= row; b++)
            entries[b] += weight * regressor(x, a) * regressor(x, b);
    }
}

/* Sets the cells' chances, and returns minus the log of the chance that no list of the group finds the item. */
static inline double weigh_cells(const Layout *layout, int group, const double *effects, double *chances)
{
    int64_t first = layout->group_cell_starts[group], last = layout->group_cell_starts[group + 1];
    double top = 0, sum = 0;
    for (int64_t cell = first; cell < last; cell++) {
        chances[cell] = 0;
        for (int64_t entry = layout->cell_starts[cell]; entry < layout->cell_starts[cell + 1]; entry++)
            chances[cell] += layout->cell_values[entry] * effects[layout->cell_features[entry]];
        top = chances[cell] > top ? chances[cell] : top;
    }
    for (int64_t cell = first; cell < last; cell++)
        sum += chances[cell] = exp(chances[cell] - top);
    double all = sum + exp(-top);
    for (int64_t cell = first; cell < last; cell++)
        chances[cell] /= all;
    return top > 0 ? top + log(all) : log1p(sum);
}

/* Adds all of the derivatives but their term in `pull`, which it sets, as it does `odds` and `seen`. Returns the
 * log-likelihood of one item whose features are `observed`. */
static inline double add_by_list(Newton *newton, const Layout *layout, const double *point, const double *x,
                                 const double *observed, double count, double *pull, double *odds, double *seen)
{
    int features = layout->features;
    double *effects = layout->room, *means = effects + features, *moments = means + features;
    double *chances = moments + (size_t)features * features, log_all = 0;
    for (int f = 0; f < features; f++)
        effects[f] = point[layout->firsts[f]] + dot(x, point + layout->firsts[f] + 1, (int)layout->widths[f] - 1);
    for (int group = 0; group < layout->groups; group++)
        log_all += weigh_cells(layout, group, effects, chances);
    *seen = -expm1(-log_all);
    *odds = exp(-log_all) / *seen;

    double weight = count / *seen;
    memset(means, 0, features * sizeof(double));
    memset(pull, 0, newton->size * sizeof(double));
    for (int group = 0; group < layout->groups; group++) {
        int64_t first = layout->group_feature_starts[group], size = layout->group_feature_starts[group + 1] - first;
        memset(moments, 0, size * size * sizeof(double));
        for (int64_t cell = layout->group_cell_starts[group]; cell < layout->group_cell_starts[group + 1]; cell++)
            for (int64_t one = layout->cell_starts[cell]; one < layout->cell_starts[cell + 1]; one++) {
                double part = chances[cell] * layout->cell_values[one];
                double *row = moments + (layout->cell_features[one] - first) * size;
                means[layout->cell_features[one]] += part;
                for (int64_t other = layout->cell_starts[cell]; other < layout->cell_starts[cell + 1]; other++)
                    row[layout->cell_features[other] - first] += part * layout->cell_values[other];
            }
        for (int64_t f = first; f < first + size; f++) {
            const double *row = moments + (f - first) * size;
            for (int64_t g = first; g < first + size; g++)
                add_product(newton, layout, f, g, x, weight * (row[g - first] - means[f] * means[g]));
            for (int64_t a = 0; a < layout->widths[f]; a++) {
                double own = regressor(x, a);
                pull[layout->firsts[f] + a] += means[f] * own;
                newton->gradient[layout->firsts[f] + a] += (count * observed[f] - weight * means[f]) * own;
                newton->gross[layout->firsts[f] + a] += weight * row[f - first] * own * own;
            }
        }
    }
    return dot(observed, effects, features) - log_all - log(*seen);
}

#endif
