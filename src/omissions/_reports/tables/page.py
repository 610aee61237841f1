"""The report on a table of counts. It always gives both answers, whatever columns the table was given."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from omissions._models.prior_spellings import prior_wording
from omissions._reports import advice, bibliography
from omissions._reports.answers import Answer, Stratum
from omissions._reports.document import Block, Lines, Paragraph, Section, Table, prose
from omissions._reports.method_sections import design_wording, how_to_reproduce, of_a_total
from omissions._reports.model_sections import strata_picture
from omissions._reports.settings import Settings
from omissions._reports.study import input_of
from omissions._reports.summary import summarise
from omissions._reports.tables.estimates import ROWS_ON_A_PAGE, Estimates
from omissions._reports.tables.rows import row_labels
from omissions._reports.wording import amount, counted, sentence, span, stated_percent, whole
from omissions._version import __version__


def sections(estimates: Estimates) -> list[Section]:
    """Call this once all the rows have passed, while their source is still open."""
    source = estimates.table.source
    settings = replace(estimates.settings, dependence=estimates.settings.dependence or "calibrated")
    design = settings.design(2)
    wording = design_wording(design, ["search A", "search B"])
    labels = row_labels(estimates.table, estimates.first)
    rows, total = _rows(estimates, labels, settings), None
    notes: list[str] = []
    if estimates.summed:
        values, notes = estimates.total(settings)
        total = _stratum("All together", values)
    # What undermines the figures stands beside them.
    grave = list(dict.fromkeys([*(estimates.pooled.notes if estimates.pooled and rows else ()), *notes]))
    others = [told for told in source.notices if not any(note in told for note in grave)]
    lead, *table = _answer(estimates.rows, rows, total, settings)
    if estimates.pooled is not None:
        pictures = estimates.pooled.pictures(labels)
    else:
        drawn = [stratum for stratum, _ in rows if math.isfinite(stratum.answers[0].found)]
        pictures = strata_picture(drawn, settings.level, "row") if settings.dependence == "calibrated" else []
    prior = None if settings.pool else design.prior
    return [
        Section(
            "The answer", [lead, *[Paragraph(text, "warning") for text in grave], *table, *pictures], "answer"
        ),
        Section("Warnings", [Paragraph(text, "warning") for text in others], "notes"),
        _advice(settings),
        _methods(settings, wording, prior_wording(design.prior), total is not None),
        how_to_reproduce(settings, "" if settings.pool else wording, prior, [input_of(source)]),
    ]


def _rows(estimates: Estimates, labels: list[str], settings: Settings) -> list[tuple[Stratum, str]]:
    """The first rows, each with its note."""
    if not estimates.rows:
        return []
    n_a, n_b, n_ab = np.concatenate([each.counts for each in estimates.first], axis=1)[:, :ROWS_ON_A_PAGE]
    if estimates.pooled is None:
        summary = summarise((n_a, n_b, n_ab), settings, invalid="nan")
    else:
        summary = estimates.pooled.summary(slice(len(n_a)))
    results = map(summary.row, range(len(n_a)))
    return [(_stratum(label, row), note) for label, (row, note) in zip(labels, results, strict=False)]


def _stratum(name: str, row: Mapping[str, float]) -> Stratum:
    answers = (
        Answer(row["found"], model, row[f"{x}missed"], row[f"{x}total_low"], row[f"{x}total_high"])
        for model, x in (("calibrated", "calibrated_"), ("independent", ""))
    )
    return Stratum(name, tuple(answers))


def _answer(
    count: int, rows: list[tuple[Stratum, str]], total: Stratum | None, settings: Settings
) -> list[Block]:
    interval = f"{stated_percent(settings.level)} interval"
    how = "has learnt from the others" if settings.pool else "was estimated on its own"
    lead = f"The table has {counted(count, 'row')}, and each {how}."
    if total is not None and (both := total.answers[0]).exists:
        lead = (
            f"Over all the rows, the searches found {counted(both.found, 'item')}, and missed about "
            f"{whole(both.missed)} more ({interval} {span(*both.missed_interval)})."
        )
    notes = list(dict.fromkeys(note for _, note in rows if note))
    cells = [
        (
            name,
            _figure(one.found),
            *(_figure(one.total), span(one.low, one.high)),
            *(amount(other.total) if other.exists else "none", span(other.low, other.high)),
            *[str(notes.index(note) + 1) if note else ""] * bool(notes),
        )
        for (name, (one, other)), note in [*rows, *([] if total is None else [(total, "")])]
    ]
    headings = ["Row", "Found", f"{_name(settings).capitalize()} total", interval, "Total if independent"]
    headings += [interval, *["Note"] * bool(notes)]
    blocks: list[Block] = [Paragraph(lead, "lead"), Table(headings, "l".ljust(len(headings), "r"), cells)]
    blocks += prose(
        f"The {_name(settings)} totals are medians, and the independent ones are means.",
        "The last row is estimated from all the rows together, and is not their sum." * (total is not None),
        f"These are the first {len(rows):,} of {count:,} rows." * (count > len(rows)),
        style="aside",
    )
    for number, note in enumerate(notes, 1):
        blocks += prose(f"Note {number}: {sentence(note)}", style="aside")
    return blocks


def _figure(value: float) -> str:
    return "none" if math.isnan(value) else whole(value)


def _name(settings: Settings) -> str:
    return "calibrated" if settings.dependence == "calibrated" else "dependent"


def _advice(settings: Settings) -> Section:
    blocks = prose(
        f"Quote the {_name(settings)} figures, unless the searches were independent by design, as when one "
        "is a random sample. What is hard for one to find is usually hard for the other, and then the "
        "independent figures are too low.",
        advice.track_record(2, settings.level),
    )
    return Section("Which figure to quote", blocks, "advice")


def _methods(settings: Settings, design: str, prior: str, summed: bool) -> Section:
    dependence = (
        "the software's calibrated model, which takes that dependence, and the doubt about it, from "
        "published studies whose total is known"
        if settings.dependence == "calibrated"
        else f"a prior on the odds ratio between the searches, {prior_wording(settings.dependence)}"
    )
    if settings.pool:
        models = (
            "We took the rows for strata, whose sizes and chances of being found come from one normal "
            "distribution on the log and logit scales, and learnt that from them all (Aitchison and Ho "
            f"1989). Our main estimate adds to this {dependence}. We also give the estimate that assumes "
            "independent searches."
        )
    else:
        models = (
            f"Our main estimate therefore comes from {dependence}. We also used the Bayesian model of "
            "Webster and Kemp (2013), assuming that the searches are independent, that all items are "
            f"equally easy to find, and that {design}. The prior on each total is {prior}."
        )
    text = (
        "For each row we estimated the total by capture-recapture, from the overlap between two searches, "
        f"with the software omissions {__version__}. Searches tend to miss the same items, and their overlap "
        f"cannot show how far (Link 2003). {models} Intervals are equal-tailed credible intervals."
    )
    if summed and not settings.pool:
        text += f" The rows were taken for strata. {of_a_total(settings)}"
    return Section(
        "Methods, to paste into a paper", [Paragraph(text), Lines(bibliography.cited_in(text))], "methods"
    )
