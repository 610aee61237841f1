"""Everything that the report on a screening in progress says, and its view as plain values."""

from dataclasses import dataclass
from typing import Any

from omissions._core.draws.bounds import fewest_missed_below
from omissions._data.data import whole
from omissions._data.screening import Screening
from omissions._models.stopping.rule import Stopping, stopping
from omissions._reports.evidence import Bound, Evidence, best_bound
from omissions._reports.next_step import Cost, costs, options_for
from omissions._reports.settings import Settings
from omissions._reports.strict_json import plain
from omissions._results.note import Note
from omissions._results.posterior import Posterior
from omissions.checks import Limits, Recheck


@dataclass(frozen=True)
class Progress:
    """A screening with any check taken into account.

    Attributes
    ----------
    missed, interval
        The median and interval of the relevant records that the screening did not reach.
    breaking : float
        So many of those would put recall under the target, once the check's finds count as found.
    by_the_rule, stop : bool
        Whether the rule says to stop, and whether it or a guarantee does.
    """

    screening: Screening
    settings: Settings
    rule: Stopping
    evidence: Evidence
    posterior: Posterior
    missed: float
    interval: tuple[float, float]
    bound: Bound | None
    costs: tuple[Cost, ...]
    breaking: float
    by_the_rule: bool
    data_notes: tuple[Note, ...]
    notes: tuple[Note, ...]
    options: dict[str, str]

    @property
    def stop(self) -> bool:
        return self.by_the_rule or (bool(self.costs) and self.costs[0].state == "shown")

    @property
    def unread(self) -> int:
        return self.rule.records - self.rule.read


def analyse_screening(screening: Screening, settings: Settings) -> Progress:
    if settings.prior is not None or settings.search != "exhaustive" or settings.models or settings.compare:
        raise ValueError("a screening in progress has one model, so it takes no prior, design or other model")
    rule = stopping(screening.labels, screening.records, settings.recall, settings.level)
    unread = rule.records - rule.read
    checks = tuple(check for check in settings.checks if isinstance(check, Limits) or check.size)
    if other := [check.rest for check in checks if isinstance(check, Recheck) and check.rest != unread]:
        raise ValueError(f"a recheck must be drawn from the {unread:,} unread records, not {other[0]:,.0f}")
    evidence = Evidence(most=unread, rest=unread, checks=checks)
    posterior = rule.posterior.given(*checks)
    # What a check turned up has been read, and goes into the review.
    breaking = evidence.known + fewest_missed_below(rule.found + evidence.known, rule.recall)
    data_notes = tuple(Note("reading", text) for text in screening.notes)
    data_notes += () if settings.sheet is None else settings.sheet.notes
    return Progress(
        screening,
        settings,
        rule,
        evidence,
        posterior,
        posterior.missed.median(),
        posterior.missed.interval(settings.level),
        best_bound(rule.found, checks, settings),
        costs(rule.found, settings, evidence, posterior, kept=evidence.known),
        breaking,
        rule._stops(posterior, breaking),
        data_notes,
        (*data_notes, *rule.notes, *posterior.notes),
        options_for(screening._names_the_rest),
    )


def as_record(progress: Progress) -> dict[str, Any]:
    rule, bound, (low, high) = progress.rule, progress.bound, progress.interval
    record = {
        "stop": progress.stop,
        "p_value": rule.p_value,
        "recheck": rule.recheck,
        "records": rule.records,
        "read": rule.read,
        "found": rule.found,
        "calibrated_missed": whole(progress.missed),
        "calibrated_missed_low": whole(low),
        "calibrated_missed_high": whole(high),
        "guaranteed_missed": None if bound is None else whole(bound.missed),
        "guaranteed_recall": None if bound is None else bound.recall,
        "note": " ".join(progress.notes),
    }
    return dict(plain(record))
