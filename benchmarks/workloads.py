"""Simulated searches at three scales."""

from functools import cache

import numpy as np

# The range of the total, and of each searcher's chance of finding an item.
WORKLOADS = {
    "reviews": ((20, 2000), (0.6, 0.98)),
    "wildlife": ((1e3, 1e6), (0.01, 0.3)),
    "census": ((1e7, 1e12), (0.05, 0.95)),
}
# Below this the peers cannot finish a row.
LEAST_OVERLAP = 5


@cache
def simulate(name, rows):
    """n_a, n_b and n_ab. Totals are log-uniform, and so are the wildlife's chances."""
    totals, chances = WORKLOADS[name]
    rng, drawn = np.random.default_rng(0), rows * 3 // 2 + 100
    total = np.exp(rng.uniform(*np.log(totals), drawn)).astype(np.int64)
    if name == "wildlife":
        p_a, p_b = np.exp(rng.uniform(*np.log(chances), (2, drawn)))
    else:
        p_a, p_b = rng.uniform(*chances, (2, drawn))
    n_a = rng.binomial(total, p_a)
    n_ab = rng.binomial(n_a, p_b)
    n_b = n_ab + rng.binomial(total - n_a, p_b)
    kept = np.flatnonzero(n_ab >= LEAST_OVERLAP)[:rows]
    return n_a[kept], n_b[kept], n_ab[kept]
