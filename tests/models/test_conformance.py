"""Every public model does what it declares."""

import pickle
from dataclasses import fields

import numpy as np
import pytest

import omissions as om
from omissions._data.occasions import SchnabelTable
from omissions._models.catalogue import CANDIDATES
from omissions._models.model import Offers
from omissions._models.model_spellings import naming, parse_model

COUNTS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
# One table of each kind of data, with every count multiplied by a number or by an array of them.
KINDS = [
    lambda times: om.Histories({pattern: count * times for pattern, count in COUNTS.items()}),
    lambda times: SchnabelTable(*np.moveaxis(np.multiply.outer(times, [[99, 90], [0, 20], [0, 99]]), -2, 0)),
    lambda times: om.Removals(np.multiply.outer(times, [77, 50, 37])),
    lambda times: om.Frequencies({1: 159 * times, 2: 49 * times, 3: 13 * times}),
]

pytestmark = pytest.mark.filterwarnings("ignore::omissions.UndefinedWarning")


@pytest.fixture(params=om.models.__all__, scope="module")
def model(request):
    return getattr(om.models, request.param)()


@pytest.fixture(scope="module")
def kinds(model):
    taken = [make for make in KINDS if make(1)._kind in model._takes]
    assert len(taken) == len(model._takes)
    return taken


@pytest.fixture(scope="module")
def fits(model, kinds):
    return [om.fit(make(1), model) for make in kinds]


def test_it_has_a_name_that_the_command_reads(model):
    assert model in [each.model for each in CANDIDATES]
    assert parse_model(naming(model)[0]) == model == pickle.loads(pickle.dumps(model))


def test_it_refuses_every_other_kind_of_data_by_name(model, kinds):
    for make in set(KINDS) - set(kinds):
        with pytest.raises(ValueError, match=f"does not suit these data.*these are {make(1)._kind.noun}"):
            om.fit(make(1), model)


def test_its_answer_hangs_together_and_pickles(kinds, fits):
    for make, fit in zip(kinds, fits, strict=True):
        (low, high), (inner_low, inner_high) = fit.interval(0.95), fit.interval(0.5)
        assert make(1).found == fit.found <= low <= inner_low <= fit.total <= inner_high <= high
        assert fit.total == pytest.approx(fit.found + fit.missed)
        assert pickle.loads(pickle.dumps(fit)).interval(0.95) == (low, high)
        assert all(isinstance(note, om.Note) for note in fit.notes)


def test_it_has_the_settings_that_it_offers_and_no_others(model):
    names = {field.name for field in fields(model)}
    for offer in (Offers.PRIOR, Offers.SEARCH, Offers.COVARIATES):
        assert (offer in model._offers) == (offer.name.lower() in names)


def test_it_takes_checks_just_if_it_offers_a_posterior(model, fits):
    for fit in fits:
        assert (fit.posterior is not None) == (Offers.POSTERIOR in model._offers)
        limits = om.checks.Limits(most=round(fit.missed))
        if fit.posterior is None:
            with pytest.raises((TypeError, ValueError), match=r"posterior|Bayesian"):
                fit.given(limits)
        else:
            half = fit.posterior.missed.cdf(round(fit.missed))
            below = fit.posterior.missed.ppf(0.2)
            narrowed = fit.given(limits).posterior.missed
            # Draws can give a chance only in steps of one draw.
            step = 1e-3 if fit.posterior.method == "simulated" else 1e-6
            assert narrowed.cdf(below) == pytest.approx(fit.posterior.missed.cdf(below) / half, abs=step)


def test_it_heeds_a_prior_or_says_that_it_does_not(model, kinds, fits):
    for make, fit in zip(kinds, fits, strict=True):
        most = round(fit.total)
        (row,) = om.compare(make(1), [model], prior=om.priors.Uniform(0, most))._rows
        if Offers.PRIOR in model._offers:
            assert row.total < row.total_high <= most
        else:
            assert (row.total, row.notes[0].kind) == (pytest.approx(fit.total), "prior_ignored")


def test_each_table_of_an_array_gets_its_own_answer(model, kinds, fits):
    for make, fit in zip(kinds, fits, strict=True):
        both = om.fit(make(np.array([1, 2])), model)
        assert both.found.tolist() == [fit.found, 2 * fit.found]
        assert both.sum().found == 3 * fit.found
        is_simulated = fit.posterior is not None and fit.posterior.method == "simulated"
        if Offers.POOLING not in model._offers:
            assert both.total[0] == pytest.approx(fit.total, rel=0.1 if is_simulated else 1e-9)
