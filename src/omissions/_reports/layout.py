"""Which parts each view of a report has, and in what order."""

from dataclasses import replace
from typing import Any

from omissions._reports import answer_sections, data_sections, method_sections, model_sections, upset
from omissions._reports.analysis import Analysis
from omissions._reports.document import Picture, Section
from omissions._reports.doubts import doubts_of


def for_a_terminal(analysis: Analysis, doubts: Any = None) -> list[Section]:
    matched = analysis.study.matched
    return [
        data_sections.lists(analysis),
        *([data_sections.prisma(analysis)] if matched is not None and matched.relevant is not None else []),
        answer_sections.answer(analysis),
        answer_sections.warnings(doubts_of(analysis)),
        data_sections.known_misses(analysis, brief=True),
        model_sections.strata(analysis),
        model_sections.models(analysis.comparison),
        answer_sections.advice(analysis),
        method_sections.method(analysis),
    ]


def for_a_page(analysis: Analysis, doubts: Any = None, *, near_matches: bool = True) -> list[Section]:
    """The web page shows the near matches in its own way, to be judged."""
    parts = {
        "answer": answer_sections.answer(analysis),
        "notes": answer_sections.warnings(doubts_of(analysis)),
        "advice": answer_sections.advice(analysis),
        "strata": model_sections.strata(analysis),
        "models": model_sections.models(analysis.comparison),
        "data": data_sections.lists(analysis),
        "overlap": data_sections.overlap(analysis),
        "known-misses": data_sections.known_misses(analysis),
        "near-matches": data_sections.near_matches(analysis),
        "prisma": data_sections.prisma(analysis),
        "methods": method_sections.for_a_paper(analysis),
        "reproduce": method_sections.reproduction(analysis),
    }
    return [replace(part, key=key) for key, part in parts.items() if near_matches or key != "near-matches"]


def overlap(analysis: Analysis, ax: Any = None) -> Any:
    return upset.plot_upset(analysis.pooled, ax)


def for_a_plot(analysis: Analysis) -> list[Picture]:
    strata = model_sections.strata_picture(analysis.strata, analysis.settings.level)
    pictures = [answer_sections.answer_picture(analysis), *strata]
    if analysis.comparison is not None:
        pictures.append(model_sections.models_picture(analysis.comparison))
        if analysis.study.has_patterns and analysis.pooled.found:
            pictures.append(data_sections.overlap_picture(analysis))
    return pictures
