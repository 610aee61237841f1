"""What is known of the missed items besides the overlap: limits that the data imply, and checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from omissions._models.guarantees import guarantee
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._reports.wording import counted
from omissions.checks import Limits, Recheck, Sample

# In 25 studies with a known total, a third searcher typically found this share of what two had missed.
REALISTIC_DETECTION = 0.19


class Bound(NamedTuple):
    """That at most so many were `missed`, by the `check` alone. `recall_after` counts its finds as found."""

    check: Sample | Recheck
    missed: float
    recall: float
    recall_after: float
    is_sequential: bool


@dataclass(frozen=True)
class Evidence:
    """The limits are on the number missed, and apply unasked.

    Attributes
    ----------
    least : int
        The items of the final list that no search found.
    most, rest : int or None
        The most that can have been missed, and the records that were rejected or never read.
    checks : tuple
        Those of the user that say anything.
    realistic : tuple
        The same, if a rechecker overlooked as much as is usual. Empty if that changes none of them.
    set_aside : int
        The items of the final list that the reviewers never screened, if a recheck rules them out of `least`.
    """

    least: int = 0
    most: int | None = None
    rest: int | None = None
    checks: tuple[Any, ...] = ()
    realistic: tuple[Any, ...] = ()
    set_aside: int = 0

    @property
    def limits(self) -> tuple[Limits, ...]:
        return (Limits(least=self.least, most=self.most),) if self.least or self.most is not None else ()

    @property
    def recheck(self) -> Recheck | None:
        return next((check for check in self.checks if isinstance(check, Recheck)), None)

    @property
    def known(self) -> int:
        """The most items that any one source shows to have been missed. Their finds may be the same ones."""
        return max([self.least, *map(turned_up, self.checks)])


def evidence_of(study: Study, settings: Settings) -> Evidence:
    matched, checks = study.matched, list(settings.checks)
    rechecks = [check for check in checks if isinstance(check, Recheck)]
    least, rest, elsewhere, set_aside = 0, int(rechecks[0].rest) if rechecks else settings.rest, 0, 0
    if matched is not None:
        least, sample = len(matched.known_misses), matched.random_sample
        if sample is not None and repr(sample) not in map(repr, checks):
            checks.append(sample)
        if matched._screened is not None:
            finds = matched._table.finds
            rest = len(finds.rejected) if rest is None else rest
            # The final list may have items that were never put before the reviewers.
            elsewhere = len(finds.known_misses - finds.rejected)
    if any(check.size for check in rechecks):
        # A recheck could not have drawn those, so to count them against its bound would overstate recall.
        least, elsewhere, set_aside = least - elsewhere, 0, elsewhere
    most = None if rest is None else rest + elsewhere
    checks = [check for check in checks if isinstance(check, Limits) or check.size]
    wary = [replace(each, detection=REALISTIC_DETECTION) if _hopeful(each) else each for each in checks]
    realistic = tuple(wary) if any(map(_hopeful, checks)) else ()
    evidence = Evidence(least, most, rest, tuple(checks), realistic, set_aside)
    if most is not None and evidence.known > most:
        raise ValueError(
            f"{counted(evidence.known, 'is', 'are')} known to have been missed, but only "
            f"{counted(most, 'record was', 'records were')} rejected or unread"
        )
    return evidence


def _hopeful(check: Any) -> bool:
    return isinstance(check, Recheck) and check.detection > REALISTIC_DETECTION


def turned_up(check: Any) -> int:
    """The items that a check shows to have been missed."""
    if isinstance(check, Limits):
        return int(check.least)
    return int(check.relevant if isinstance(check, Recheck) else check.size - check.found)


def drawn(checks: Sequence[Any]) -> list[Sample | Recheck]:
    """The checks that were drawn at random, and so can give a guarantee."""
    return [check for check in checks if not isinstance(check, Limits)]


def shared_level(level: float, checks: int) -> float:
    """The level for each of several checks at which the best of their bounds holds at `level`."""
    return level if checks <= 1 else 1 - (1 - level) / checks


def best_bound(found: int, checks: Sequence[Any], settings: Settings) -> Bound | None:
    level, bounds = shared_level(settings.level, len(drawn(checks))), []
    for check in drawn(checks):
        sequential = settings.sequential and isinstance(check, Recheck)
        missed = float(guarantee(found, check, level, sequential=sequential).missed)
        total = found + missed if found else math.nan
        bounds.append(Bound(check, missed, found / total, (found + turned_up(check)) / total, sequential))
    return min(bounds, key=lambda bound: bound.missed, default=None)
