"""What it would cost to show that recall has reached a target, going on from the checks so far."""

import math
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple

from omissions._models.guarantees import size_needed
from omissions._options import option
from omissions._reports.evidence import (
    REALISTIC_DETECTION,
    Evidence,
    best_bound,
    drawn,
    shared_level,
    turned_up,
)
from omissions._reports.settings import Settings
from omissions._results.posterior import Posterior
from omissions.checks import Recheck, Sample

_LOWER_TARGETS = (0.9, 0.8)


class Cost(NamedTuple):
    """The further items or records to check, if none proves to have been missed.

    A cost is 0 if `recall` has been shown, infinite if no check could show it, and NaN for a recheck if the
    rest is not known.

    Attributes
    ----------
    state : str
        "lost" if too many are known to have been missed, "certain" if too few can have been, "shown" if a
        check has guaranteed it, and otherwise "open".
    chance : float
        That recall has reached the target, by the model. NaN if there is none.
    sample, recheck : float
        By a random sample of all the items, and by a recheck of the rest.
    sheet, realistic : float
        By a recheck on a sheet, and by one that overlooks as much as is usual.
    """

    recall: float
    state: Literal["lost", "certain", "shown", "open"]
    chance: float
    sample: float
    recheck: float
    sheet: float
    realistic: float


def costs(
    found: int, settings: Settings, evidence: Evidence, posterior: Posterior | None = None, kept: int = 0
) -> tuple[Cost, ...]:
    """For the user's target, and the usual ones below it. `kept` of the missed items count as found."""
    if not found:
        return ()
    bound, realistic = (best_bound(found, each, settings) for each in (evidence.checks, evidence.realistic))
    rows = []
    for recall in (settings.recall, *(each for each in _LOWER_TARGETS if each < settings.recall)):
        # As a fraction, so that a recall of exactly the target meets it.
        allowed = float((found + kept) // Fraction(str(recall)) - found)
        chance = math.nan if posterior is None else float(posterior.missed.cdf(allowed))
        # The recall of the search alone that allows as many missed, clear of any rounding.
        own = found / (found + allowed + 0.5) if kept else recall
        further, on_a_sheet = partial(_further, found, own, settings, evidence), settings.sheet is not None
        if evidence.known > allowed:
            rows.append(Cost(recall, "lost", chance, *[math.inf] * 4))
        elif evidence.most is not None and evidence.most <= allowed:
            rows.append(Cost(recall, "certain", chance, 0, 0, 0, 0))
        elif bound is not None and evidence.known <= bound.missed <= allowed:
            holds = realistic is None or realistic.missed <= allowed
            wary = 0 if holds else further(Recheck, on_a_sheet, REALISTIC_DETECTION)
            rows.append(Cost(recall, "shown", chance, 0, 0, 0, wary))
        else:
            rechecks = further(Recheck, on_a_sheet), further(Recheck, True)
            wary = further(Recheck, on_a_sheet, REALISTIC_DETECTION)
            rows.append(Cost(recall, "open", chance, further(Sample), *rechecks, wary))
    return tuple(rows)


def options_for(has_records: bool) -> dict[str, str]:
    """How the front end that asks names the options to which a report points. A sheet needs the records."""
    return (
        {name: option(name, ...) for name in ("prior", "random_sample", "recheck")}
        | {name: option(name) for name in ("relevant", "detection")}
        | {"sheet": option("recheck", "recheck.xlsx") if has_records else ""}
    )


def _further(
    found: int,
    recall: float,
    settings: Settings,
    evidence: Evidence,
    kind: type[Sample | Recheck],
    on_a_sheet: bool = False,
    detection: float = 1.0,
) -> float:
    checks = drawn(evidence.checks)
    begun: Any = next((check for check in checks if isinstance(check, kind)), None)
    done, finds = (0, 0) if begun is None else (int(begun.size), turned_up(begun))
    # More of a check that the known misses have proved wrong would show nothing.
    bound = best_bound(found, checks, settings)
    if bound is not None and bound.check is begun and bound.missed < evidence.known:
        return math.inf
    plan: dict[str, Any] = {}
    if kind is Recheck:
        if evidence.rest is None:
            return math.nan
        own = (settings.detection or 1.0) if begun is None else float(begun.detection)
        plan = {"rest": evidence.rest, "detection": min(own, detection)}
    level = shared_level(settings.level, len(checks) + (begun is None))
    # To go on after a find is to look more than once.
    size = size_needed(found, recall, level, finds=finds, sequential=on_a_sheet or finds > 0, **plan)
    return max(float(size) - done, 1.0)
