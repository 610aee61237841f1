import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import omissions as om
from omissions._models.graphical.graphs import decomposable
from oracles import graphs
from oracles.r_packages import RESULTS, table

Averaged = om.models.Averaged
PLAIN = {"100": 120, "010": 80, "001": 95, "110": 31, "101": 35, "011": 22, "111": 9}
SPARSE = {"1000": 5, "0100": 3, "0010": 4, "0001": 2, "1100": 2, "0111": 1}
quietly = pytest.mark.filterwarnings("ignore:.*comes mostly from the prior")


def kinds(fit):
    return {note.kind for note in fit.notes}


def test_the_graphs_are_as_many_as_there_are_labelled_chordal_ones():
    # OEIS A058862.
    assert [len(decomposable(lists)) for lists in range(2, 7)] == [2, 8, 61, 822, 18154]


@quietly
@pytest.mark.parametrize("record", RESULTS["dga"], ids=lambda record: f"{record['id']} {record['delta']}")
def test_agrees_with_dga_on_its_grid(record):
    histories = table(record["id"])
    totals = histories.found + np.arange(1, record["missed_grid"]["to"] + 1)
    fit = om.fit(histories, Averaged(record["delta"], om.priors.Table(1 / totals, totals[0])))
    total = fit.posterior.total
    assert list(total.ppf(list(map(float, record["quantiles"])))) == list(record["quantiles"].values())
    assert (total.mean(), total.mode()) == pytest.approx((record["mean"], record["mode"]), rel=1e-10)
    for ours, theirs in zip(fit.details["graphs"], record["top_graphs"], strict=False):
        # dga reads its counts in R's order, which numbers the lists from the right.
        cliques = [each for each in theirs["cliques"].split(",") if len(each) > 1]
        named = {tuple(sorted(histories.names[-int(digit)] for digit in clique)) for clique in cliques}
        assert set(ours["interactions"]) == named
        assert ours["weight"] == pytest.approx(theirs["probability"], abs=1e-4)


@quietly
@pytest.mark.parametrize(
    ("counts", "delta"), [(PLAIN, 0.125), (SPARSE, 0.02), (PLAIN, 30), ({"10": 7, "01": 3}, 0.25)]
)
def test_the_weights_are_those_of_the_definition_however_far_out(counts, delta):
    histories = om.Histories(counts)
    every, places = list(graphs.junctions(len(histories.names))), [0, 1, 17, 400, 10**6, 10**30]
    with mp.workdps(60):
        exact = [
            mp.log(sum(graphs.likelihoods(counts, delta, x, every)) / (histories.found + x)) for x in places
        ]
    ours = om.fit(histories, Averaged(delta)).posterior.missed.logpmf(np.array(places, float))
    assert ours[1:] - ours[0] == pytest.approx([float(each - exact[0]) for each in exact[1:]], 1e-12, 1e-9)


@quietly
def test_the_whole_tail_is_summed():
    counts, every = {"10": 7, "01": 3, "11": 2}, list(graphs.junctions(2))

    def weight(x, graph):
        return graphs.likelihoods(counts, 0.25, x, [every[graph]])[0] / (12 + x)

    def mass(graph):
        # The Euler-Maclaurin formula, with the integral taken in log x.
        with mp.workdps(40):
            far = integrate.quad(lambda u: weight(mp.exp(u), graph) * mp.exp(u), np.log(200), 45, epsabs=0)[0]
            ends = weight(200, graph) / 2 - mp.diff(lambda x: weight(x, graph), 200) / 12
            return sum(weight(x, graph) for x in range(200)) + far + ends

    fit, masses = om.fit(om.Histories(counts), Averaged()), [mass(0), mass(1)]
    assert fit.posterior.missed.pmf(0) == pytest.approx(
        float((weight(0, 0) + weight(0, 1)) / sum(masses)), 1e-9
    )
    assert fit.details["complete_graph"] == pytest.approx(float(masses[1] / sum(masses)), abs=1e-4)
    with pytest.warns(om.UndefinedWarning, match="diverges"):
        assert fit.sd == np.inf


