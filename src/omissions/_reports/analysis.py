"""Every figure that a report gives. The views word and draw these, and compute none of their own."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from omissions._data.frequencies import Frequencies
from omissions._data.histories import Histories
from omissions._errors import ConvergenceWarning, UndefinedWarning
from omissions._models.chao_lower_bound import bound_of_searchers
from omissions._models.classical import chapman, lincoln_petersen
from omissions._models.compare import compared
from omissions._models.extrapolate import extrapolate
from omissions._models.findability import Findability, equal_findability
from omissions._models.model import Offers
from omissions._models.paper.design import Design
from omissions._options import option
from omissions._reports import next_step, notes
from omissions._reports.answers import Answer, Stratum, answers_for, leading
from omissions._reports.evidence import Bound, Evidence, best_bound, evidence_of
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._reports.summary import adjusted_columns
from omissions._reports.terms import Terms
from omissions._results.comparison import Comparison
from omissions._results.estimate import Estimate
from omissions._results.extrapolation import Extrapolation
from omissions._results.fit import Fit
from omissions._results.note import Note

_VERY_MANY = 10**9
_NARROWED = Note("narrowed", "This row takes in the checks and known limits, and the other rows do not.")
_UNPOOLED = Note("unpooled", "This row fits each stratum alone, and the answer above pools them.")


class MoreEffort(NamedTuple):
    """The items that one more list would add, or as many sightings again."""

    added: float
    low: float
    high: float
    curve: Extrapolation


@dataclass(frozen=True)
class Analysis:
    """One study under one choice of settings.

    Attributes
    ----------
    answers : tuple of Answer
        In the order of trust. A single search has none.
    obstacle : str
        Why the data say nothing of what was missed, whatever figures the models give. Often empty.
    bound, realistic_bound : Bound or None
        The guarantee, and what it would be with a rechecker who overlooks as much as is usual.
    merged : tuple of Answer
        The answers if every near match were one item. Empty unless that would change a count.
    alone : Fit or None
        If the strata were pooled, what each would say by itself.
    adjusted, classical : dict
        For two lists, the figures at the user's odds ratio, and the totals of Chapman and Lincoln-Petersen.
    chao, findability
        For more than two lists whose histories are known, and otherwise None.
    options : dict
        How the front end that asked names the options to which the report points.
    """

    study: Study
    settings: Settings
    terms: Terms
    design: Design
    evidence: Evidence
    answers: tuple[Answer, ...]
    obstacle: str
    bound: Bound | None
    realistic_bound: Bound | None
    costs: tuple[next_step.Cost, ...]
    more_effort: MoreEffort | None
    merged: tuple[Answer, ...]
    alone: Fit | None
    adjusted: dict[str, float]
    classical: dict[str, float]
    chao: Estimate | None
    findability: Findability | None
    comparison: Comparison | None
    options: dict[str, str]
    data_notes: tuple[Note, ...] = ()

    @property
    def main(self) -> Answer | None:
        """The answer to quote, if there is one."""
        return _main(self.answers, self.obstacle, self.evidence)

    @property
    def strata(self) -> list[Stratum]:
        own = zip(*(answer.strata for answer in self.answers), strict=True)
        return list(map(Stratum, self.study.strata, own))

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(dict.fromkeys((*self.data_notes, *(n for each in self.answers for n in each.notes))))


def analyse(study: Study, settings: Settings) -> Analysis:
    _check(study, settings)
    with warnings.catch_warnings():
        # The report's notes say what these would.
        for kind in (UndefinedWarning, ConvergenceWarning, RuntimeWarning):
            warnings.simplefilter("ignore", kind)
        analysis = _analyse(study, settings)
    answers = tuple(replace(each, notes=notes.on_answer(analysis, each)) for each in analysis.answers)
    checked = replace(analysis, answers=answers, data_notes=notes.on_data(analysis))
    # A bound that the known misses have passed is wrong, as its note says.
    is_broken = analysis.bound is not None and analysis.bound.missed < analysis.evidence.known
    return replace(checked, bound=None, realistic_bound=None) if is_broken else checked


def _check(study: Study, settings: Settings) -> None:
    if settings.odds_ratio is not None and study.strata:
        raise ValueError(f"{option('odds_ratio')} is for one table, and not for strata")
    if study.repeats is None and (settings.odds_ratio is not None or settings.search != "exhaustive"):
        name = "search" if settings.odds_ratio is None else "odds_ratio"
        raise ValueError(f"{option(name)} is for two or more lists that overlap, and these data have none")
    if settings.pool and not (study.strata and study.patterns is not None):
        raise ValueError(f"{option('pool', True)} needs histories in strata, which {option('by')} names")


def _analyse(study: Study, settings: Settings) -> Analysis:
    design, evidence = settings.design(max(study.lists, 2)), evidence_of(study, settings)
    answers = () if study.data is None else answers_for(study.data, settings, evidence)
    obstacle = _obstacle(study, settings, answers)
    main, table = _main(answers, obstacle, evidence), study.patterns
    counts = (*study.sizes, study.repeats) if study.lists == 2 and study.repeats is not None else None
    is_tested = table is not None and study.lists > 2
    has_records = study.matched is not None and study.screening and len(study.matched._rest) == evidence.rest
    return Analysis(
        study=study,
        settings=settings,
        terms=study.terms.of(settings.items),
        design=design,
        evidence=evidence,
        answers=answers,
        obstacle=obstacle,
        bound=best_bound(study.found, evidence.checks, settings),
        realistic_bound=best_bound(study.found, evidence.realistic, settings),
        costs=_costs(study, settings, evidence, main),
        more_effort=_more_effort(study, main, settings.level) if main and not main.before else None,
        merged=_merged(study, settings, evidence),
        alone=_alone(study, settings),
        adjusted=adjusted_columns(counts, settings) if counts else {},
        classical=_classical(counts) if counts and table is not None and not study.strata else {},
        chao=bound_of_searchers(table.frequencies) if table is not None and is_tested else None,
        findability=equal_findability(table.sizes, table.frequencies)
        if table is not None and is_tested
        else None,
        comparison=_comparison(study, settings, answers),
        options=next_step.options_for(has_records),
    )


def _main(answers: tuple[Answer, ...], obstacle: str, evidence: Evidence) -> Answer | None:
    main = leading(answers)
    return None if obstacle or main is None or main.missed_interval[1] < evidence.known else main


def _obstacle(study: Study, settings: Settings, answers: tuple[Answer, ...]) -> str:
    if study.data is None:
        return "one_search"
    if not study.found:
        return "nothing_found"
    if study.repeats is not None and sum(map(bool, study.sizes)) < 2:
        return "one_list"
    is_level = not study.strata and any(note.kind == "no_depletion" for note in answers[0].notes)
    if study.repeats != 0 and not is_level:
        return ""
    # The figures then mean something only if a prior, a limit or a check has set their scale.
    main, bare = leading(answers), leading(answers_for(study.data, replace(settings, prior=None), Evidence()))
    if main and main.high < (bare.high / 2 if bare else math.inf):
        return ""
    return "no_depletion" if is_level else "no_overlap"


def _costs(
    study: Study, settings: Settings, evidence: Evidence, main: Answer | None
) -> tuple[next_step.Cost, ...]:
    if study.is_benchmark and not (study.screening or evidence.checks):
        # How many relevant items the search found is not known, so the plan must suit any number.
        return next_step.costs(_VERY_MANY, settings, Evidence())
    return next_step.costs(study.found, settings, evidence, main.posterior if main else None)


def _classical(counts: tuple[int, ...]) -> dict[str, float]:
    return {"Chapman": chapman(*counts).total, "Lincoln-Petersen": lincoln_petersen(*counts).total}


def _more_effort(study: Study, main: Answer, level: float) -> MoreEffort | None:
    data: Histories | Frequencies
    if study.patterns is not None:
        data, effort = study.patterns, study.lists + 1
    elif isinstance(study.data, Frequencies) and not study.strata:
        data, effort = study.data, study.data.effort + (1 if study.data.occasions else study.data.effort)
    else:
        return None
    curve = extrapolate(data, effort)
    # The forecast knows nothing of priors and limits, but more effort can find only what was missed.
    most = main.missed_interval[1]
    low, high = (float(end) - study.found for end in curve.interval(level))
    return MoreEffort(float(curve.added), low, min(high, most), curve) if curve.added <= main.missed else None


def _merged(study: Study, settings: Settings, evidence: Evidence) -> tuple[Answer, ...]:
    matched = study.matched
    if matched is None or study.data is None or matched.if_merged == study.data:
        return ()
    # A known miss that merges with a record is found after all.
    least = max(evidence.least - max(matched._found_if_merged - study.found, 0), 0)
    with suppress(ValueError):
        return answers_for(matched.if_merged, settings, replace(evidence, least=least, realistic=()))
    return answers_for(matched.if_merged, settings, Evidence())


def _alone(study: Study, settings: Settings) -> Fit | None:
    if not settings.pool or study.data is None:
        return None
    total = answers_for(study.data, replace(settings, pool=False), Evidence())[0].fit
    return total._strata[0] if total is not None and total._strata else None


def _comparison(study: Study, settings: Settings, answers: tuple[Answer, ...]) -> Comparison | None:
    # Where no calibrated model suits, the few that do are always shown.
    has_calibrated = any(each.is_calibrated and each.fit is not None for each in answers)
    with_usual = settings.compare or not (settings.models or has_calibrated or study.patterns is not None)
    if study.data is None or not (with_usual or settings.models):
        return None
    table = compared(
        study.data, settings.models, with_usual, settings.own_prior, settings.search, settings.level
    )
    narrowed = {each.name: each for each in answers if each.is_narrowed and not settings.pool}
    rows = [
        row._replace(
            fit=own.fit,
            notes=(_NARROWED, *row.notes),
            missed=own.missed,
            total=own.total,
            total_low=own.low,
            total_high=own.high,
        )
        if (own := narrowed.get(row.name))
        else row
        for row in table._rows
    ]
    if settings.pool:
        rows = [
            row if Offers.POOLING in row.model._offers else row._replace(notes=(_UNPOOLED, *row.notes))
            for row in rows
        ]
    return replace(table, _rows=tuple(rows))
