"""The views of an analysis, which are the same for every front end, whichever kind of report it is."""

from typing import Any

from omissions._data.screening import Screening
from omissions._reports import layout
from omissions._reports.analysis import analyse
from omissions._reports.document import Picture, Section
from omissions._reports.record import as_record
from omissions._reports.settings import Settings
from omissions._reports.stopping import analysis as progress
from omissions._reports.stopping import sections as progress_sections
from omissions._reports.study import Study


class StudyViews:
    def __init__(self, study: Study, settings: Settings) -> None:
        self.analysis = analyse(study, settings)
        self.settings, self.inputs, self.comparison = settings, study.inputs, self.analysis.comparison

    def for_a_terminal(self) -> list[Section]:
        return layout.for_a_terminal(self.analysis)

    def for_a_page(self, *, near_matches: bool = True) -> list[Section]:
        return layout.for_a_page(self.analysis, near_matches=near_matches)

    def pictures(self) -> list[Picture]:
        return layout.for_a_plot(self.analysis)

    def overlap(self, ax: Any) -> Any:
        return layout.overlap(self.analysis, ax)

    def record(self) -> dict[str, Any]:
        return as_record(self.analysis)


class ScreeningViews:
    comparison = None

    def __init__(self, screening: Screening, settings: Settings) -> None:
        self.analysis = progress.analyse_screening(screening, settings)
        self.settings, self.inputs = settings, screening._inputs

    def for_a_terminal(self) -> list[Section]:
        return progress_sections.for_a_terminal(self.analysis)

    def for_a_page(self, *, near_matches: bool = True) -> list[Section]:
        return progress_sections.for_a_page(self.analysis)

    def pictures(self) -> list[Picture]:
        return [block for each in self.for_a_page() for block in each.blocks if isinstance(block, Picture)]

    def overlap(self, ax: Any) -> Any:
        raise ValueError("a screening in progress is one search, so it has no overlap to draw")

    def record(self) -> dict[str, Any]:
        return progress.as_record(self.analysis)


def views_of(subject: Study | Screening, settings: Settings) -> StudyViews | ScreeningViews:
    return (
        ScreeningViews(subject, settings) if isinstance(subject, Screening) else StudyViews(subject, settings)
    )