@quietly
@pytest.mark.parametrize("lists", [2, 3, 4])
def test_the_grid_is_within_its_stated_error_of_the_sum(lists):
    rng, grids = np.random.default_rng(lists), 0
    for total in (12, 150, 3000, 200_000):
        finds = rng.random((total, lists)) < rng.uniform(0.1, 0.8, lists) * rng.uniform(0.4, 1, (total, 1))
        fit = om.fit(om.Histories.from_rows(finds[finds.any(axis=1)]), Averaged())
        (engine,) = fit.posterior._engine.engines
        levels = rng.uniform(0.001, 0.99, 200)
        quick, (summed,) = engine._grid.quantiles(levels), engine._summed.quantiles(False, levels)
        assert ((quick == summed) | np.isnan(quick)).all()
        grids += np.isfinite(quick).sum()
        # A level at the very step of the cdf must be left to the sum.
        assert np.isnan(engine._grid.quantiles(fit.posterior.missed.cdf(summed))).all()
    assert grids > 600


@quietly
def test_a_check_multiplies_the_posterior():
    fit, missed = om.fit(om.Histories(PLAIN), Averaged(prior=om.priors.Uniform(0, 3000))), np.arange(2609)
    expected = fit.posterior.missed.pmf(missed) * stats.hypergeom.pmf(3, 392 + missed, 392, 40)
    given = fit.given(om.checks.Sample(size=40, found=3)).posterior.missed
    assert given.pmf(missed) == pytest.approx(expected / expected.sum(), rel=1e-6, abs=1e-200)


def test_a_planted_pair_is_named():
    counts = {f"{w:04b}": 50 * 3 ** (4 - w.bit_count()) * (4 if w >= 0b1100 else 1) for w in range(1, 16)}
    assert om.fit(om.Histories(counts), Averaged()).details["graphs"][0]["interactions"] == (("A", "B"),)


@quietly
def test_on_a_sparse_table_the_complete_graph_still_decides_the_tail():
    histories = om.Histories({f"{1 << j:05b}": 20 for j in range(5)} | {"11000": 2, "00111": 1})
    with pytest.warns(om.UndefinedWarning, match="mean diverges"):
        assert om.fit(histories, Averaged()).posterior.total.mean() == np.inf
    with pytest.warns(om.UndefinedWarning, match="only approximated"):
        om.fit(om.Histories(SPARSE), Averaged(1e-3))


@pytest.mark.parametrize("scale", [1e3, 3e4, 1e7])
def test_large_counts_of_independent_lists_give_the_independent_interval(scale):
    counts = {f"{w:03b}": scale * 3 ** (3 - w.bit_count()) for w in range(1, 8)}
    fit, plain = (om.fit(om.Histories(counts), model) for model in (Averaged(), om.models.LogLinear()))
    assert fit.details["graphs"][0]["interactions"] == ()
    assert fit.interval() == pytest.approx(plain.interval(), abs=0.05 * plain.sd)


@pytest.mark.parametrize(
    ("prior", "log_weight"),
    [
        (om.priors.Poisson(900), stats.poisson(900).logpmf),
        (stats.norm(600, 40), stats.norm(600, 40).logpdf),
        (om.priors.Custom(lambda n: -5.0 * (n % 2), high=3000), lambda n: -5.0 * (n % 2)),
    ],
)
@quietly
def test_any_prior_reweights_the_flat_one(prior, log_weight):
    histories, totals = om.Histories(PLAIN), np.arange(392, 3001)
    flat = om.fit(histories, Averaged(prior=om.priors.Uniform(0, 3000))).posterior.total.pmf(totals)
    expected = flat * np.exp(log_weight(totals))
    fit = om.fit(histories, Averaged(prior=prior))
    assert fit.posterior.total.pmf(totals) == pytest.approx(expected / expected.sum(), rel=1e-8, abs=1e-200)
    assert sum(graph["weight"] for graph in fit.details["graphs"]) == pytest.approx(1)


