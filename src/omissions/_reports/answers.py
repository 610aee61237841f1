"""The two answers of a report: the calibrated one, and the paper's for independent searches."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import omissions as om
from omissions._data.histories import Histories
from omissions._models.independent import Independent
from omissions._models.track_record import held
from omissions._reports.settings import Settings
from omissions._reports.summary import Summary, summarise, summarise_many
from omissions._reports.wording import sentence
from omissions._results.note import Note

# The level at which every track record is measured.
_USUAL_LEVEL = 0.95
# To find which strata earn a note takes a fit of each.
_MOST_NOTED_STRATA = 500


@dataclass(frozen=True)
class Answer:
    """What one model says. A figure that it lacks is NaN.

    `missed` and `recall` are means, or medians if `is_median`. `low` and `high` bound the total.
    `most_missed` is the one-sided limit at the same level.
    """

    found: float
    posterior: "om.Posterior | None" = None
    notes: tuple[Note, ...] = ()
    is_median: bool = True
    missed: float = math.nan
    sd: float = math.nan
    low: float = math.nan
    high: float = math.nan
    most_missed: float = math.nan
    recall: float = math.nan
    recall_low: float = math.nan
    recall_high: float = math.nan

    @property
    def total(self) -> float:
        return self.found + self.missed

    @property
    def exists(self) -> bool:
        return not math.isnan(self.low)

    @property
    def missed_interval(self) -> tuple[float, float]:
        return self.low - self.found, self.high - self.found

    def columns(self) -> dict[str, float]:
        """Under the keys of `summary.COLUMNS`."""
        figures = {name: getattr(self, name) for name in ("found", "missed", "sd", "total")}
        return figures | {"total_low": self.low, "total_high": self.high, "recall": self.recall}


@dataclass(frozen=True)
class TrackRecord:
    """The share of real cases with a known total in which each interval of this `level` held it."""

    level: float
    calibrated: float | None
    independent: float | None


def track_record(lists: int, level: float) -> TrackRecord:
    """At the report's level if that was measured, and otherwise at the usual one."""
    level = level if held("calibrated", lists, level) is not None else _USUAL_LEVEL
    return TrackRecord(level, held("calibrated", lists, level), held("independent", lists, level))


def calibrated(histories: Histories, settings: Settings) -> tuple[Answer, list[Answer]]:
    """The answer for the whole study, and for each stratum. A model that cannot be fitted leaves a note."""
    model = om.models.Calibrated(prior=settings.own_prior)
    whole, strata = _fitted(histories, model, "There is no calibrated estimate", settings.level)
    if whole.notes and 0 < len(strata) <= _MOST_NOTED_STRATA:
        # A fit of them all only counts the tables that earn a note. The notes take no account of a prior.
        for place, stratum in enumerate(strata):
            strata[place] = replace(stratum, notes=om.fit(_stratum(histories, place)).notes)
    return whole, strata


def _stratum(histories: Histories, place: int) -> Histories:
    return Histories({key: counts[place] for key, counts in histories.counts.items()}, histories.names)


def independent(histories: Histories, settings: Settings) -> tuple[dict[str, float], Answer, list[Answer]]:
    """The paper's columns, its answer for the whole study, and that for each stratum."""
    if histories._is_single and Independent()._refusal(histories._checked("raise")) is None:
        summary = _summary(histories, settings)
        columns, note = summary.row()
        (answer,) = _medians(summary.posterior, settings.level)
        answer = replace(answer, notes=(note,) if note else ())
        if math.isfinite(columns["missed"]):
            answer = replace(answer, is_median=False, missed=columns["missed"], recall=columns["recall"])
        return columns, answer, []
    # Means are not added, since their small biases would add up too.
    model = Independent(settings.search, settings.prior)
    whole, strata = _fitted(histories, model, "There is no estimate for independent lists", settings.level)
    if strata:
        summary = _summary(histories, settings)
        notes = (summary.row(place)[1] for place in range(len(strata)))
        strata = [replace(each, notes=(n,) if n else ()) for each, n in zip(strata, notes, strict=True)]
    return whole.columns(), whole, strata


def _summary(histories: Histories, settings: Settings) -> Summary:
    sizes, found = histories.sizes, histories.found
    if len(sizes) > 2:
        return summarise_many(np.stack(sizes, axis=-1), found, settings)
    return summarise((sizes[0], sizes[1], sizes[0] + sizes[1] - found), settings)


def _fitted(histories: Histories, model: Any, failure: str, level: float) -> tuple[Answer, list[Answer]]:
    if (reason := model._refusal(histories._checked("raise"))) is not None:
        return _unfitted(histories, Note("unsuited", f"{failure}: {reason}."))
    try:
        each = om.fit(histories, model)
        total = each if histories._is_single else each.sum()
        (whole,) = _medians(total.posterior, level)
        strata = [] if total is each else _medians(each.posterior, level)
        return replace(whole, notes=tuple(dict.fromkeys((*each.notes, *total.notes)))), strata
    except (ValueError, ArithmeticError) as error:
        return _unfitted(histories, Note("failed", sentence(f"{failure}: {error}")))


def _unfitted(histories: Histories, note: Note) -> tuple[Answer, list[Answer]]:
    found = np.asarray(histories.found, np.float64)
    return Answer(float(found.sum()), notes=(note,)), list(map(Answer, found.tolist() if found.ndim else []))


def _medians(posterior: Any, level: float) -> list[Answer]:
    """An answer for each row."""
    missed, recall = posterior.missed, posterior.recall
    figures = {"found": posterior.found, "missed": missed.median(), "sd": missed.std()}
    figures |= {"most_missed": missed.ppf(level), "recall": recall.median()}
    figures["low"], figures["high"] = posterior.total.interval(level)
    figures["recall_low"], figures["recall_high"] = recall.interval(level)
    own = None if np.ndim(posterior.found) else posterior
    rows: list[Any] = np.column_stack(list(figures.values())).tolist()
    return [Answer(posterior=own, **dict(zip(figures, row, strict=True))) for row in rows]
