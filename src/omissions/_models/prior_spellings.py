"""Named priors as the command spells them and as reports word them. `omissions.priors` declares both."""

import re
from dataclasses import fields
from typing import Any

import numpy as np

from omissions import priors
from omissions._arrays.display import short


def _kinds() -> list[type[priors._Named]]:
    return priors._Named.__subclasses__()


def _form(kind: type[priors._Named]) -> str:
    parameters = ",".join(field.name.upper() for field in fields(kind))
    return f"{kind._spelling}:{parameters}" if parameters else kind._spelling


def prior_forms() -> list[str]:
    """Each named prior's spelling with its parameters, such as `lognormal:MEDIAN,SIGMA`."""
    return [_form(kind) for kind in _kinds()]


def parse_prior(text: str) -> Any:
    """Read a prior such as `lognormal:500,1`. Case, hyphens and underscores in the name are ignored."""
    spelled, _, arguments = text.partition(":")
    for kind in _kinds():
        if _letters(kind._spelling) == _letters(spelled):
            return kind(*_numbers(arguments, kind))
    raise ValueError(f"unknown prior {spelled!r}; choose from {', '.join(prior_forms())}")


def prior_wording(prior: Any) -> str:
    """A phrase for any accepted prior, such as "log-normal with median 500 and sigma 1"."""
    if isinstance(prior, priors._Named):
        values = prior._fields().values()
        return prior._wording.format(*(short(v) if np.ndim(v) else f"{float(v):,.15g}" for v in values))
    if isinstance(prior, priors.Table):
        return "a table of weights"
    return "a function of the total" if isinstance(prior, priors.Custom) else "a SciPy distribution"


def _letters(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


def _numbers(text: str, kind: type[priors._Named]) -> list[float]:
    name, wanted, advice = kind._spelling, len(fields(kind)), f"write it as {_form(kind)}"
    given = text.split(",") if text.strip() else []
    if len(given) != wanted:
        takes = {0: "no numbers", 1: "one number", 2: "two numbers"}.get(wanted, f"{wanted} numbers")
        raise ValueError(f"{name} takes {takes}, not {len(given)}; {advice}")
    try:
        return [float(number) for number in given]
    except ValueError:
        raise ValueError(f"{name} takes numbers, not {text!r}; {advice}") from None
