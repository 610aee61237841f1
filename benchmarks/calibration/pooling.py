"""Where pooling strata helps and where it does not, in simulations and on real tables.

`data/strata.jsonl` holds counts by age and sex from the three lists of deaths of Jamaluddine et al. (2025),
as published in the repository ZeinaJamaluddine/gaza_mortality_capture_recapture. In each table the deaths on
one list are the population, and the other two lists estimate it. Nothing in the pooled model was fitted to
them.
"""

import json
import warnings
from pathlib import Path

import numpy as np
from scipy.special import expit

import omissions as om
from benchmarks.calibration.measures import share

POOLED = om.models.Pooled(dependence=None)
REPLICATES = 100


def sizes(rng, strata):
    return rng.poisson(rng.gamma(2, 12, strata))


# Each gives the strata's totals and the two lists' chances.
KINDS = {
    "All alike": lambda rng, n: (np.full(n, 25), np.full((2, n), 0.2)),
    "Sizes and chances vary": lambda rng, n: (sizes(rng, n), rng.beta(4, 10, (2, n))),
    "Some are easier for both lists": lambda rng, n: (
        sizes(rng, n),
        expit(rng.normal(-1, 0.6, n) + rng.normal(0, 0.2, (2, n))),
    ),
    "Half have chances of 0.1, and half of 0.45": lambda rng, n: (
        sizes(rng, n),
        np.tile(rng.choice([0.1, 0.45], n), (2, 1)),
    ),
}


def searched(rng, totals, chances):
    n_a = rng.binomial(totals, chances[0])
    n_ab = rng.binomial(n_a, chances[1])
    return np.array([n_a, n_ab + rng.binomial(totals - n_a, chances[1]), n_ab])


def fitted(counts, model):
    n_a, n_b, n_ab = counts
    return om.fit(om.Histories({"10": n_a - n_ab, "01": n_b - n_ab, "11": n_ab}), model)


def error(fit, totals):
    return np.sqrt(np.mean(np.log((fit.total + 1) / (totals + 1)) ** 2))


def holds(fit, totals):
    low, high = fit.interval(0.95)
    return (low <= totals) & (totals <= high)


def excess(ratios):
    return f"{100 * (np.nanmedian(ratios) - 1):+z.0f}"


def compared(counts, totals):
    """The pooled fit, its error over that of the strata alone, and both totals over the true one."""
    pooled, alone = fitted(counts, POOLED), fitted(counts, om.models.Independent())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* strata the lists share fewer")
        sums = [each.sum().total / totals.sum() for each in (pooled, alone)]
    return pooled, error(pooled, totals) / error(alone, totals), *sums


def simulated(rng):
    yield (
        *("The strata", "How many", "Error, over that alone", "Strata held"),
        *("Total: bias", "Total: held", "Unpooled total: bias", "Noted as hard"),
    )
    for kind, make in KINDS.items():
        for strata in (5, 50, 2000):
            results = []
            for _ in range(REPLICATES):
                totals, chances = make(rng, strata)
                fit, *ratios = compared(searched(rng, totals, chances), totals)
                is_noted = any(note.kind == "hard_strata" for note in fit.notes)
                results.append((*ratios, holds(fit, totals).mean(), holds(fit.sum(), totals.sum()), is_noted))
            ratio, pooled, alone, each, total, noted = np.transpose(results)
            yield (
                *(kind, f"{strata:,}", f"{np.nanmedian(ratio):.2f}", share(each)),
                *(excess(pooled), f"{100 * total.mean():.0f}", excess(alone), f"{100 * noted.mean():.0f}"),
            )


def real(_):
    yield (
        *("True total", "Strata", "Error, over that alone", "Strata held", "Total: bias"),
        *("Unpooled total: bias", "Calibrated: strata held", "Calibrated: interval for the total"),
    )
    for line in (Path(__file__).parent / "data/strata.jsonl").read_text(encoding="utf-8").splitlines():
        totals, *counts = (np.array(json.loads(line)[key]) for key in ("total", "n_a", "n_b", "n_ab"))
        fit, ratio, pooled, alone = compared(counts, totals)
        calibrated = fitted(counts, om.models.Pooled())
        yield (
            *(f"{totals.sum():,}", len(totals), f"{ratio:.2f}", share(holds(fit, totals))),
            *(excess(pooled), excess(alone), share(holds(calibrated, totals))),
            "{:,.0f} to {:,.0f}".format(*calibrated.sum().interval(0.95)),
        )


def empty(rng):
    yield (
        *("Mean size of a stratum", "Strata that found nothing", "Items in them"),
        *("Bias if they are given", "Bias if they are left out", "The same, for the strata given"),
    )
    for size in (2, 5, 10, 25):
        totals = rng.poisson(rng.gamma(2, size / 2, 100_000))
        counts = searched(rng, totals, rng.beta(4, 10, (2, len(totals))))
        seen = counts.any(axis=0)
        given, left_out = (fitted(each, POOLED).sum().total for each in (counts, counts[:, seen]))
        yield (
            *(size, share(~seen), share(totals[~seen].sum() / totals.sum())),
            *(
                excess(given / totals.sum()),
                excess(left_out / totals.sum()),
                excess(left_out / totals[seen].sum()),
            ),
        )
