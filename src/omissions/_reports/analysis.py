"""Every figure that a report gives. The views word and draw these, and compute none of their own."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import omissions as om
from omissions._data.histories import Histories
from omissions._errors import ConvergenceWarning, UndefinedWarning
from omissions._models.compare import compared
from omissions._models.findability import Findability, equal_findability
from omissions._models.paper.design import Design
from omissions._options import option
from omissions._reports import answers
from omissions._reports.answers import Answer, TrackRecord
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._results.comparison import Comparison
from omissions._results.estimate import Estimate
from omissions._results.note import Note


class Stratum(NamedTuple):
    name: str
    calibrated: Answer
    independent: Answer


class Merged(NamedTuple):
    """The answers if every near match were one item. `mean_missed` is the paper's."""

    calibrated: Answer
    independent: Answer
    mean_missed: float


@dataclass(frozen=True)
class Analysis:
    """One study under one choice of settings.

    Attributes
    ----------
    pooled : Histories
        The study's one table, or the sum of its strata.
    columns : dict
        The paper's figures, under the keys of `summary.column_names`.
    classical : dict
        For two lists, the totals of Chapman and Lincoln-Petersen.
    chao, findability
        For more than two lists whose histories are known, and otherwise None. Both are of `pooled`.
    merged : Merged or None
        None unless merging the near matches would change a count.
    """

    study: Study
    settings: Settings
    design: Design
    pooled: Histories
    columns: dict[str, float]
    calibrated: Answer
    independent: Answer
    track_record: TrackRecord
    strata: tuple[Stratum, ...]
    classical: dict[str, float]
    chao: Estimate | None
    findability: Findability | None
    merged: Merged | None
    comparison: Comparison | None

    @property
    def notes(self) -> tuple[Note, ...]:
        from omissions._reports.doubts import doubts_of

        return doubts_of(self).all

    @property
    def data_notes(self) -> tuple[Note, ...]:
        from omissions._reports.doubts import doubts_of

        return doubts_of(self).data

    @property
    def lists(self) -> int:
        return len(self.pooled.names)

    @property
    def n_ab(self) -> int:
        """For two lists, the items on both."""
        return int(sum(self.pooled.sizes) - self.pooled.found)

    @property
    def obstacle(self) -> str:
        """Why the overlap says nothing of what was missed, whatever figures the models give. Often empty."""
        sizes, found = [size for size in self.pooled.sizes if size], self.pooled.found
        if len(sizes) < 2:
            return "one_list" if found else "nothing_found"
        if sum(sizes) == found:
            # A prior of the user's own can still bound the total.
            return "no_overlap" * self.settings.prior_is_default
        return "perfect_agreement" if min(sizes) == found else ""


def analyse(study: Study, settings: Settings) -> Analysis:
    if study.strata and settings.odds_ratio is not None:
        raise ValueError(f"{option('odds_ratio')} is for one table, and not for strata")
    with warnings.catch_warnings():
        # The report's notes say what these would.
        warnings.simplefilter("ignore", UndefinedWarning)
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("ignore", ".* strata the lists share fewer", RuntimeWarning)
        return _analyse(study, settings)


def _analyse(study: Study, settings: Settings) -> Analysis:
    pooled, lists = study.pooled, len(study.names)
    design = settings.design(lists)
    columns, independent, independent_strata = answers.independent(study.histories, settings)
    calibrated, calibrated_strata = answers.calibrated(study.histories, settings)
    tested = lists > 2 and study.has_patterns
    return Analysis(
        study=study,
        settings=settings,
        design=design,
        pooled=pooled,
        columns=columns,
        calibrated=calibrated,
        independent=independent,
        track_record=answers.track_record(lists, settings.level),
        strata=tuple(map(Stratum, study.strata, calibrated_strata, independent_strata)),
        classical=_classical(pooled) if lists == 2 and study.has_patterns and not study.strata else {},
        chao=om.chao_lower_bound(pooled.frequencies) if tested else None,
        findability=equal_findability(pooled.sizes, pooled.frequencies) if tested else None,
        merged=_merged(study, settings),
        comparison=_comparison(study, settings, calibrated.found),
    )


def _classical(table: Histories) -> dict[str, float]:
    counts = *table.sizes, table.frequencies[1]
    return {"Chapman": om.chapman(*counts).total, "Lincoln-Petersen": om.lincoln_petersen(*counts).total}


def _merged(study: Study, settings: Settings) -> Merged | None:
    if study.matched is None or (table := study.matched.if_merged) == study.histories:
        return None
    columns, independent, _ = answers.independent(table, settings)
    return Merged(answers.calibrated(table, settings)[0], independent, columns["missed"])


def _comparison(study: Study, settings: Settings, found: float) -> Comparison | None:
    # A Schnabel table has no calibrated answer, so the few models that suit it are always shown.
    with_usual = settings.compare or not (settings.models or study.has_patterns)
    if not (with_usual or settings.models):
        return None
    prior, search = settings.own_prior, settings.search
    return compared(study.histories, settings.models, with_usual, prior, search, settings.level)
