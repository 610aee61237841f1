"""How the searchers searched, the prior, and whether together they have a closed form."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from omissions import priors
from omissions._arrays.coercion import Floats, Values
from omissions._arrays.parameters import Parameters
from omissions._models.paper import scipy_priors
from omissions._public import public


@public
@dataclass(frozen=True, eq=False, repr=False)
class Detection(Parameters):
    """A searcher who looks for everything, and finds each item with probability ~ Beta(alpha, beta).

    Read it as having found `alpha` items and missed `beta` in an earlier trial. Both may be arrays.

    Examples
    --------
    >>> import omissions as om
    >>> om.estimate(177, 265, 171, search=[om.Detection(8, 2), om.Detection(30, 1.5)])
    Estimate(missed=3.46163, total=274.462, sd=2.2951)
    """

    alpha: Values
    beta: Values

    def _validate(self) -> None:
        self._check("alpha", 0, 1e15)
        self._check("beta", 1e-12, 1e15)


Search: TypeAlias = str | Sequence[str | Detection]
Method: TypeAlias = Literal["auto", "closed", "numeric"]
# One of `omissions.priors`, a frozen SciPy distribution, or None.
Prior: TypeAlias = Any

_SEARCHERS = {"exhaustive": Detection(1, 1), "fixed": Detection(0, 1)}
# (exhaustive searchers among the two, prior): the s of the weight (X + x_a)! (X + x_b)! / (X! (N + s)!).
_SHIFTS: dict[tuple[int, type], int] = {
    (0, priors.Flat): 0,
    (1, priors.Flat): 1,
    (2, priors.AlmostFlat): 2,
    (2, priors.AlmostInverseSquare): 4,
}


@dataclass(frozen=True)
class Design:
    search: tuple[str | Detection, ...]
    searchers: tuple[Detection, ...]
    prior: Prior
    shift: int | None  # None where the posterior is summed
    removes: bool = False  # the counts are the catches of passes that take what they find

    def first(self, made: Floats | None) -> "Design":
        """Each row had only its first `made` searchers. One who is fixed to find nothing says nothing."""
        if made is None:
            return self
        searchers = tuple(
            Detection(np.where(j < made, each.alpha, 0), np.where(j < made, each.beta, 1))
            for j, each in enumerate(self.searchers)
        )
        return replace(self, searchers=searchers, shift=None)


def resolve(search: Search, prior: Prior, method: Method, count: int = 2) -> Design:
    """Apply the defaults for `count` searchers, and choose between a closed form and summation."""
    if prior is None and isinstance(search, str) and isinstance(method, str):
        return _default(search, method, count)
    return _resolve(search, prior, method, count)


@functools.cache
def _default(search: str, method: Method, count: int) -> Design:
    return _resolve(search, None, method, count)


def _resolve(search: Search, prior: Prior, method: Method, count: int) -> Design:
    if method not in ("auto", "closed", "numeric"):
        raise ValueError(f'method must be "auto", "closed" or "numeric", not {method!r}')
    entries = _entries(search, count)
    searchers = tuple(entry if isinstance(entry, Detection) else _SEARCHERS[entry] for entry in entries)
    if prior is None:
        prior = priors.AlmostFlat() if all(entry == "exhaustive" for entry in entries) else priors.Flat()
    elif scipy_priors.is_distribution(prior):
        prior = scipy_priors.intact(prior)
    shift = None
    if method != "numeric" and count == 2 and all(map(_is_plain, searchers)):
        shift = _SHIFTS.get((int(searchers[0].alpha + searchers[1].alpha), type(prior)))
    if method == "closed" and shift is None:
        raise ValueError(
            f"search={search!r} with prior={prior!r} has no closed form. There is one for fixed or mixed "
            "search with Flat, and for exhaustive search with AlmostFlat or AlmostInverseSquare"
        )
    return Design(tuple(entries), searchers, prior, shift)


def _is_plain(searcher: Detection) -> bool:
    scalar = isinstance(searcher.alpha, float) and isinstance(searcher.beta, float)
    return scalar and searcher.beta == 1 and searcher.alpha in (0, 1)


def _entries(search: Search, count: int) -> list[str | Detection]:
    if isinstance(search, str):
        if search == "mixed" and count == 2:
            return ["fixed", "exhaustive"]
        if search in _SEARCHERS:
            return [search] * count
    elif isinstance(search, Sequence | np.ndarray):
        if len(search) != count:
            raise ValueError(
                f"search must have one entry for each of the {count} searchers, not {len(search)}"
            )
        for entry in search:
            if not (isinstance(entry, Detection) or (isinstance(entry, str) and entry in _SEARCHERS)):
                raise ValueError(
                    f'each entry of search must be "exhaustive", "fixed" or a Detection, not {entry!r}'
                )
        return list(search)
    raise ValueError(
        'search must be "exhaustive", "fixed", "mixed" (for two searchers) or a sequence with one entry '
        f"for each searcher, not {search!r}"
    )
