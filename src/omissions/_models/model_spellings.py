"""Models as the command spells them, such as `loglinear:darroch,P*Q`, and as reports title them."""

import re
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from omissions._models.catalogue import CANDIDATES, Candidate
from omissions._models.huggins import Huggins
from omissions._models.loglinear import FORMS
from omissions._models.model import Model

# These say what the user knows, and do not make a model a different one.
_ASSUMPTIONS = ("prior", "search")


def model_names() -> list[str]:
    return [candidate.name for candidate in _plain()]


def _plain() -> list[Candidate]:
    return [candidate for candidate in CANDIDATES if not _options(candidate.model)]


def parse_model(text: str) -> Model:
    """Read a name, and then after a colon any options, joined by commas. It is the inverse of `naming`."""
    for candidate in CANDIDATES:
        if _letters(candidate.name) == _letters(text):
            return candidate.model
    name, _, rest = text.partition(":")
    named = [each for each in _plain() if _letters(each.name) == _letters(name)]
    if not named:
        raise ValueError(f"unknown model {name!r}; choose from {', '.join(model_names())}")
    plain = named[0].model
    defaults = {each.name: each.default for each in fields(plain) if each.name not in _ASSUMPTIONS}
    options: dict[str, Any] = {}
    for word in filter(None, map(str.strip, rest.split(","))):
        key, value = _option(word, defaults, named[0].name)
        if key in options and not isinstance(value, tuple):
            raise ValueError(f"{named[0].name} takes one {key}, and was given two")
        options[key] = options[key] + value if key in options else value
    try:
        return replace(plain, **options)
    except TypeError as error:
        raise ValueError(str(error)) from None


def with_covariates(models: tuple[Model, ...], covariates: tuple[str, ...]) -> tuple[Model, ...]:
    """Give the covariates to Huggins' model, which is added if need be. Any other that takes them is fitted
    both without and with them.
    """
    if not covariates:
        return models
    if not any(isinstance(model, Huggins) for model in models):
        models += (Huggins(),)
    richer = [model._assuming(covariates=covariates) for model in models]
    kept = [new if isinstance(new, Huggins) else old for old, new in zip(models, richer, strict=True)]
    return (*kept, *(new for new in richer if new not in kept))


def _option(word: str, defaults: dict[str, Any], model: str) -> tuple[str, Any]:
    spelled, is_set, value = word.partition("=")
    key = next((key for key in defaults if _letters(key) == _letters(spelled)), None)
    if key is not None and isinstance(defaults[key], bool):
        if is_set:
            raise ValueError(f"{spelled} takes no value; name it, or leave it out")
        return key, True
    if key is not None and is_set and not isinstance(defaults[key], tuple):
        return key, _number_or_word(value.strip())
    if "interactions" in defaults and "*" in word:
        return "interactions", (tuple(map(str.strip, word.split("*"))),)
    is_form = "heterogeneity" in defaults and word.lower() in FORMS
    if "covariates" in defaults and not (is_set or is_form):
        return "covariates", (word,)
    for key in ("heterogeneity", "criterion", "method", "family", "dependence"):
        if key in defaults and not is_set:
            return key, word.lower()
    takes = ", ".join(key.replace("_", "-") for key in defaults)
    raise ValueError(f"{model} has no option {word!r}" + (f"; its options are {takes}" if takes else ""))


def _number_or_word(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text.lower()


def _letters(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


def _options(model: Model) -> dict[str, Any]:
    """The settings that are not at their defaults."""
    return {
        field.name: value
        for field in fields(model)
        if field.name not in _ASSUMPTIONS and (value := getattr(model, field.name)) != field.default
    }


def naming(model: Model) -> tuple[str, str]:
    """A name for programs and a title for readers. Both tell the options that are not at their defaults."""
    options = _options(model)
    kin = [candidate for candidate in CANDIDATES if isinstance(model, type(candidate.model))]
    for candidate in kin:
        if _options(candidate.model) == options:
            return candidate.name, candidate.title
    words = [word for name, value in options.items() for word in _spelled(name, value)]
    return f"{kin[0].name}:{','.join(words)}", ", ".join([kin[0].title, *words])


def _spelled(name: str, value: Any) -> list[str]:
    if isinstance(value, tuple | list):
        return [part if isinstance(part, str) else "*".join(map(str, part)) for part in value]
    if isinstance(value, str):
        return [value]
    return [name.replace("_", "-") + ("" if value is True else f"={value}")]
