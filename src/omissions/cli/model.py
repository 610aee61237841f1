"""Search designs and priors as the command spells them."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import omissions as om


class _PriorKind(NamedTuple):
    class_name: str
    parameters: tuple[str, ...]
    wording: str


_PRIORS = {
    "flat": _PriorKind("Flat", (), "flat"),
    "almost-flat": _PriorKind("AlmostFlat", (), "almost flat"),
    "almost-inverse-square": _PriorKind("AlmostInverseSquare", (), "almost inverse-square"),
    "power-law": _PriorKind("PowerLaw", ("EXPONENT",), "a power law with exponent {}"),
    "uniform": _PriorKind("Uniform", ("LOW", "HIGH"), "uniform from {} to {}"),
    "poisson": _PriorKind("Poisson", ("MEAN",), "Poisson with mean {}"),
    "negative-binomial": _PriorKind(
        "NegativeBinomial", ("MEAN", "SD"), "negative binomial with mean {} and SD {}"
    ),
    "lognormal": _PriorKind("LogNormal", ("MEDIAN", "SIGMA"), "log-normal with median {} and sigma {}"),
}

_SEARCHERS = {"exhaustive": "looked for every item", "fixed": "stopped at a number fixed in advance"}
_DETECTION = ("ALPHA", "BETA")


def _form(name: str, parameters: tuple[str, ...]) -> str:
    return f"{name}:{','.join(parameters)}" if parameters else name


PRIOR_FORMS = ", ".join(_form(name, kind.parameters) for name, kind in _PRIORS.items())
SEARCH_FORMS = (
    "exhaustive, fixed, mixed (A fixed, B exhaustive), or one entry per searcher, "
    f"each exhaustive, fixed or {_form('detection', _DETECTION)}, joined by commas"
)


@dataclass(frozen=True)
class Prior:
    """A prior on the total: its name in the command, the library's object, and a phrase for reports."""

    name: str
    value: Any
    wording: str


@dataclass(frozen=True)
class Search:
    """A search design: the library's `search` argument, and what each searcher did.

    `wordings` has a single entry if it holds for any number of searchers.
    """

    value: Any
    wordings: tuple[str, ...]

    @property
    def default_prior(self) -> Prior:
        """The prior that the library takes for this design when given none."""
        exhaustive = set(self.wordings) == {_SEARCHERS["exhaustive"]}
        return parse_prior("almost-flat" if exhaustive else "flat")

    @property
    def closed(self) -> bool:
        """Whether two such searchers have a closed posterior under the default prior."""
        return set(self.wordings) <= set(_SEARCHERS.values())


def parse_prior(text: str) -> Prior:
    """Read a prior such as `lognormal:500,1`. Case, hyphens and underscores in the name are ignored."""
    spelled, _, arguments = text.partition(":")
    for name, kind in _PRIORS.items():
        if _letters(name) == _letters(spelled):
            numbers = _numbers(arguments, name, kind.parameters)
            value = getattr(om.priors, kind.class_name)(*numbers)
            return Prior(name, value, kind.wording.format(*(f"{number:,.15g}" for number in numbers)))
    raise ValueError(f"unknown prior {spelled!r}; choose from {PRIOR_FORMS}")


def parse_search(text: str) -> Search:
    """Read a design such as `mixed` or `fixed,detection:8,2`."""
    text = text.strip().lower()
    if text in _SEARCHERS:
        return Search(text, (_SEARCHERS[text],))
    if text == "mixed":
        return Search(text, (_SEARCHERS["fixed"], _SEARCHERS["exhaustive"]))
    # A comma before a digit separates parameters; one before a letter separates searchers.
    values, wordings = zip(*map(_searcher, re.split(r"\s*,\s*(?=[a-z])", text)), strict=True)
    if len(values) == 1:
        raise ValueError(f"give one entry per searcher, such as {text},exhaustive")
    return Search(values, wordings)


def _searcher(text: str) -> tuple[Any, str]:
    if text in _SEARCHERS:
        return text, _SEARCHERS[text]
    name, _, arguments = text.partition(":")
    if name != "detection":
        raise ValueError(f"unknown search {text!r}; choose from {SEARCH_FORMS}")
    alpha, beta = _numbers(arguments, name, _DETECTION)
    wording = f"{_SEARCHERS['exhaustive']} with a Beta({alpha:g}, {beta:g}) chance of finding each"
    return om.Detection(alpha, beta), wording


def _letters(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


def _numbers(text: str, name: str, parameters: tuple[str, ...]) -> list[float]:
    advice = f"write it as {_form(name, parameters)}"
    fields = text.split(",") if text.strip() else []
    if len(fields) != len(parameters):
        takes = ("no numbers", "one number", "two numbers")[len(parameters)]
        raise ValueError(f"{name} takes {takes}, not {len(fields)}; {advice}")
    try:
        return [float(field) for field in fields]
    except ValueError:
        raise ValueError(f"{name} takes numbers, not {text!r}; {advice}") from None
