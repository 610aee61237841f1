"""The tables of models and of strata."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from omissions._models.huggins import Huggins
from omissions._models.model import Offers
from omissions._reports import forest, pooling_plot
from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer, Stratum
from omissions._reports.document import Block, Picture, Section, Table, prose
from omissions._reports.wording import counted, held_percent, span, stated_percent, times, whole
from omissions._results.comparison import Comparison, Row


def models(comparison: Comparison | None) -> Section:
    if comparison is None:
        return Section("Other models", [], "models")
    rows, level = comparison._rows, stated_percent(comparison.level)
    notes = list(dict.fromkeys(note for row in rows for note in row.notes))
    columns = {
        "Model": [row.title for row in rows],
        "Missed": [_estimate(row.missed) for row in rows],
        "Total": [_estimate(row.total) for row in rows],
        f"{level} interval": [span(row.total_low, row.total_high) for row in rows],
        "Held": [held_percent(row.held) for row in rows],
        "Width": [times(row.width) for row in rows],
        "AIC": [f"{row.aic:.1f}" if math.isfinite(row.aic) else "" for row in rows],
        "Notes": [",".join(str(n) for n, note in enumerate(notes, 1) if note in row.notes) for row in rows],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    align = "".join("l" if heading in ("Model", "Notes") else "r" for heading in columns)
    blocks: list[Block] = [Table(list(columns), align, list(zip(*columns.values(), strict=True)))]
    blocks += prose(
        "Each interval is for the total.",
        "The standard models are not calibrated: each takes its own assumptions to be true."
        if any(Offers.CALIBRATION not in row.model._offers for row in rows)
        else "",
        "The Bayesian models give medians here." if any(map(_is_bayesian, rows)) else "",
        "Held is how often that model's interval held the total in real studies where it was known, and "
        "Width is how many times its upper end typically was its lower. A wide interval holds easily, so "
        "read them together. They are blank if they were not measured."
        if "Held" in columns
        else "",
        _about_aic(rows) if "AIC" in columns else "",
        style="aside",
    )
    for number, note in enumerate(notes, 1):
        blocks += prose(f"Note {number}: {note}", style="aside")
    return Section("The models compared", [*blocks, models_picture(comparison)], "models")


def models_picture(comparison: Comparison) -> Picture:
    caption = f"Each model's estimate of the total, with its {stated_percent(comparison.level)} interval."
    return Picture(caption, forest.height(len(comparison)), partial(forest.plot_forest, comparison))


def strata(analysis: Analysis) -> Section:
    if not (strata := analysis.strata):
        return Section("The strata", [], "strata")
    level, answers = analysis.settings.level, analysis.answers
    rows = [
        (name, whole(own[0].found), *(cell for answer in own for cell in _total(answer)))
        for name, own in [*strata, ("All together", answers)]
    ]
    headings = [
        text for each in answers for text in (each.name.capitalize(), f"{stated_percent(level)} interval")
    ]
    table = Table(("Stratum", "Found", *headings), "lr" + "r" * len(headings), rows)
    about = prose(
        f"These are the totals of {counted(len(strata), 'stratum', 'strata')}.",
        "Each is a median, so they need not add up to the last row." if answers[0].is_median else "",
        "Each has learnt from the others." if analysis.settings.pool else "",
        "Only the last row takes in the checks." if any(each.is_narrowed for each in answers) else "",
        style="aside",
    )
    pictures, pooled = strata_picture(strata, level), answers[0].fit
    if analysis.alone is not None and pooled is not None and pooled._strata is not None:
        pictures = pooling_plot.pooling_picture(
            analysis.study.strata, analysis.alone, pooled._strata[0], level
        )
    return Section("The strata", [table, *about, *pictures], "strata")


def strata_picture(strata: Sequence[Stratum], level: float, each: str = "stratum") -> list[Picture]:
    if not 0 < len(strata) <= forest.MOST_STRATA:
        return []
    caption = f"The total of each {each}, with its {stated_percent(level)} intervals."
    return [Picture(caption, forest.strata_height(len(strata)), partial(forest.plot_strata, strata))]


def _is_bayesian(row: Row) -> bool:
    return row.fit is not None and row.fit.posterior is not None


def _is_conditional(model: Any) -> bool:
    """Whether its likelihood is that of each item found, and not that of the table."""
    return isinstance(model, Huggins) or (Offers.COVARIATES in model._offers and bool(model.covariates))


def _estimate(value: float) -> str:
    return "none" if math.isnan(value) else whole(value)


def _total(answer: Answer) -> tuple[str, str]:
    return _estimate(answer.total), span(answer.low, answer.high)


def _about_aic(rows: tuple[Row, ...]) -> str:
    text = "A lower AIC is a closer fit to the items found, which does not show that the total is right."
    kinds = {_is_conditional(row.model) for row in rows if math.isfinite(row.aic)}
    return (
        f"{text} Those of Huggins models, and of any with covariates, are on a scale of their own."
        if len(kinds) > 1
        else text
    )