@quietly
def test_a_narrow_prior_far_away_is_found():
    fit = om.fit(om.Histories(PLAIN), Averaged(prior=om.priors.Poisson(1e12)))
    assert fit.interval() == pytest.approx(stats.norm(1e12, 1e6).interval(0.95), abs=10)


def test_the_complete_graph_earns_a_warning():
    with pytest.warns(om.UndefinedWarning, match="comes mostly from the prior"):
        assert kinds(om.fit(table("hepatitisA_taiwan"), Averaged())) == {"complete_graph"}
    assert om.fit(table("hiv_rcapture"), Averaged()).notes == ()


@pytest.mark.parametrize(
    ("counts", "prior", "kind"),
    [
        (PLAIN, om.priors.Flat(), "no_posterior"),
        (PLAIN, om.priors.Uniform(0, 100), "prior_too_low"),
        (PLAIN, om.priors.Table([1, 1], 5), "prior_too_low"),
        ({"10": 1e12, "11": 1e12}, None, "too_large"),
    ],
)
def test_no_answer_is_explained(counts, prior, kind):
    with pytest.warns(om.UndefinedWarning):
        fit = om.fit(om.Histories(counts), Averaged(prior=prior))
    assert np.isnan([fit.total, *fit.interval()]).all()
    assert kinds(fit) == {kind}


@quietly
def test_tables_and_priors_broadcast_and_pickle():
    overlaps, medians = np.array([9, 40, np.nan]), np.array([[500], [900]])
    fit = om.fit(om.Histories(PLAIN | {"111": overlaps}), Averaged(prior=om.priors.LogNormal(medians, 0.2)))
    fit = pickle.loads(pickle.dumps(fit))
    low, high = fit.interval(np.array([0.5, 0.95])[:, None, None])
    assert np.isnan(high[..., 2]).all()
    for i, j in np.ndindex(2, 2):
        model = Averaged(prior=om.priors.LogNormal(medians[i, 0], 0.2))
        alone = om.fit(om.Histories(PLAIN | {"111": overlaps[j]}), model)
        assert (low[1, i, j], high[1, i, j], fit.sd[i, j]) == (*alone.interval(), alone.sd)
        assert fit.details["graphs"][i, j] == alone.details["graphs"]


def test_nothing_found_and_no_tables():
    assert kinds(om.fit(om.Histories({"101": 0}), Averaged())) == {"nothing_found"}
    assert om.fit(om.Histories({"101": np.empty(0)}), Averaged()).total.shape == (0,)


def test_refusals():
    with pytest.raises(ValueError, match="8 lists have too many graphs"):
        om.fit(table("stakes77"), Averaged())
    with pytest.raises(TypeError, match="prior must come from"):
        om.fit(om.Histories(PLAIN), Averaged(prior="flat"))
    for delta in (0, -1, np.nan, "1", True, [1]):
        with pytest.raises(ValueError, match="delta must be"):
            Averaged(delta)


def test_a_broad_posterior_of_tens_of_millions():
    """The complete graph has all the weight. With a delta of 1, its tail is a ratio of rising factorials."""
    counts = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
    histories = om.Histories({pattern: count * 300_000 for pattern, count in counts.items()})
    with pytest.warns(om.UndefinedWarning, match="every list depends"):
        fit = om.fit(histories, om.models.Averaged(delta=1))
    totals = np.array([82e6, 9e7, 2e8])
    expected = np.prod([(histories.found + k) / (totals + 1 + k) for k in range(7)], axis=0)
    assert fit.posterior.total.sf(totals) == pytest.approx(expected, rel=1e-5)
