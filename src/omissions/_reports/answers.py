"""The answers of a report. Each is one model's fit, reached as a row of `compare` is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from omissions._data.data import Data
from omissions._models.calibrated.model import Calibrated
from omissions._models.catalogue import default_model
from omissions._models.compare import fitted_row
from omissions._models.fit import fit
from omissions._models.independent import Independent
from omissions._models.model import Model, Offers
from omissions._models.model_spellings import naming
from omissions._models.pooled.model import Pooled
from omissions._options import option
from omissions._reports.evidence import Evidence
from omissions._reports.settings import Settings
from omissions._reports.summary import summary_of
from omissions._results.comparison import Row
from omissions._results.fit import Fit
from omissions._results.note import Note
from omissions._results.posterior import Posterior

# To find which strata earn a note takes a fit of each.
_MOST_NOTED_STRATA = 500


@dataclass(frozen=True)
class Answer:
    """What one model says. A figure that it lacks is NaN.

    Attributes
    ----------
    name : str
        What the model assumes: "calibrated", "independent", or the name of the default for other data.
    missed, recall : float
        Medians if `is_median`, and otherwise means or point estimates.
    low, high : float
        The interval for the total.
    most_missed : float
        The one-sided limit at the same level.
    columns : dict
        The figures before any limit or check, under the keys of `summary.COLUMNS`.
    before, realistic : Answer or None
        The answer without the user's checks, and with a rechecker who overlooks as much as is usual.
    """

    found: float
    name: str = ""
    missed: float = math.nan
    low: float = math.nan
    high: float = math.nan
    sd: float = math.nan
    most_missed: float = math.nan
    recall: float = math.nan
    recall_low: float = math.nan
    recall_high: float = math.nan
    is_median: bool = True
    fit: Fit | None = None
    notes: tuple[Note, ...] = ()
    columns: dict[str, float] = field(default_factory=dict)
    strata: tuple["Answer", ...] = ()
    is_narrowed: bool = False
    before: "Answer | None" = None
    realistic: "Answer | None" = None

    @property
    def total(self) -> float:
        return self.found + self.missed

    @property
    def exists(self) -> bool:
        return not math.isnan(self.low) and math.isfinite(self.missed)

    @property
    def is_calibrated(self) -> bool:
        return self.name == "calibrated"

    @property
    def label(self) -> str:
        return "If independent" if self.name == "independent" else self.name.capitalize()

    @property
    def posterior(self) -> Posterior | None:
        return None if self.fit is None else self.fit.posterior

    @property
    def missed_interval(self) -> tuple[float, float]:
        return self.low - self.found, self.high - self.found


class Stratum(NamedTuple):
    name: str
    answers: tuple[Answer, ...]


def answers_for(data: Data, settings: Settings, evidence: Evidence) -> tuple[Answer, ...]:
    """In the order of trust. The evidence narrows the first that has a posterior."""
    answers = [_answer(data, name, model, settings) for name, model in _models(data, settings).items()]
    for place, answer in enumerate(answers):
        if answer.posterior is not None:
            answers[place] = _narrowed(answer, evidence, settings.level)
            break
    return tuple(answers)


def leading(answers: Sequence[Answer]) -> Answer | None:
    """The answer to quote."""
    return next((answer for answer in answers if answer.exists), None)


def _models(data: Data, settings: Settings) -> dict[str, Model]:
    models: dict[str, Model] = {"calibrated": Calibrated(), "independent": Independent()}
    if settings.pool:
        models = {"calibrated": Pooled(), "independent": Pooled(dependence=None)}
    elif data._kind not in Calibrated._takes:
        models = {naming(model := default_model(data._kind))[0]: model}
    # The paper's default prior is no knowledge of the total, and is not for other models to take.
    return {
        name: model._assuming(settings.own_prior if name == "calibrated" else settings.prior, settings.search)
        for name, model in models.items()
    }


def _answer(data: Data, name: str, model: Model, settings: Settings) -> Answer:
    checked = data._checked("raise")
    if (reason := model._refusal(checked)) is not None:
        row = Row(name, name, model, None, (Note("unsuited", f"There is no {name} estimate: {reason}."),))
    else:
        row = fitted_row(data, model, settings.level)
    if row.fit is None:
        found = np.atleast_1d(checked.found()).tolist()
        strata = () if data._is_single else tuple(_with_columns(Answer(each, name)) for each in found)
        return _with_columns(Answer(sum(found), name, notes=row.notes, strata=strata))
    (whole,) = _figures(row.fit, name, settings.level)
    whole = replace(whole, fit=row.fit, notes=row.notes)
    if row.fit._strata is None:
        return _as_the_paper(whole, settings) if isinstance(model, Independent) else whole
    each = row.fit._strata[0]
    notes = tuple(dict.fromkeys((*each.notes, *row.notes)))
    own = zip(_figures(each, name, settings.level), _notes_of_strata(data, each, settings), strict=True)
    return replace(whole, notes=notes, strata=tuple(replace(answer, notes=told) for answer, told in own))


def _notes_of_strata(data: Data, each: Fit, settings: Settings) -> list[tuple[Note, ...]]:
    places = range(np.size(each.found))
    if isinstance(each.model, Independent):
        summary = summary_of(each.posterior, settings)
        return [tuple(filter(None, [summary.row(place)[1]])) for place in places]
    # A fit of them all only counts the tables that earn a note.
    if each.notes and len(places) <= _MOST_NOTED_STRATA and Offers.POOLING not in each.model._offers:
        return [fit(data._stratum(place), each.model).notes for place in places]
    return [() for _ in places]


def _as_the_paper(answer: Answer, settings: Settings) -> Answer:
    """The paper gives means. Those of strata are not added, since their small biases would add up too."""
    columns, note = summary_of(answer.posterior, settings).row()
    answer = replace(answer, columns=columns, notes=(note,) if note else ())
    if not math.isfinite(columns["missed"]):
        return answer
    return replace(answer, is_median=False, missed=columns["missed"], recall=columns["recall"])


def _narrowed(answer: Answer, evidence: Evidence, level: float) -> Answer:
    def given(*checks: Any) -> Answer:
        if not checks or answer.fit is None:
            return answer
        result = answer.fit.given(*checks, invalid="raise")
        notes = [note for note in answer.notes if note.kind != "no_estimate"]
        notes += [note for note in result.notes if note not in answer.fit.notes]
        # Limits that nobody asked for are no reason to speak of checks.
        notes = [note for note in notes if evidence.checks or note.kind != "check_unused"]
        kept: dict[str, Any] = {"columns": answer.columns, "strata": answer.strata, "notes": tuple(notes)}
        return replace(_figures(result, answer.name, level)[0], fit=result, is_narrowed=True, **kept)

    try:
        before = given(*evidence.limits)
    except ValueError:
        text = (
            f"There is no {answer.name} estimate, since the prior rules out every total that the known "
            f"misses and the number of records allow. Change {option('prior')}."
        )
        notes = (Note("prior_conflict", text),)
        return Answer(answer.found, answer.name, notes=notes, columns=answer.columns, strata=answer.strata)
    if not evidence.checks:
        return before
    realistic = given(*evidence.limits, *evidence.realistic) if evidence.realistic else None
    return replace(given(*evidence.limits, *evidence.checks), before=before, realistic=realistic)


def _figures(result: Fit, name: str, level: float) -> list[Answer]:
    """An answer for each row."""
    figures = {"found": result.found, "missed": result.missed, "sd": result.sd}
    figures["low"], figures["high"] = result.interval(level)
    if (posterior := result.posterior) is None:
        found = np.where(np.greater(result.found, 0), result.found, np.nan)
        totals = {"recall": result.total, "recall_low": figures["high"], "recall_high": figures["low"]}
        figures |= {key: found / total for key, total in totals.items()}
    else:
        figures |= {"most_missed": posterior.missed.ppf(level), "recall": posterior.recall.median()}
        figures["recall_low"], figures["recall_high"] = posterior.recall.interval(level)
    rows: list[Any] = np.column_stack(list(figures.values())).tolist()
    values = (dict(zip(figures, row, strict=True)) for row in rows)
    return [_with_columns(Answer(name=name, is_median=posterior is not None, **each)) for each in values]


def _with_columns(answer: Answer) -> Answer:
    answer.columns.update(found=answer.found, missed=answer.missed, sd=answer.sd, total=answer.total)
    answer.columns.update(total_low=answer.low, total_high=answer.high, recall=answer.recall)
    return answer
