"""The report on a screening in progress, in words."""

import math
from functools import partial

from omissions._models.stopping.forecast import FITTED, TRACK_RECORD
from omissions._reports import bibliography
from omissions._reports.answer_sections import guarantee_wording
from omissions._reports.document import Block, Lines, Paragraph, Picture, Section, Table, prose
from omissions._reports.evidence import drawn, turned_up
from omissions._reports.method_sections import how_to_reproduce
from omissions._reports.stopping import plot
from omissions._reports.stopping.analysis import Progress
from omissions._reports.terms import Terms
from omissions._reports.wording import chance, counted, percent, span, stated_percent, whole
from omissions._version import __version__

_TERMS = Terms("relevant records")
# A smaller p-value is given as under this.
_LEAST_P = 0.001


def for_a_terminal(progress: Progress) -> list[Section]:
    return [_read(progress), _answer(progress), _finds(progress), _how_far(progress), _next_step(progress)]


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
        f"{'Yes, you can stop' if progress.stop else 'No, keep reading'}. {_estimate(progress, 'probably hold')} "
        f"It would take {whole(rule._breaking)} to put recall under {target}."
    )
    blocks: list[Block] = [Paragraph(lead, "lead"), *(Paragraph(note, "warning") for note in progress.notes)]
    if progress.bound is not None:
        blocks += prose(guarantee_wording(progress.bound, settings.level, _TERMS))
    needed = 1 - FITTED.caution * (1 - settings.level)
    blocks += prose(
        f"The chance that you have found {target} of the relevant records is {chance(progress.costs[0].chance)}."
        if progress.costs
        else "",
        f"The rule says yes from {percent(needed)}, which allows for your asking again and again.",
    )
    verdict = "also says" if (rule.p_value < 1 - settings.level) == progress.stop else "by itself would say"
    blocks += prose(
        f"Callaghan and Müller-Hansen's test gives {_p(rule.p_value)}. It stops under {1 - settings.level:.3g}, "
        f"so it {verdict} to {'stop' if rule.p_value < 1 - settings.level else 'read on'}."
    )
    caption = "The relevant records found as the reading went on, and the forecast if you read to the end."
    blocks.append(Picture(caption, plot.HEIGHT, partial(plot.draw, rule, progress.posterior)))
    return Section("The answer", blocks, "answer")


def _estimate(progress: Progress, hold: str) -> str:
    finds = max(map(turned_up, progress.evidence.checks), default=0)
    counting = f", counting the {whole(finds)} that the check turned up" if finds else ""
    low, high = progress.interval
    return (
        f"The {counted(progress.unread, 'record')} that the screening did not reach {hold} "
        f"{span(low, high) if high > low else whole(low)} relevant ones "
        f"({stated_percent(progress.settings.level)} interval, with a median of {whole(progress.missed)})"
        f"{counting}."
    )


def _p(value: float) -> str:
    return f"p < {_LEAST_P}" if value < _LEAST_P else f"p = {value:.3f}"


def _finds(progress: Progress) -> Section:
    finds = () if progress.settings.sheet is None else progress.settings.sheet.finds
    names = Lines([each.title or each.identifier or each.doi or each.pmid for each in finds])
    blocks = [Paragraph("The recheck turned these up. Add them to your review."), names] if finds else []
    return Section("Found by the recheck", blocks, "known-misses")


def _how_far(progress: Progress) -> Section:
    text = (
        f"On {TRACK_RECORD['screenings']} real screenings, each with its topic left out of the fit, stopping "
        f"by this rule reached 95% recall in {TRACK_RECORD['reached']:.0%} of them. That is a track record and "
        "no guarantee: relevant records that the ranking puts at the very end defeat both the rule and the test."
    )
    return Section("How far to trust it", prose(text if progress.unread else ""), "advice")


def _next_step(progress: Progress) -> Section:
    sheet, costs = progress.settings.sheet, [each for each in progress.costs if each.state == "open"]
    costs = [each for each in costs if math.isfinite(each.recheck)]
    if not costs:
        return Section("The next step", [], "next")
    if sheet is not None:
        how = (
            f"Judge the records in {sheet.name} from the top, and run this again, on the same export, as often "
            "as you like. Keep that sheet: to draw another after looking would void the guarantee."
        )
    elif progress.screening._names_the_rest:
        how = (
            f"To get the unread records in random order, use {progress.how_to_recheck}. You may look "
            f"at that sheet's result as you go, and for that it takes {whole(costs[0].sheet)} records."
        )
    else:
        how = f"Draw the records at random, and give the result with {progress.how_to_recheck}."
    more = " more" if drawn(progress.evidence.checks) else ""
    step = (
        f"To guarantee {stated_percent(costs[0].recall)} recall, read {whole(costs[0].recheck)}{more} of the "
        f"{whole(progress.unread)} unread records, drawn at random, and find nothing new."
    )
    others = (f"For {stated_percent(each.recall)} it takes {whole(each.recheck)}." for each in costs[1:])
    return Section("The next step", [*prose(how), *prose(step, *others, style="step")], "next")


def _for_a_paper(progress: Progress) -> Section:
    rule, settings, bound = progress.rule, progress.settings, progress.bound
    sentences = [
        f"We screened {whole(rule.read)} of {whole(rule.records)} records in an order of predicted relevance, "
        f"and found {whole(rule.found)} to be relevant.",
        f"We judged when to stop with the software omissions {__version__}, whose rule is calibrated on "
        f"completed screenings, for a recall of {stated_percent(settings.recall)} at a level of "
        f"{stated_percent(settings.level)}. Its criterion was {'met' if progress.stop else 'not yet met'}.",
        *(
            f"We then read a random sample of {whole(check.size)} records, of which {whole(turned_up(check))} "
            "had been missed."
            for check in drawn(progress.evidence.checks)
        ),
        f"They were drawn in the order given by the seed {settings.sheet.seed}, and the bound below allows for "
        "our looking at the result as we went."
        if settings.sheet is not None and settings.sheet.size
        else "",
        _estimate(progress, "were estimated to hold"),
        "" if bound is None else guarantee_wording(bound, settings.level, _TERMS),
        f"The test of Callaghan and Müller-Hansen (2020) gave {_p(rule.p_value)} against a lower recall.",
    ]
    blocks = [*prose(*sentences), Lines(bibliography.cited_in(" ".join(sentences)))]
    return Section("Methods and results, to paste into a paper", blocks if progress.unread else [], "methods")
