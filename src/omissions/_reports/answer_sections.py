"""The answer in words: the estimate, the guarantee with its condition, and the warnings."""

import math
from functools import partial
from typing import Any, NamedTuple

from omissions._reports import answer_plot
from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer
from omissions._reports.document import Block, Panel, Panels, Paragraph, Picture, Section, prose
from omissions._reports.evidence import REALISTIC_DETECTION, Bound, turned_up
from omissions._reports.notes import UNDERMINING
from omissions._reports.terms import Terms
from omissions._reports.wording import (
    amount,
    chance,
    counted,
    estimated,
    percent,
    percent_at_least,
    sentence,
    series,
    span,
    stated_percent,
    whole,
)
from omissions.checks import Recheck, Sample


class _Wording(NamedTuple):
    """The title of an answer's panel, and how a headline brings in its figure."""

    title: str
    condition: str = ""
    about: str = "about"
    remark: str = ""


_WORDINGS = {
    "calibrated": _Wording("Calibrated, allowing that {sources} tend to miss the same {items}"),
    "independent": _Wording("If the {sources} are independent", "they are independent"),
    "removal": _Wording(
        "If every pass works equally well (not calibrated)",
        "every pass has the same chance of taking each {item} that is left",
    ),
    "chao": _Wording(
        "Chao's lower bound (not calibrated)",
        about="at least about",
        remark="The total may be higher, and so the recall lower.",
    ),
}
_OBSTACLES = {
    "nothing_found": "With nothing to compare, they cannot tell how many were missed.",
    "one_list": "Only one of them found anything, so they cannot tell how many were missed.",
    "no_overlap": "No {item} was found twice, so they cannot tell how many were missed.",
    "no_depletion": "The catches do not fall, so they cannot tell how many were missed.",
    "one_search": "One {source} alone cannot tell how many were missed.",
    "": "These data give no estimate of how many were missed.",
}


def answer(analysis: Analysis) -> Section:
    blocks: list[Block] = [Paragraph(headline(analysis), "lead")]
    blocks += [Paragraph(text, "warning") for text in _warnings(analysis, undermining=True)]
    blocks += prose(guaranteed(analysis), if_realistic(analysis))
    blocks += prose(_before(analysis), *limits_applied(analysis))
    if analysis.answers:
        blocks.append(Panels([_panel(analysis, each) for each in analysis.answers]))
    if analysis.main is not None:
        recall = f"Recall is the share of all {analysis.terms.items} that was found."
        blocks += prose(recall, _target(analysis), _upper_limits(analysis))
    return Section("The answer", [*blocks, *prose(_at_odds_ratio(analysis)), *pictures(analysis)], "answer")


def warnings(analysis: Analysis) -> Section:
    texts = _warnings(analysis, undermining=False)
    return Section("Warnings", [Paragraph(text, "warning") for text in texts], "notes")


def _warnings(analysis: Analysis, undermining: bool) -> list[str]:
    texts = {note: str(note) for note in analysis.data_notes}
    for place, each in enumerate(analysis.answers):
        for note in each.notes:
            is_named = not place or each.name in note
            text = note if is_named else f"For the {each.name} model: {note[0].lower()}{note[1:]}"
            texts.setdefault(note, sentence(text))
    return [text for note, text in texts.items() if (note.kind in UNDERMINING) == undermining]


def headline(analysis: Analysis) -> str:
    """The answer in a sentence."""
    study, terms, main = analysis.study, analysis.terms, analysis.main
    found = f"The {terms.source if study.data is None else terms.sources} found"
    if study.is_benchmark:
        known = study.found + analysis.evidence.least
        return (
            f"{found} {whole(study.found)} of the {terms.number(known, 'known')} "
            f"({percent(study.found / known)})."
        )
    found = f"{found} {terms.number(study.found)}"
    if main is None and (bound := analysis.bound) is not None and math.isfinite(bound.missed):
        confidence = stated_percent(analysis.settings.level)
        return (
            f"{found}, and missed {_no_more(bound.missed)} ({confidence} confidence), "
            f"{_resting_on(analysis)}."
        )
    if main is None:
        return f"{found}. {_worded(_OBSTACLES[analysis.obstacle], terms)}"
    wording = _WORDINGS[main.name]
    missed = (
        f"missed {wording.about} {whole(main.missed)} more" if round(main.missed) else "probably missed none"
    )
    missed += f" ({stated_percent(analysis.settings.level)} interval {span(*main.missed_interval)})"
    missed += f", {_resting_on(analysis)}" if main.before else ""
    if study.agrees_perfectly:
        return f"{found}, and agree on every one. If they worked apart, they {missed}."
    if wording.condition:
        return f"{found}. If {_worded(wording.condition, terms)}, they {missed}."
    return f"{found}, and {missed}."


