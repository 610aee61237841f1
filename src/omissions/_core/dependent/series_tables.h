/* Fills the tables of `series.h`. */
#include "dependent/untabulated.h"

/* With R(n) = Gamma(n + s) / (Gamma(n) n^s) = sum of p_j / n^j, Gamma's recurrence gives
 * j p_j = sum over i < j of p_i C(s - i, j + 1 - i). */
static inline void fill_powers(SeriesTables *tables, int k)
{
    Complex powers[INVERSE_POWERS] = {{1, 0}};
    for (int j = 0; j < INVERSE_POWERS; j++) {
        for (int i = 0; i < j; i++) {
            Complex term = powers[i];
            for (int m = 0; m <= j - i; m++)
                term = times(term, (Complex){-(i + m) / (m + 1.0), tables->frequencies[k] / (m + 1)});
            powers[j].re += term.re / j;
            powers[j].im += term.im / j;
        }
        tables->powers[j].re[k] = powers[j].re;
        tables->powers[j].im[k] = powers[j].im;
    }
}

static inline void fill_tables(SeriesTables *tables)
{
    for (int n = 1; n <= TABULATED; n++)
        tables->logs[n - 1] = log(n);
    for (int k = 0; k < FREQUENCIES; k++) {
        double y = tables->frequencies[k] = (k + 0.5) * STEP;
        tables->factors[k] = 2 / (TWO_PI * (k + 0.5));
        Complex value = gamma_wave(1, stirling_remainder(1), 0, y);
        for (int n = 1; n <= TABULATED; n++) {
            tables->gammas[n - 1].re[k] = value.re;
            tables->gammas[n - 1].im[k] = value.im;
            value = times(value, (Complex){1, y / n});
        }
        fill_powers(tables, k);
    }
}
