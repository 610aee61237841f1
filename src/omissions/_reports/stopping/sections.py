"""The report on a screening in progress, in words."""

from functools import partial

from omissions._models.stopping.forecast import FITTED, TRACK_RECORD
from omissions._reports import bibliography
from omissions._reports.answer_sections import guarantee_wording
from omissions._reports.document import Block, Lines, Paragraph, Picture, Section, Table, prose
from omissions._reports.layout import titled
from omissions._reports.method_sections import check_wording, how_checked, how_to_reproduce
from omissions._reports.step_sections import by_recheck
from omissions._reports.stopping import plot
from omissions._reports.stopping.analysis import Progress
from omissions._reports.terms import Terms
from omissions._reports.wording import chance, percent, span, stated_percent, whole
from omissions._version import __version__

_TERMS = Terms("relevant records")
# A smaller p-value is given as under this.
_LEAST_P = 0.001
# A chance as close as this to the rule's threshold is given with decimals.
_CLOSE = 0.01


def for_a_terminal(progress: Progress) -> list[Section]:
    parts = _read, _answer, _finds, _how_far, _next_step
    return [titled(progress.settings.title), *(part(progress) for part in parts)]


def for_a_page(progress: Progress) -> list[Section]:
    settings, inputs = progress.settings, progress.screening._inputs
    inputs += () if settings.sheet is None else settings.sheet.inputs
    return [
        *(part(progress) for part in (_answer, _how_far, _next_step, _read, _finds, _for_a_paper)),
        how_to_reproduce(settings, "", None, inputs, checks=settings.checks),
    ]


def _read(progress: Progress) -> Section:
    rule, screening = progress.rule, progress.screening
    rows = {
        "In all": rule.records,
        "Read": rule.read,
        "Relevant so far": rule.found,
        "Unread": progress.unread,
    }
    table = Table(("Records", "Number"), "lr", [(name, whole(count)) for name, count in rows.items()])
    source = f"{screening.name} was read as {screening.format}." if screening.format else ""
    return Section("The screening", [*prose(source), table], "data")


def _answer(progress: Progress) -> Section:
    rule, settings, target = progress.rule, progress.settings, stated_percent(progress.settings.recall)
    if not progress.unread:
        return Section(
            "The answer", [Paragraph("Yes, you can stop: every record has been read.", "lead")], "answer"
        )
    lead = (
        f"{'Yes, you can stop' if progress.stop else 'No, keep reading'}. "
        f"{_estimate(progress, 'is about' if progress.missed else 'is probably')} "
        f"It would take {whole(progress.breaking)} to put recall under {target}."
    )
    blocks: list[Block] = [Paragraph(lead, "lead"), *(Paragraph(note, "warning") for note in progress.notes)]
    if progress.bound is not None:
        blocks += prose(guarantee_wording(progress.bound, settings.level, _TERMS))
    blocks += prose(*_chance(progress))
    test_stops = rule.p_value < 1 - settings.level
    blocks += prose(
        f"Callaghan and Müller-Hansen's test gives {_p(rule.p_value)}.",
        f"It stops under {1 - settings.level:.3g}, so it",
        "also says" if test_stops == progress.stop else "by itself would say",
        "to stop." if test_stops else "to read on.",
    )
    caption = "The relevant records found as the reading went on, and the forecast if you read to the end."
    blocks.append(Picture(caption, plot.HEIGHT, partial(plot.draw, rule, progress.posterior)))
    return Section("The answer", blocks, "answer")


def _chance(progress: Progress) -> list[str]:
    needed, sentences = 1 - FITTED.caution * (1 - progress.settings.level), []
    for cost in progress.costs[:1]:
        # Rounding must not carry the chance across the rule's threshold.
        is_close = abs(cost.chance - needed) < _CLOSE and cost.chance < 1 - (1 - needed) / 10
        sentences.append(
            f"The chance that you have found {stated_percent(cost.recall)} of the relevant records is "
            f"{percent(cost.chance) if is_close else chance(cost.chance)}."
        )
    if progress.stop and not progress.by_the_rule:
        return [*sentences, f"The rule would wait for {percent(needed)}, so the yes rests on the guarantee."]
    return [
        *sentences,
        f"The rule says yes from {percent(needed)}, which allows for your asking again and again.",
    ]


def _estimate(progress: Progress, verb: str) -> str:
    finds = progress.evidence.known
    counting = f", counting the {whole(finds)} that the check turned up" if finds else ""
    return (
        f"The number of relevant records among the {whole(progress.unread)} that the screening did not reach "
        f"{verb} {whole(progress.missed)} ({stated_percent(progress.settings.level)} interval "
        f"{span(*progress.interval)}){counting}."
    )


def _p(value: float) -> str:
    return f"p < {_LEAST_P}" if value < _LEAST_P else f"p = {value:.3f}"


def _finds(progress: Progress) -> Section:
    finds = () if progress.settings.sheet is None else progress.settings.sheet.finds
    names = Lines([each.title or each.identifier or each.doi or each.pmid for each in finds])
    blocks = [*prose("The recheck turned these up. Add them to your review."), names] if finds else []
    return Section("Found by the recheck", blocks, "known-misses")


def _how_far(progress: Progress) -> Section:
    text = (
        f"On {TRACK_RECORD['screenings']} real screenings, each with its topic left out of the fit, this "
        f"rule reached a target of 95% recall in {TRACK_RECORD['reached']:.0%} of them. That is a track "
        "record and no guarantee: relevant records that the ranking puts at the very end defeat both the "
        "rule and the test."
    )
    return Section("How far to trust it", prose(text if progress.unread else ""), "advice")


def _next_step(progress: Progress) -> Section:
    costs = [each for each in progress.costs if each.state == "open"]
    opening = "For a guarantee, read a random sample of the unread records." if costs else ""
    steps = by_recheck(costs, progress.settings, progress.evidence, progress.options, "unread")
    return Section("The next step", prose(opening) + steps, "next")


def _for_a_paper(progress: Progress) -> Section:
    rule, settings, bound = progress.rule, progress.settings, progress.bound
    sentences = [
        f"We screened {whole(rule.read)} of {whole(rule.records)} records in an order of predicted "
        f"relevance, and found {whole(rule.found)} to be relevant.",
        f"We judged when to stop with the software omissions {__version__}, whose rule is calibrated on "
        f"completed screenings, for a recall of {stated_percent(settings.recall)} at a level of "
        f"{stated_percent(settings.level)}.",
        f"Its criterion was {'met' if progress.by_the_rule else 'not yet met'}.",
        *(check_wording(check, settings, _TERMS, "left unread") for check in progress.evidence.checks),
        how_checked(bound, "calibrated"),
        _estimate(progress, "was estimated at"),
        "" if bound is None else guarantee_wording(bound, settings.level, _TERMS),
        f"The test of Callaghan and Müller-Hansen (2020) gave {_p(rule.p_value)} against a lower recall.",
    ]
    blocks = [*prose(*sentences), Lines(bibliography.cited_in(" ".join(sentences)))]
    return Section("Methods and results, to paste into a paper", blocks if progress.unread else [], "methods")
