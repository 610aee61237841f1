/* The chance of a check's result if X were missed. It is smooth in X between whole numbers.
 *
 * A check is a table of four cells with fixed margins: missed items and others, drawn and not drawn. Its log
 * chance is written in deviances and Stirling remainders (Loader, 2000), so that large terms never cancel. */
#ifndef OMISSIONS_CHECK_HYPERGEOMETRIC_H
#define OMISSIONS_CHECK_HYPERGEOMETRIC_H

#include "vector/special.h"

/* `size` were drawn, and `hits` were recognised as missed items. The others number others - shrinks X. */
typedef struct {
    double size, hits, others, shrinks, detection;
    double remainders; /* those that do not depend on X */
    double mode;
} Check;

/* Beyond this SD of the number overlooked, it is quicker to add a few terms than to walk through them all. */
#define WALKED_SD 30

INLINE double cell_deviance(double count, double expected, double excess)
{
    double value = deviance(count, excess, log_ratio(count, expected, excess));
    return count > 0 ? value : expected;
}

/* log z! = z log z - z + log(root_of(z)) / 2 + remainder_of(z), at 0 too. */
INLINE double root_of(double z) { return z > 0 ? TWO_PI * z : 1; }
INLINE double remainder_of(double z) { return z > 0 ? stirling_remainder(z) : 0; }

/* Without the remainders. The rows are (a, b) and (c, d), and only b may exceed 1e16. */
INLINE double log_table(double a, double b, double c, double d)
{
    double total = (a + b) + (c + d), inverse = 1 / greater(total, 1e-300);
    double excess = cross_product(a, d, b, c) * inverse, drawn = (a + c) * inverse, left = (b + d) * inverse;
    double roots = root_of(a + b) / root_of(b) * (root_of(b + d) / root_of(total));
    roots *= root_of(c + d) * root_of(a + c) / (root_of(a) * root_of(c) * root_of(d));
    double first = cell_deviance(a, (a + b) * drawn, excess) + cell_deviance(b, (a + b) * left, -excess);
    double second = cell_deviance(c, (c + d) * drawn, -excess) + cell_deviance(d, (c + d) * left, excess);
    return 0.5 * log_ratio(roots, 1, roots - 1).value - (first + second);
}

INLINE double undrawn_others(const Check *check, double x)
{
    return (check->others - (check->size - check->hits)) - check->shrinks * x;
}

static inline void open_check(Check *check)
{
    double drawn_others = check->size - check->hits, others = check->others;
    check->remainders = remainder_of(check->size) - remainder_of(check->hits) - remainder_of(drawn_others);
    check->remainders += remainder_of(others - (check->shrinks ? check->size : 0));
    check->remainders -= remainder_of(others - (check->shrinks ? 0 : drawn_others));
}

/* Whether every cell that depends on X is large enough for Stirling's series, from `first` to `last`. */
INLINE int has_large_cells(const Check *check, double first, double last)
{
    return first - check->hits >= STIRLING_FROM && (!check->shrinks || undrawn_others(check, last) >= STIRLING_FROM);
}

INLINE double remainder_in(double z, int large) { return large ? stirling_series(1 / z) : remainder_of(z); }

/* If no item is overlooked. With `large` a constant 1 it has no branches. */
INLINE double log_faultless(const Check *check, double x, int large)
{
    double b = x - check->hits, c = check->size - check->hits, d = undrawn_others(check, x);
    double margin = check->shrinks ? c + d : b + d, cell = check->shrinks ? d : x + check->others;
    double remainders = remainder_in(x, large) - remainder_in(b, large);
    remainders += remainder_in(margin, large) - remainder_in(cell, large);
    return log_table(check->hits, b, c, d) + (check->remainders + remainders);
}

/* The log chance that the drawn records hold `overlooked` more items than were recognised. */
static inline double log_overlooking(const Check *check, double overlooked, double b, double c, double d)
{
    double hits = check->hits, a = hits + overlooked, excess = cross_product(hits, 1, a, check->detection);
    double value = log_table(a, b, c, d) + 0.5 * log(root_of(a) / (root_of(hits) * root_of(overlooked)));
    value -= cell_deviance(hits, a * check->detection, excess);
    value -= cell_deviance(overlooked, a * (1 - check->detection), -excess);
    value += remainder_of(a + b) + remainder_of(c + d) + remainder_of(a + c) + remainder_of(b + d);
    value -= remainder_of((a + b) + (c + d)) + remainder_of(b) + remainder_of(c) + remainder_of(d);
    return value - (remainder_of(hits) + remainder_of(overlooked));
}

/* Sums over the number overlooked, i, outwards from the largest term. */
static inline double log_fallible(const Check *check, double x)
{
    double miss = 1 - check->detection, b = x - check->hits, c = check->size - check->hits;
    double d = undrawn_others(check, x), linear = d + miss * (b + c), product = miss * b * c;
    double root = sqrt(linear * linear + 4 * check->detection * product);
    double i = linear > 0 ? 2 * product / (linear + root) : (root - linear) / (2 * check->detection);
    i = greater(lesser(i, lesser(b, c)), greater(-d, 0));
    /* Between whole X the four cells cannot all be whole. If the smallest is, the sum ends where it should. */
    if (lesser(i, c - i) <= lesser(b - i, d + i)) {
        i = rint(i);
        b -= i, d += i;
    } else {
        double left = rint(b - i);
        i = b - left, b = left, d = (check->others - check->size) - left;
    }
    i = greater(i, 0), b = greater(b, 0), c = greater(c - i, 0), d = greater(d, 0);
    double top = log_overlooking(check, i, b, c, d), sum = 1, sd = 1 / sqrt(1 / i + 1 / b + 1 / c + 1 / d);
    double stride = sd > WALKED_SD ? floor(sd / 1.5) : 1;
    for (int side = -1; side <= 1; side += 2) {
        for (double k = side * stride, term = 1; term > 1e-17 * sum; k += side * stride) {
            if (stride > 1)
                term = exp(log_overlooking(check, i + k, b - k, c - k, d + k) - top);
            else if (side > 0)
                term *= miss * (b - k + 1) * (c - k + 1) / ((i + k) * (d + k));
            else
                term *= (i + k + 1) * (d + k + 1) / (miss * (b - k) * (c - k));
            sum += greater(term, 0);
        }
    }
    return top + log(sum * stride);
}

/* X must be possible, and at most 1e200. */
static inline double log_check(const Check *check, double x)
{
    return check->detection < 1 ? log_fallible(check, x) : log_faultless(check, x, 0);
}

#endif
