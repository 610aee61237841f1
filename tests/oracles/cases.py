"""Seeded inputs that reach the corners: empty cells, lopsided lists, tiny overlaps and huge counts."""

import numpy as np

import omissions as om


def cell(rng, largest):
    """A count, as likely to be tiny as to have any given number of digits."""
    return int(rng.integers(0, 5)) if rng.random() < 0.25 else int(largest ** rng.random())


def triple(rng, largest=1e12):
    n_ab, x_a, x_b = (cell(rng, largest / 2) for _ in range(3))
    return n_ab + x_a, n_ab + x_b, n_ab


def triples(seed, rows, largest=1e12):
    rng = np.random.default_rng(seed)
    return tuple(np.array([triple(rng, largest) for _ in range(rows)]).T)


def detection(rng):
    return om.Detection(float(10 ** rng.uniform(-1, 4)), float(10 ** rng.uniform(-1, 4)))


def search(rng, name):
    return [detection(rng), detection(rng)] if name == "detection" else name


def prior(rng, name, counts):
    """A prior of that name, centred within a factor of a few (at times of thousands) of the likelihood."""
    n_a, n_b, n_ab = counts
    found = n_a + n_b - n_ab
    centre = (n_a + 1) * (n_b + 1) / (n_ab + 1) * np.exp(rng.normal() * rng.choice([0.01, 1, 4]))
    mean = min(centre, 1e19)
    parameters = {
        "PowerLaw": lambda: [rng.choice([-1.5, 0.5, 1, 2, 3.5])],
        "Uniform": lambda: [int(centre * rng.choice([0, 0.9])), max(int(centre * 1.5), found) + 3],
        "Poisson": lambda: [mean],
        "NegativeBinomial": lambda: [mean, np.sqrt(mean + (mean * 10 ** rng.uniform(-4, 0.5)) ** 2)],
        "LogNormal": lambda: [centre, 10 ** rng.uniform(-2, 0.5)],
    }
    return getattr(om.priors, name)(*parameters.get(name, list)())


def moments_that_exist(counts, search, prior):
    """The highest order that exists, from the tail's exponent; -1 if the posterior is improper."""
    exponents = {om.priors.Flat: 0, om.priors.AlmostFlat: 0, om.priors.AlmostInverseSquare: 2}
    exponent = prior.exponent if isinstance(prior, om.priors.PowerLaw) else exponents.get(type(prior), np.inf)
    if isinstance(search, str):
        exponent += counts[2] + ["fixed", "mixed", "exhaustive"].index(search)
    else:
        exponent += counts[2] + sum(one.alpha for one in search)
    return max(np.ceil(exponent - 2), -1)