def _resting_on(analysis: Analysis) -> str:
    """A headline must not hide that a recheck was taken to be faultless."""
    if any(isinstance(each, Recheck) and each.detection == 1 for each in analysis.evidence.checks):
        return "if the recheck overlooked nothing"
    return f"given {_given(analysis)}"


def _worded(text: str, terms: Terms) -> str:
    return text.format(item=terms.item, items=terms.items, source=terms.source, sources=terms.sources)


def _no_more(missed: float) -> str:
    return f"at most {whole(missed)}" if missed else "none"


def _given(analysis: Analysis) -> str:
    # The limit that a sheet sets is its finds below a row that is not judged.
    limits = "your limits" if analysis.settings.sheet is None else "the recheck"
    names = {Sample: "the random sample", Recheck: "the recheck"}
    return series(dict.fromkeys(names.get(type(each), limits) for each in analysis.evidence.checks))


def guaranteed(analysis: Analysis) -> str:
    if (bound := analysis.bound) is None:
        return ""
    study, item, also = analysis.study, analysis.terms.item, ""
    if study.is_benchmark:
        also = f", and that the list has every {item} that was found"
    if isinstance(bound.check, Recheck) and not study.screening:
        also += f", and that every missed {item} is among the {counted(bound.check.rest, 'remaining record')}"
    return guarantee_wording(bound, analysis.settings.level, analysis.terms, also)


def guarantee_wording(bound: Bound, level: float, terms: Terms, also: str = "") -> str:
    """The guarantee and its condition, which `also` goes on with."""
    name = "recheck" if isinstance(bound.check, Recheck) else "sample"
    if math.isinf(bound.missed):
        return f"The {name} by itself sets no limit on the number missed."
    planned = "" if bound.is_sequential else "its size was fixed beforehand, "
    text = (
        f"The {name} by itself guarantees, with {stated_percent(level)} confidence, "
        f"{_bounded(bound)}, provided that {planned}{_condition(bound.check, terms)}{also}."
    )
    if not bound.recall_after > bound.recall:
        return text
    finds = whole(turned_up(bound.check))
    return f"{text} Adding the {finds} that it turned up makes that {_recall_from(bound.recall_after)}."


def _recall_from(share: float) -> str:
    return f"a recall of {'at least ' if share < 1 else ''}{percent_at_least(share)}"


def _bounded(bound: Bound) -> str:
    missed = f"{_no_more(bound.missed)} missed"
    return missed if math.isnan(bound.recall) else f"{_recall_from(bound.recall)} ({missed})"


def _condition(check: Any, terms: Terms) -> str:
    if isinstance(check, Sample):
        return f"it was drawn at random, and it is not a list of {terms.items} that were already known"
    share = (
        "every relevant one"
        if check.detection == 1
        else f"{stated_percent(check.detection)} of the relevant ones"
    )
    return f"its records were drawn at random, and the rechecker recognises {share}"


def if_realistic(analysis: Analysis) -> str:
    main, bound = analysis.main, analysis.realistic_bound
    if bound is None:
        return ""
    results = [f"the guarantee would be {_bounded(bound)}"] if math.isfinite(bound.missed) else []
    if main is not None and (other := main.realistic) is not None and other.exists:
        results.insert(
            0, f"the number missed would be about {whole(other.missed)} ({span(*other.missed_interval)})"
        )
    return (
        "Someone who rereads rejected records tends to overlook the same relevant ones, and typically "
        f"recognises only {stated_percent(REALISTIC_DETECTION)} of them. With such a rechecker, "
        f"{', and '.join(results) or 'the recheck would show nothing'}."
    )


def _before(analysis: Analysis) -> str:
    if analysis.main is None or (before := analysis.main.before) is None or not before.exists:
        return ""
    figures = f"{whole(before.missed)} missed ({span(*before.missed_interval)})"
    return f"Without {_given(analysis)}, the estimate would be {figures}."


