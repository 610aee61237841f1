/* The pmf at sixteen fixed nodes at a time, as a tabulated matrix times the terms of `series.h`. */
#ifndef OMISSIONS_BLOCKS_H
#define OMISSIONS_BLOCKS_H

#include "checks/hypergeometric.h"
#include "dependent/series.h"

#define NODES 16

/* For each frequency, what the real and the imaginary part of its term add at each node. */
typedef struct {
    _Alignas(64) double parts[FREQUENCIES][2][NODES];
} NodeSpectra;

typedef struct {
    void (*at_nodes)(const NodeSpectra *, const Spectrum *, int terms, double *values);
    /* The sum of each row of a square matrix times its value. */
    void (*apply)(const double *matrix, const double *values, double *result);
    /* A polynomial, whose lowest power comes first, at each t. */
    void (*horner)(const double *coefficients, const double *t, double *result);
    /* Its integral from 0 to t, and then its value and three derivatives there. */
    void (*expand_at)(const double *coefficients, double t, double *result);
    /* Multiplies each value by 1 + 1 / (x + offset). */
    void (*lift)(const double *x, double offset, double *values);
    /* Adds a check's log chance at each x. They ascend. */
    void (*add_check)(const Check *, const double *x, int is_whole, double *logs);
} BlockKernels;

extern const BlockKernels baseline_blocks;

#ifdef HAS_X86_KERNELS
extern const BlockKernels avx2_blocks;
static inline const BlockKernels *block_kernels(int has_avx2) { return has_avx2 ? &avx2_blocks : &baseline_blocks; }
#else
static inline const BlockKernels *block_kernels(int has_avx2) { return (void)has_avx2, &baseline_blocks; }
#endif

#endif
