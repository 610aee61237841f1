/* The blocks for any processor. */
#define TABLE baseline_blocks
#include "dependent/block_kernels.h"
