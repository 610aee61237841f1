"""The modes of the latent class posterior for a table of 20 lists, as docs/model-methods.md gives them.

python -m benchmarks.latent_modes

It fits several seeds. It then weighs three classes against four by bridge sampling (Meng and Wong, 1996),
which uses only the draws within each mode, and so does not depend on how the chains cross between them.
"""

import json
import warnings
from pathlib import Path

import numpy as np
from scipy import special, stats

import omissions as om
from omissions._models.mcmc.chains import Run
from omissions._models.regression.terms import masks_of

TABLE = Path(__file__).parents[1] / "tests/oracles/colombia_1999.json"
# A class that holds fewer of the items found than this is counted as empty.
LEAST_MEMBERS = 3


def draws(tables, moves):
    """The logits and shares of each draw's classes, with the occupied ones first, and their number."""
    run, positions, totals = Run(tables.lists, masks_of(tables.finds), tables.counts(), 10, 0), [], []
    run.warm_up(np.inf, 1, lambda _: None)
    for _ in range(moves):
        totals.append(tables.found() + run._advance(1, -1, 1)[:, 0])
        positions.append(run.positions.copy())
    position, total = np.concatenate(positions), np.concatenate(totals)
    left = np.exp(-np.cumsum(np.exp(position[:, -1, :-1]), axis=1))
    logits, shares = position[:, :-1].transpose(0, 2, 1), -np.diff(left, prepend=1, append=0)
    members = total[:, None] * shares * (1 - special.expit(-logits).prod(axis=2))
    order = np.arange(len(total))[:, None], np.argsort(-members)
    return logits[order], shares[order], (members > LEAST_MEMBERS).sum(axis=1), total


def log_evidence(tables, logits, shares, rng):
    """Of as many classes as there are here, under the stick-breaking prior with no limit on their number."""
    classes, counts = shares.shape[1], tables.counts()
    order = (
        np.arange(len(shares))[:, None],
        np.argsort(special.expit(logits).sum(axis=2) - 10 * (shares > 0.1)),
    )
    logits, shares = logits[order], shares[order]
    points = np.hstack([logits.reshape(len(logits), -1), np.log(shares[:, :-1] / shares[:, -1:])])

    def log_density(point):
        own = point[:, : 1 - classes].reshape(len(point), classes, -1)
        log_shares = special.log_softmax(np.pad(point[:, 1 - classes :], [(0, 0), (0, 1)]), axis=1)
        unseen = log_shares + special.log_expit(-own).sum(axis=2)
        value = special.logsumexp(own @ tables.finds.T + unseen[..., None], axis=1) @ counts
        value -= counts.sum() * np.log1p(-np.exp(unseen).sum(axis=1))
        return value + stats.logistic.logpdf(own).sum(axis=(1, 2))

    first, second = np.array_split(points, 2)
    normal = stats.multivariate_normal(first.mean(axis=0), np.cov(first.T))
    ours, normals = (log_density(each) - normal.logpdf(each) for each in (second, normal.rvs(10_000, rng)))
    value = np.median(ours)
    for _ in range(300):
        value += np.log(special.expit(normals - value).mean() / special.expit(value - ours).mean())
    # Each class costs a factor of the concentration, and the others must share next to nothing between them.
    prior = stats.gamma(0.25, scale=4).expect(
        lambda a: a**classes * special.gamma(a) / counts.sum() ** a, ub=20
    )
    return value + np.log(prior)


def main():
    histories = om.Histories(json.loads(TABLE.read_text(encoding="utf-8"))["histories"])
    tables, evidence = histories._checked("raise"), []
    logits, shares, occupied, totals = draws(tables, 5000)
    for classes in (3, 4):
        own = occupied == classes
        print(f"{classes} classes: {own.mean():.0%} of draws,", np.quantile(totals[own], [0.025, 0.5, 0.975]))
        evidence.append(
            log_evidence(tables, logits[own, :classes], shares[own, :classes], np.random.default_rng(0))
        )
    print("By bridge sampling:", special.softmax(evidence).round(2), flush=True)
    warnings.simplefilter("ignore", om.ConvergenceWarning)
    for seed in range(5):
        fit = om.fit(histories, om.models.LatentClass(seed=seed))
        print(f"Seed {seed}:", fit.total, fit.interval(), fit.details, flush=True)


if __name__ == "__main__":
    main()
