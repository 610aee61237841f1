"""The view of an analysis as plain values, for JSON."""

from typing import Any

from omissions._reports.analysis import Analysis, Stratum
from omissions._reports.answers import Answer
from omissions._reports.doubts import doubts_of
from omissions._reports.strict_json import plain
from omissions._reports.summary import CALIBRATED_COLUMNS, with_whole_numbers
from omissions._reports.wording import sentence

_REFERENCE_FIELDS = ("file", "line", "identifier", "doi", "pmid", "title", "year")


def as_record(analysis: Analysis, doubts: Any = None) -> dict[str, Any]:
    doubts = doubts_of(analysis)
    figures: dict[str, Any] = with_whole_numbers(analysis.columns | _calibrated(analysis.calibrated))
    own = analysis.independent.notes
    if analysis.study.from_counts:
        record, note = figures, " ".join(own)
    else:
        record = _counted(analysis) | figures | _checks(analysis) | _matching(analysis)
        note = " ".join([*(text if text.endswith(".") else f"{text}." for text in own), *doubts.data])
    if analysis.strata:
        record["strata"] = list(map(_stratum, analysis.strata))
    if analysis.comparison is not None:
        record["models"] = [row.record() for row in analysis.comparison._rows]
    return dict(plain(record | {"calibrated_note": " ".join(doubts.calibrated), "note": note}))


def _calibrated(answer: Answer) -> dict[str, float]:
    return dict(zip(CALIBRATED_COLUMNS, (answer.missed, answer.total, answer.low, answer.high), strict=True))


def _counted(analysis: Analysis) -> dict[str, Any]:
    study, table = analysis.study, analysis.pooled
    records = table.sizes if study.matched is None else [len(file) for file in study.matched.files]
    record: dict[str, Any] = {"lists": study.names, "records": records, "sizes": table.sizes}
    if analysis.lists == 2:
        return record | {"n_ab": analysis.n_ab}
    return record | {"frequencies": table.frequencies if study.has_patterns else None}


def _checks(analysis: Analysis) -> dict[str, Any]:
    if analysis.lists == 2:
        return {}
    chao, test = analysis.chao, analysis.findability
    bound = None if chao is None else {"missed": chao.missed, "sd": chao.sd, "total": chao.total}
    return {"chao_lower_bound": bound, "findability_p_value": None if test is None else test.p_value}


def _matching(analysis: Analysis) -> dict[str, Any]:
    matched, merged = analysis.study.matched, analysis.merged
    record: dict[str, Any] = {
        "left_out": 0 if matched is None else matched.left_out,
        "near_matches": 0 if matched is None else len(matched.near_matches),
        "missed_if_merged": analysis.columns["missed"] if merged is None else merged.mean_missed,
        "calibrated_missed_if_merged": with_whole_numbers(_calibrated((merged or analysis).calibrated))[
            "calibrated_missed"
        ],
        "unique": analysis.study.unique,
    }
    if matched is None:
        return record
    misses = [{name: getattr(miss, name) for name in _REFERENCE_FIELDS} for miss in matched.known_misses]
    return record | {"known_misses": misses, "prisma": matched.prisma, "decided": matched.decided}


def _stratum(stratum: Stratum) -> dict[str, Any]:
    figures = with_whole_numbers(stratum.independent.columns() | _calibrated(stratum.calibrated))
    notes = " ".join(stratum.calibrated.notes), " ".join(map(sentence, stratum.independent.notes))
    return {"stratum": stratum.name, **figures, "calibrated_note": notes[0], "note": notes[1]}
