/* Compiles every kernel for the including file's instruction set, as the table named TABLE. */
#include "closed/estimates.h"
#include "closed/hypergeometric.h"
#include "closed/newton.h"
#include "closed/walk.h"
#include "common/pairs.h"
#include "loglinear/small_fits.h"
#include "summed/curve.h"
#include "summed/fitted.h"
#include "summed/plain_grid.h"
#include "summed/plain_walk.h"
#include "summed/steps.h"
#include "summed/sums.h"
#include "summed/terms.h"
#include "summed/weights.h"

const Kernels TABLE = {
    .estimates = estimates,
    .table_probability = table_probability,
    .table_tail = table_tail,
    .walk_from_zero = walk_from_zero,
    .approach_goals = approach_goals,
    .check_pairs = check_pairs,
    .pack_pairs = pack_pairs,
    .log_weights = log_weights,
    .log_step = log_step,
    .add_terms = add_terms,
    .log_grid = log_grid,
    .weigh = weigh,
    .add_moments = add_moments,
    .sum_quotients = sum_quotients,
    .highest = highest,
    .prepare_curve = prepare_curve,
    .curve_quantile = curve_quantile,
    .choose_plain_methods = choose_plain_methods,
    .walk_plain_rows = walk_plain_rows,
    .integrate_plain_rows = integrate_plain_rows,
    .fitted_logs = fitted_logs,
    .fit_small_tables = fit_small_tables,
};
