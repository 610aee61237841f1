/* The closed posterior's mean and SD, and the classical estimators: checked and computed in one pass. */
#include "kernels.h"

typedef struct {
    double missed, total, variance;
} Estimate;

/* `shift` is the s of the closed weight (X + x_a)! (X + x_b)! / (X! (N + s)!). */
INLINE Estimate estimate(Formula formula, double shift, double n_a, double n_b, double n_ab)
{
    double x_a = n_a - n_ab, x_b = n_b - n_ab, found = n_a + x_b, missed, variance;
    switch (formula) {
    case POSTERIOR: {
        /* Dividing by a floored 0 gives the infinity of a moment that diverges. */
        double m = n_ab + shift, first = greater(m - 2, 0), second = greater(m - 3, 0);
        missed = (m > 1 ? (x_a + 1) * (x_b + 1) : NAN) / first;
        variance = missed * ((n_a + (shift - 1)) * (n_b + (shift - 1))) / (first * second);
        break;
    }
    case LINCOLN_PETERSEN:
        missed = x_a * x_b / n_ab;
        variance = n_a * n_a * (n_b * x_b) / (n_ab * n_ab * n_ab);
        break;
    case CHAPMAN:
        missed = x_a * x_b / (n_ab + 1);
        variance = missed * ((n_a + 1) * (n_b + 1)) / ((n_ab + 1) * (n_ab + 2));
        break;
    case BAILEY:
        /* `missed` is negative when B found all of A's items, so found + missed would cancel. */
        variance = n_a * n_a * ((n_b + 1) * x_b) / ((n_ab + 1) * (n_ab + 1) * (n_ab + 2));
        return (Estimate){(x_b * (x_a - 1) + 0.0) / (n_ab + 1), n_a * (n_b + 1) / (n_ab + 1), variance};
    default:
        missed = variance = x_a * x_b / greater(found, 1);
    }
    return (Estimate){missed, found + missed, variance};
}

/* A count as a double; anything that is not a count becomes a value that `in_range` refuses. */
INLINE double load_count(Storage storage, const void *column, ptrdiff_t i)
{
    if (storage == INT32)
        return ((const int32_t *)column)[i];
    if (storage == INT64) {
        /* Any bit above the 52nd sets the sign, which gives a negative value or NaN. */
        uint64_t whole = ((const uint64_t *)column)[i];
        return from_whole(whole | ((0 - (whole >> 52)) & (1ULL << 63)));
    }
    double value = ((const double *)column)[i] + 0.0; /* turns -0.0 into 0.0 */
    return (value + TWO_TO_52) - TWO_TO_52 == value ? value : -1;
}

INLINE int in_range(double n_a, double n_b, double n_ab)
{
    return (n_ab >= 0) & (n_ab <= n_a) & (n_ab <= n_b) & (greater(n_a, n_b) <= MAX_COUNT);
}

INLINE int estimate_rows(Formula formula, double shift, Storage storage, const void *a, const void *b,
                         const void *ab, ptrdiff_t rows, double *missed, double *total, double *sd)
{
    uint64_t awkward = 0;
#pragma omp simd reduction(| : awkward)
    for (ptrdiff_t i = 0; i < rows; i++) {
        double n_a = load_count(storage, a, i), n_b = load_count(storage, b, i);
        double n_ab = load_count(storage, ab, i);
        Estimate row = estimate(formula, shift, n_a, n_b, in_range(n_a, n_b, n_ab) ? n_ab : NAN);
        missed[i] = row.missed;
        total[i] = row.total;
        sd[i] = sqrt(row.variance);
        awkward |= to_bits(row.variance - row.variance); /* zero unless infinite or NaN */
    }
    return awkward != 0;
}

/* Each formula and storage gets a loop of its own, with the choices folded away. */
#define ROWS(formula, storage) estimate_rows(formula, shift, storage, a, b, ab, rows, missed, total, sd)
#define CASE(formula) \
    case formula:     \
        return storage == INT64 ? ROWS(formula, INT64) : storage == INT32 ? ROWS(formula, INT32) : ROWS(formula, FLOAT64)

static int estimates(Formula formula, double shift, Storage storage, const void *a, const void *b,
                     const void *ab, ptrdiff_t rows, double *missed, double *total, double *sd)
{
    switch (formula) {
        CASE(POSTERIOR);
        CASE(LINCOLN_PETERSEN);
        CASE(CHAPMAN);
        CASE(BAILEY);
    default:
        CASE(POISSON_APPROXIMATION);
    }
}