def limits_applied(analysis: Analysis) -> list[str]:
    """What the answer takes in unasked."""
    main, evidence, terms = analysis.main, analysis.evidence, analysis.terms
    if main is None or not main.is_narrowed:
        return []
    facts = []
    if evidence.least:
        facts.append(
            f"{terms.number(evidence.least, 'included')} {'was' if evidence.least == 1 else 'were'} found "
            f"by no {terms.source}, so at least {whole(evidence.least)} must have been missed"
        )
    if evidence.most is not None:
        matched = analysis.study.matched
        screened = matched._screened if matched is not None and len(matched._rest) == evidence.rest else None
        records = (
            f"{counted(screened, 'record')} were screened"
            if screened
            else f"{whole(evidence.rest)} records remain"
        )
        facts.append(f"only {records}, so at most {whole(evidence.most)} can have been missed")
    return [f"The {main.name} figures take into account that {', and that '.join(facts)}."] if facts else []


def _panel(analysis: Analysis, answer: Answer) -> Panel:
    title = _worded((wording := _WORDINGS[answer.name]).title, analysis.terms)
    title += f", given {_given(analysis)}" if answer.before else ""
    rows = [("Found", whole(answer.found), "")]
    if not answer.exists:
        return Panel(title, rows, "No estimate can be made.")
    interval = f"{stated_percent(analysis.settings.level)} interval"
    # The paper's figures are means as a rule, so the exception is marked.
    is_the_papers = answer.name == "independent"
    mark = " (median)" if is_the_papers and answer.is_median else ""
    sd = f", SD {amount(answer.sd)}" if not answer.is_median and answer.missed >= 1 else ""
    rows += [
        (
            "Missed",
            estimated(answer.missed, answer.is_median) + mark,
            f"{interval} {span(*answer.missed_interval)}{sd}",
        ),
        (
            "Total",
            estimated(answer.total, answer.is_median) + mark,
            f"{interval} {span(answer.low, answer.high)}",
        ),
    ]
    if answer.found:
        ends = f"{percent(answer.recall_low)} to {percent(answer.recall_high)}"
        rows.append(("Recall", percent(answer.recall) + mark, f"{interval} {ends}"))
    ignores = not answer.is_narrowed and any(each.is_narrowed for each in analysis.answers)
    return Panel(title, rows, "These figures rest on the overlap alone." if ignores else wording.remark)


def _target(analysis: Analysis) -> str:
    if not analysis.costs or math.isnan((cost := analysis.costs[0]).chance):
        return ""
    return f"The chance that it has reached {stated_percent(cost.recall)} is {chance(cost.chance)}."


def _upper_limits(analysis: Analysis) -> str:
    main, last = analysis.main, analysis.answers[-1]
    if main is None or not (main.is_calibrated and math.isfinite(main.most_missed)) or analysis.bound:
        return ""

    def at_most(most: float) -> str:
        claim = f"at most {analysis.terms.number(most)} {'was' if most == 1 else 'were'}"
        return f"{claim if most else 'nothing was'} missed"

    level = stated_percent(analysis.settings.level)
    text = (
        f"If you need only an upper limit, there is a calibrated {level} chance that "
        f"{at_most(main.most_missed)}."
    )
    if main.is_narrowed or not last.most_missed < main.most_missed:
        return text
    return (
        f"{text} Only for independent {analysis.terms.sources} could you say that "
        f"{at_most(last.most_missed)}."
    )


def _at_odds_ratio(analysis: Analysis) -> str:
    if not (columns := analysis.adjusted):
        return ""
    opening = f"At an odds ratio of {analysis.settings.odds_ratio:g},"
    if not math.isfinite(columns["adjusted_missed"]):
        return f"{opening} the mean is still infinite."
    return (
        f"{opening} the number missed is {amount(columns['adjusted_missed'])} "
        f"(SD {amount(columns['adjusted_sd'])}) and the total {amount(columns['adjusted_total'])}."
    )


def picture(analysis: Analysis) -> Picture:
    drawn = {}
    for each in analysis.answers:
        if each.before is None:
            drawn[each.label] = each
            continue
        drawn |= {"Before the check": each.before, "After the check": each}
        if each.realistic is not None:
            drawn[f"If the recheck recognises {stated_percent(REALISTIC_DETECTION)}"] = each.realistic
    level = analysis.settings.level
    caption = (
        f"How probable each number missed is. The darker part of each curve is its {stated_percent(level)} "
        "interval, and the curves are drawn to the same height."
    )
    return Picture(caption, answer_plot.height(len(drawn)), partial(answer_plot.plot_answers, drawn, level))


def pictures(analysis: Analysis) -> list[Picture]:
    can_be_drawn = any(each.exists and each.posterior is not None for each in analysis.answers)
    return [picture(analysis)] if can_be_drawn else []
