/* The blocks for AVX2 with FMA. */
#include "vector/targets.h"
#ifdef HAS_X86_KERNELS
#include "vector/begin_avx2.h"
#define TABLE avx2_blocks
#include "dependent/block_kernels.h"
#include "vector/end_target.h"
#endif
