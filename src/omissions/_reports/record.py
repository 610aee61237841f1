"""The view of an analysis as plain values, for JSON."""

import math
from collections.abc import Sequence
from typing import Any

from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer
from omissions._reports.strict_json import plain
from omissions._reports.summary import CALIBRATED_COLUMNS, COLUMNS, with_whole_numbers
from omissions._reports.wording import sentence
from omissions._results.note import Note

_REFERENCE_FIELDS = ("file", "line", "identifier", "doi", "pmid", "title", "year")
_YIELD_FIELDS = ("name", "records", "included", "alone", "recall", "precision", "needed_to_read")


def as_record(analysis: Analysis) -> dict[str, Any]:
    study, answers = analysis.study, analysis.answers
    record = _figures(answers, study.found, analysis.adjusted) | _checked(analysis)
    if not study.from_counts:
        record = _counted(analysis) | record | _tests(analysis) | _matching(analysis)
    if study.strata:
        record["strata"] = [
            {"stratum": name} | _figures(own, own[0].found, {}) | _notes(own) for name, own in analysis.strata
        ]
    if analysis.comparison is not None:
        record["models"] = [row.record() for row in analysis.comparison._rows]
    notes = _notes(answers, analysis.data_notes)
    if study.from_counts and answers and not analysis.data_notes:
        # As in the `note` column of a table, which has no capital or full stop.
        notes["note"] = " ".join(_on_bare_keys(answers))
    return dict(plain(record | notes))


def _figures(answers: Sequence[Answer], found: float, adjusted: dict[str, float]) -> dict[str, Any]:
    """The bare keys are those of the model that is not calibrated, and take in no limit or check."""
    bare = answers[-1].columns if answers else dict.fromkeys(COLUMNS, math.nan) | {"found": found}
    own = next((each for each in answers if each.is_calibrated), Answer(found))
    calibrated = dict(zip(CALIBRATED_COLUMNS, (own.missed, own.total, own.low, own.high), strict=True))
    return with_whole_numbers(bare | adjusted | calibrated)


def _notes(answers: Sequence[Answer], on_data: Sequence[str] = ()) -> dict[str, str]:
    calibrated = [note for each in answers if each.is_calibrated for note in each.notes]
    return {
        "calibrated_note": " ".join(calibrated),
        "note": " ".join([*map(sentence, _on_bare_keys(answers)), *on_data]),
    }


def _on_bare_keys(answers: Sequence[Answer]) -> list[Note]:
    """Programs take a `note` to mean that a figure is missing or unsound, so hints on the prior stay out."""
    notes = (note for each in answers if not each.is_calibrated for note in each.notes)
    return [note for note in notes if note.kind not in ("small_overlap", "at_prior_limit")]


def _checked(analysis: Analysis) -> dict[str, Any]:
    bound, main = analysis.bound, analysis.main
    record: dict[str, Any] = {
        "guaranteed_missed": bound and _count(bound.missed),
        "guaranteed_recall": bound and bound.recall,
        "next_step": [
            {
                "recall": each.recall,
                "chance": each.chance,
                "sample": _count(each.sample),
                "recheck": _count(each.recheck),
            }
            for each in analysis.costs
        ],
    }
    if main is not None and main.is_narrowed and not main.is_calibrated:
        figures = {"missed": main.missed, "total": main.total, "total_low": main.low, "total_high": main.high}
        record["checked"] = {key: _count(value) for key, value in figures.items()}
    return record


def _count(value: float) -> int | None:
    return int(value) if math.isfinite(value) else None


def _counted(analysis: Analysis) -> dict[str, Any]:
    study = analysis.study
    records = study.sizes if study.matched is None else [len(file) for file in study.matched.files]
    record: dict[str, Any] = {"lists": study.names, "records": records, "sizes": study.sizes}
    if study.lists == 2 and study.repeats is not None:
        return record | {"n_ab": study.repeats}
    return record | {"frequencies": None if study.patterns is None else study.patterns.frequencies}


def _tests(analysis: Analysis) -> dict[str, Any]:
    more, chao, test = analysis.more_effort, analysis.chao, analysis.findability
    record: dict[str, Any] = {
        "more_effort": more and {"added": more.added, "low": _count(more.low), "high": _count(more.high)}
    }
    if analysis.study.lists == 2:
        return record
    bound = None if chao is None else {"missed": chao.missed, "sd": chao.sd, "total": chao.total}
    return record | {"chao_lower_bound": bound, "findability_p_value": None if test is None else test.p_value}


def _matching(analysis: Analysis) -> dict[str, Any]:
    study, matched = analysis.study, analysis.study.matched
    merged = _figures(analysis.merged or analysis.answers, study.found, {})
    record: dict[str, Any] = {
        "left_out": 0 if matched is None else matched.left_out,
        "near_matches": 0 if matched is None else len(matched.near_matches),
        "missed_if_merged": merged["missed"],
        "calibrated_missed_if_merged": merged["calibrated_missed"],
        "unique": study.unique,
        "columns_left_out": study.columns_left_out,
    }
    if matched is None:
        return record
    return record | {
        "known_misses": [
            {name: getattr(miss, name) for name in _REFERENCE_FIELDS} for miss in matched.known_misses
        ],
        "databases": [{name: getattr(each, name) for name in _YIELD_FIELDS} for each in matched._yields],
        "prisma": matched.prisma,
        "decided": matched.decided,
    }
