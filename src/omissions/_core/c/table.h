/* Compiles every kernel for the including file's instruction set, as the table named TABLE. */
#include "estimates.h"
#include "hypergeometric.h"
#include "steps.h"
#include "sums.h"
#include "terms.h"
#include "walk.h"
#include "weights.h"

const Kernels TABLE = {
    .estimates = estimates,
    .table_probability = table_probability,
    .corner_probability = corner_probability,
    .table_tail = table_tail,
    .walk_from_zero = walk_from_zero,
    .log_weights = log_weights,
    .log_step = log_step,
    .add_terms = add_terms,
    .log_grid = log_grid,
    .weigh = weigh,
    .add_moments = add_moments,
    .sum_quotients = sum_quotients,
    .highest = highest,
};
