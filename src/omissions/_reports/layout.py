"""Which parts each view of a report has, and in what order."""

from datetime import date
from typing import Any

from omissions._reports import advice, answer_sections, data_sections, method_sections, model_sections, upset
from omissions._reports.analysis import Analysis
from omissions._reports.document import Picture, Section, prose
from omissions._reports.step_sections import next_step
from omissions._reports.wording import long_date


def titled(title: str) -> Section:
    return Section("", prose(f"{title} ({long_date(date.today())})" if title else ""))


def for_a_terminal(analysis: Analysis) -> list[Section]:
    matched = analysis.study.matched
    return [
        titled(analysis.settings.title),
        data_sections.lists(analysis),
        *([data_sections.prisma(analysis)] if matched is not None and matched.relevant is not None else []),
        answer_sections.answer(analysis),
        answer_sections.warnings(analysis),
        data_sections.known_misses(analysis, brief=True),
        model_sections.strata(analysis),
        model_sections.models(analysis.comparison),
        method_sections.method(analysis),
        advice.which_to_quote(analysis),
        advice.more_effort(analysis),
        next_step(analysis),
    ]


def for_a_page(analysis: Analysis, *, near_matches: bool = True) -> list[Section]:
    """The web page shows the near matches in its own way, to be judged."""
    return [
        answer_sections.answer(analysis),
        answer_sections.warnings(analysis),
        advice.which_to_quote(analysis),
        next_step(analysis),
        model_sections.strata(analysis),
        model_sections.models(analysis.comparison),
        data_sections.lists(analysis),
        data_sections.overlap(analysis),
        advice.more_effort(analysis),
        data_sections.known_misses(analysis),
        *([data_sections.near_matches(analysis)] if near_matches else []),
        data_sections.prisma(analysis),
        method_sections.for_a_paper(analysis),
        method_sections.reproduction(analysis),
    ]


def for_a_plot(analysis: Analysis) -> list[Picture]:
    """The first is the picture of the answer."""
    if not analysis.answers:
        raise ValueError("a single search gives no estimate, so there is nothing to draw")
    sections = [model_sections.strata(analysis), model_sections.models(analysis.comparison)]
    if analysis.comparison is not None:
        sections += [data_sections.overlap(analysis), advice.more_effort(analysis)]
    others = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    # Without a posterior, the forest of models is the better picture of the answer.
    return (answer_sections.pictures(analysis) + others) or [answer_sections.picture(analysis)]


def overlap(analysis: Analysis, ax: Any = None) -> Any:
    if (patterns := analysis.study.patterns) is None:
        raise ValueError("these data do not say which lists found each item, so there is no overlap to draw")
    return upset.plot_upset(patterns, ax)
