"""Which figure to quote, and what to do next. Every sentence here follows from the figures."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

from omissions._data.frequencies import Frequencies
from omissions._models.extrapolate import held
from omissions._models.track_record import unseen
from omissions._reports import discovery_curve
from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer
from omissions._reports.document import Block, Picture, Section, prose
from omissions._reports.evidence import REALISTIC_DETECTION, drawn
from omissions._reports.next_step import Cost
from omissions._reports.wording import held_percent, percent, series, span, stated_percent, whole
from omissions.checks import Recheck, Sample

# The level at which every track record is measured.
_USUAL_LEVEL = 0.95
# An interval for the total is called wide from this ratio of its ends.
_WIDE = 1.5
# Below this chance of having reached a target, it is better to search on than to check.
_UNLIKELY = 0.05
_UNCALIBRATED = {
    "independent": (
        "Quote the independent figures only if the {sources} were independent by design. They are too low "
        "if some {items} are harder to find than others."
    ),
    "removal": (
        "Quote the median with its interval, and say what it assumes. It is too low if some {items} are "
        "harder to take than others, since the first passes take the easy ones."
    ),
    "chao": (
        "Quote the estimate as a lower bound. The interval is for that bound, and the total may lie far "
        "above it if some {items} are very hard to find."
    ),
}


def which_to_quote(analysis: Analysis) -> Section:
    main, title = analysis.main, "Which figure to quote"
    if main is None:
        return Section(title, prose(_without_an_estimate(analysis)), "advice")
    if not main.is_calibrated:
        text = _UNCALIBRATED[main.name].format(**analysis.terms._asdict())
        untested = (
            "This model is not calibrated: its interval has no allowance for the ways in which real "
            "studies break it."
        )
        return Section(title, prose(text, untested), "advice")
    blocks = prose(_calibrated_or_not(analysis, main), _own_record(analysis)) + prose(
        _why_wide(analysis, main)
    )
    return Section(title, blocks, "advice")


def _without_an_estimate(analysis: Analysis) -> str:
    bound, items = analysis.bound, analysis.terms.items
    if bound is not None and math.isfinite(bound.missed):
        return "Quote the number found, and the guarantee with its condition."
    if analysis.study.is_benchmark:
        return f"Quote the share as that of the known {items}, and not as the recall of the search."
    if analysis.obstacle == "no_overlap":
        return (
            f"Quote only the number found. An estimate needs searches that have some {items} in common, so "
            "search further, make a check, or say what totals are plausible with "
            f"{analysis.options['prior']}."
        )
    needs = f" An estimate needs two searches with some {items} in common."
    return "Quote only the number found." + (needs if analysis.obstacle in ("one_list", "one_search") else "")


def _calibrated_or_not(analysis: Analysis, main: Answer) -> str:
    study, sources, other = analysis.study, analysis.terms.sources, analysis.answers[-1]
    text = "Quote the calibrated figures"
    if study.lacks_final_list:
        text = "If every record in the exports is relevant, quote the calibrated figures"
    elif study.agrees_perfectly:
        text = f"If the {sources} worked apart, quote the calibrated figures"
    if analysis.bound is not None:
        text += ", and the guarantee with its condition"
    if main.is_narrowed or not other.exists or study.repeats == 0:
        return f"{text}."
    text += f", unless the {sources} were independent by design."
    if other.high >= main.high:
        return text
    return (
        f"{text} What is hard for one to find is usually hard for the rest, and then the independent "
        "figures are too low."
    )


def track_record(lists: int, level: float) -> str:
    """At this level if that was measured, and otherwise at the usual one."""
    level = level if unseen("calibrated", lists, level) is not None else _USUAL_LEVEL
    own, other = unseen("calibrated", lists, level), unseen("independent", lists, level)
    assert own is not None
    assert other is not None
    shortfall = ", which is less than it claims" if own.held < level else ""
    return (
        f"The calibrated model was tested on {own.studies} real studies with a known total, to which it was "
        f"never fitted. With {'two lists' if lists == 2 else 'three or more lists'}, its "
        f"{stated_percent(level)} interval held the total in {own.held:.1%} of cases{shortfall}, and its "
        f"upper end was typically {own.width:.1f} times its lower. The independent one held in "
        f"{other.held:.1%}, at {other.width:.1f} times."
    )


def _own_record(analysis: Analysis) -> str:
    settings, evidence = analysis.settings, analysis.evidence
    unlike = {
        "on single tables": bool(analysis.study.strata),
        "under the default design and prior": not settings.prior_is_default
        or set(analysis.design.search) != {"exhaustive"},
        "without pooling": settings.pool,
        "without checks or limits": bool(evidence.checks or evidence.limits),
    }
    ways = [way for way, applies in unlike.items() if applies]
    return track_record(analysis.study.lists, settings.level) + (
        f" That was measured {series(ways)}." if ways else ""
    )


def _why_wide(analysis: Analysis, main: Answer) -> str:
    if main.high < _WIDE * main.low:
        return ""
    more = "A larger check" if drawn(analysis.evidence.checks) else "A check at random"
    return (
        "The calibrated interval is wide because the overlap cannot show how hard the missed "
        f"{analysis.terms.items} are to find. {more} narrows it far more than more of the same searching "
        "does."
    )


def next_step(analysis: Analysis) -> Section:
    """What is settled, then how to check, and last of all the cheapest step."""
    if analysis.study.lacks_final_list and not analysis.evidence.checks:
        step = (
            "Screen the records, and then give the list of included studies with "
            f"{analysis.options['relevant']}."
        )
        return Section("The next step", prose(step, style="step"), "next")
    costs = [cost for cost in analysis.costs if cost.state == "open"]
    blocks = prose(_out_of_reach(analysis), _reached(analysis), _unlikely(costs))
    if any(math.isfinite(cost.recheck) for cost in costs):
        blocks += _by_recheck(analysis, costs)
    elif any(math.isfinite(cost.sample) for cost in costs):
        blocks += _by_sample(analysis, costs)
    elif costs:
        blocks += prose(f"With so few found, no random sample could show a recall of {_targets(costs)}.")
    return Section("The next step", blocks, "next")


def _targets(costs: Iterable[Cost]) -> str:
    targets = [stated_percent(cost.recall) for cost in costs]
    return series(targets, "or") if targets else ""


def _out_of_reach(analysis: Analysis) -> str:
    found, known = analysis.study.found, analysis.evidence.known
    if not (lost := _targets(cost for cost in analysis.costs if cost.state == "lost")):
        return ""
    return (
        f"No check can show a recall of {lost}: with {whole(known)} known to have been missed, it is at most "
        f"{percent(found / (found + known))}."
    )


def _unlikely(costs: Sequence[Cost]) -> str:
    if not (targets := _targets(cost for cost in costs if cost.chance < _UNLIKELY)):
        return ""
    return (
        f"A check will probably fail to show a recall of {targets}, so search further first if you need it."
    )


def _reached(analysis: Analysis) -> str:
    if (cost := next((each for each in analysis.costs if each.state in ("certain", "shown")), None)) is None:
        return ""
    target = stated_percent(cost.recall)
    if cost.state == "certain":
        return (
            f"A recall of {target} needs no more checking: it holds even if every remaining record is "
            "relevant."
        )
    text = f"The check has shown a recall of {target}, on its condition."
    if not cost.realistic:
        return text
    return (
        f"{text} That condition is safe only if nobody had read the records, or the recheck was stricter "
        "than the screening, as when full texts are read."
    )


def _by_sample(analysis: Analysis, costs: Sequence[Cost]) -> list[Block]:
    terms, (first, *others) = analysis.terms, [cost for cost in costs if math.isfinite(cost.sample)]
    beyond = _targets(cost for cost in costs if math.isinf(cost.sample))
    more = "more" if any(isinstance(check, Sample) for check in analysis.evidence.checks) else ""
    return prose(
        f"A random sample must be random by design, as when {terms.items} are planted blind or a random "
        f"part of the field is searched in full. {terms.items.capitalize()} that you already knew of will "
        "not do, since they are easier to find than the rest. Give the result with "
        f"{analysis.options['random_sample']}.",
        f"If every missed {terms.item} must be among records that were rejected or never read, you can "
        f"recheck those instead, with {analysis.options['recheck']}."
        if analysis.evidence.rest is None and analysis.study.from_counts
        else "",
    ) + prose(
        f"With so few found, no sample could show {beyond} recall." if beyond else "",
        f"To show {stated_percent(first.recall)} recall, draw {terms.number(first.sample, more)} at random, "
        "and find that none was missed.",
        _beside([(cost.recall, cost.sample) for cost in others]),
        style="step",
    )


def _by_recheck(analysis: Analysis, costs: Sequence[Cost]) -> list[Block]:
    settings, evidence = analysis.settings, analysis.evidence
    first, *others = [cost for cost in costs if math.isfinite(cost.recheck)]
    more = " more" if any(isinstance(check, Recheck) for check in evidence.checks) else ""
    records = f"{whole(evidence.rest)} {'rejected' if analysis.study.screening else 'remaining'} records"
    if settings.sheet is not None:
        how = (
            f"Judge the records in {settings.sheet.name} from the top, and check the answer as often as you "
            "like. Keep that sheet: to draw another after looking would void the guarantee."
        )
    elif analysis.study.screening:
        how = f"To get the records in random order, use {analysis.options['sheet']}."
        if first.recheck < first.sheet < math.inf:
            how += (
                " You may look at that sheet's result as you go, and for that it takes "
                f"{whole(first.sheet)} records, not {whole(first.recheck)}."
            )
    else:
        how = f"Draw the records at random, and give the result with {analysis.options['recheck']}."
    beyond = _targets(cost for cost in costs if math.isinf(cost.recheck))
    return prose(how, _on_detection(analysis, first)) + prose(
        f"No recheck like this could show {beyond} recall." if beyond else "",
        f"To show {stated_percent(first.recall)} recall, recheck {whole(first.recheck)}{more} of the "
        f"{records}, and find nothing new.",
        _beside([(cost.recall, cost.recheck) for cost in others]),
        style="step",
    )


def _on_detection(analysis: Analysis, cost: Cost) -> str:
    if cost.realistic <= cost.recheck:
        return ""
    would = (
        f"need {whole(cost.realistic)}"
        if math.isfinite(cost.realistic)
        else "not get there by reading them all"
    )
    return (
        "Make the recheck stricter than the screening, for example by reading full texts. A rechecker who "
        f"recognises the usual {stated_percent(REALISTIC_DETECTION)} of what others missed would {would}; "
        f"you can state that share with {analysis.options['detection']}."
    )


def _beside(costs: Sequence[tuple[float, float]]) -> str:
    if not costs:
        return ""
    (recall, size), *others = costs
    rest = "".join(f", and for {stated_percent(each)} it takes {whole(n)}" for each, n in others)
    return f"For {stated_percent(recall)} it takes {whole(size)}{rest}."


def more_effort(analysis: Analysis) -> Section:
    study, terms, level, more = analysis.study, analysis.terms, analysis.settings.level, analysis.more_effort
    title = "What more searching would find"
    if more is None:
        return Section(title, [], "more-effort")
    effort = f"One more {terms.source} of the same kind"
    record = (
        f"In real studies, a 95% interval of this kind held in {held_percent(held(study.lists))} of cases."
    )
    if isinstance(study.data, Frequencies):
        effort, record = "One more occasion" if study.data.occasions else "As many sightings again", ""
    adds = f"add about {terms.number(round(more.added))}" if round(more.added) else "probably add none"
    text = f"{effort} would {adds} ({stated_percent(level)} interval {span(more.low, more.high)})."
    caption = f"The number of different {terms.items} found, against the effort."
    picture = Picture(
        caption, discovery_curve.HEIGHT, partial(discovery_curve.plot_curve, more.curve, level=level)
    )
    return Section(title, [*prose(text, record), picture], "more-effort")
