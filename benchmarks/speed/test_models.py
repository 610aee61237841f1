"""The standard models beside other programs, whose answers must agree with ours."""

import functools
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import omissions as om
from benchmarks.speed import model_peers
from benchmarks.speed.timing import Side
from omissions._models.mcmc.diagnostics import diagnose

PUBLISHED = json.loads((Path(__file__).parents[2] / "tests/oracles/r_packages.json").read_bytes())["tables"]
FINDS = np.array(list(itertools.product([0, 1], repeat=4))[1:])


def simulated(tables):
    """A column of counts for each table: four lists, of 500 to 2,000 items that are easy or hard to find."""
    random = np.random.default_rng(0)
    chances = random.uniform(0.25, 0.5, (tables, 1, 4)) * np.array([0.7, 1.3])[:, None, None, None]
    cells = np.where(FINDS, chances, 1 - chances).prod(axis=-1).mean(axis=0)
    return np.ascontiguousarray(random.poisson(cells * random.uniform(500, 2000, (tables, 1))).T, float)


@pytest.mark.parametrize(
    ("data", "pairs"),
    [("four lists, independent", []), ("four lists, all pairs", list(itertools.combinations(range(4), 2)))],
    ids=["independent", "pairs"],
)
def test_log_linear_fits(race, scaled, data, pairs):
    counts, few = simulated(scaled(10_000)), scaled(200)
    design = np.column_stack([np.ones(len(FINDS)), FINDS, *(FINDS[:, a] * FINDS[:, b] for a, b in pairs)])
    columns = {"".join(map(str, finds)): row for finds, row in zip(FINDS, counts, strict=True)}

    def ours():
        fit = om.fit(om.Histories(columns), om.models.LogLinear(pairs))
        return fit.missed, fit.sd, fit.deviance

    sides = {
        "omissions": Side(ours, counts.shape[1]),
        "NumPy, batched Newton": Side(lambda: model_peers.newton_fits(design, counts), counts.shape[1]),
        "statsmodels' GLM in a loop (naive)": Side(
            lambda: model_peers.statsmodels_fits(design, counts[:, :few]), few, is_rival=False
        ),
    }
    results = race("models", "`LogLinear`", data, sides, unit="fit", seconds=0.7)
    expected = np.array(results.pop("omissions"))
    for theirs in map(np.array, results.values()):
        assert_allclose(theirs, expected[:, : theirs.shape[1]], rtol=1e-4)


@pytest.mark.parametrize(
    ("data", "name", "sweeps"),
    [("hepatitis A", "hepatitisA_taiwan", 50_000), ("UK slavery", "uk_modern_slavery_5", 150_000)],
    ids=["hepatitis", "slavery"],
)
def test_latent_classes(race, scaled, data, name, sweeps):
    counts, model = PUBLISHED[name], om.models.LatentClass(effective_size=max(scaled(2000), 400))
    finds, numbers = np.array([list(map(int, key)) for key in counts]), np.array(list(counts.values()))
    chains = functools.partial(model_peers.gibbs_chains, finds, numbers, model.classes)
    chains(20)  # compiles

    def worth(draws):
        """Generously, each chain is judged alone, as if the chains agreed and it had all been warmed up."""
        return sum(diagnose(chain[None]).effective_size for chain in draws)

    sides = {
        "omissions": Side(lambda: om.fit(om.Histories(counts), model), lambda f: f.details["effective_size"]),
        "Numba, Gibbs sampling on threads": Side(lambda: chains(scaled(sweeps)), worth),
    }
    fit, draws = race("models", "`LatentClass`", data, sides, unit="effective sample", least_runs=2).values()
    # A Gibbs chain can stay in a minor mode throughout, so only the nearest is asked to agree.
    if scaled(sweeps) == sweeps:
        assert np.abs(np.median(draws, axis=1) / fit.total - 1).min() < 0.05


def test_compare(race):
    histories = om.Histories(PUBLISHED["hiv_rcapture"])
    sides = {"omissions": Side(lambda: om.compare(histories))}
    (comparison,) = race("compare", "`compare`", "HIV, four lists", sides, unit="table").values()
    assert None not in comparison.fits.values()
