"""Everything that the report on a screening in progress says, and its view as plain values."""

from dataclasses import dataclass
from typing import Any

from omissions._data.data import whole
from omissions._data.screening import Screening
from omissions._models.stopping.rule import Stopping, stopping
from omissions._options import option
from omissions._reports.evidence import Bound, Evidence, best_bound
from omissions._reports.next_step import Cost, costs
from omissions._reports.settings import Settings
from omissions._reports.strict_json import plain
from omissions._results.note import Note
from omissions._results.posterior import Posterior


@dataclass(frozen=True)
class Progress:
    """`posterior` and `stop` take any check into account. `missed` is the median, and `interval` is for it."""

    screening: Screening
    settings: Settings
    rule: Stopping
    evidence: Evidence
    posterior: Posterior
    missed: float
    interval: tuple[float, float]
    bound: Bound | None
    costs: tuple[Cost, ...]
    stop: bool
    data_notes: tuple[Note, ...]
    notes: tuple[Note, ...]
    # How the user would ask for a sheet, or give a recheck's counts.
    how_to_recheck: str

    @property
    def unread(self) -> int:
        return self.rule.records - self.rule.read


def analyse_screening(screening: Screening, settings: Settings) -> Progress:
    if settings.prior is not None or settings.search != "exhaustive" or settings.models or settings.compare:
        raise ValueError("a screening in progress has one model, so it takes no prior, design or other model")
    rule = stopping(screening.labels, screening.records, settings.recall, settings.level)
    unread = rule.records - rule.read
    evidence = Evidence(most=unread, rest=unread, checks=settings.checks)
    posterior = rule.posterior.given(*settings.checks)
    planned = costs(rule.found, settings, evidence, posterior)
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
        best_bound(rule.found, settings.checks, settings),
        planned,
        rule._stops(posterior) or (bool(planned) and planned[0].state == "shown"),
        data_notes,
        (*data_notes, *rule.notes, *posterior.notes),
        option("recheck", "recheck.xlsx" if screening._names_the_rest else ...),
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
