"""The next step in words: what is settled, how to check, and last of all the cheapest check."""

import math
from collections.abc import Iterable, Sequence

from omissions._reports.analysis import Analysis
from omissions._reports.document import Block, Section, prose
from omissions._reports.evidence import REALISTIC_DETECTION, Evidence, turned_up
from omissions._reports.next_step import Cost
from omissions._reports.settings import Settings
from omissions._reports.wording import percent, series, stated_percent, whole
from omissions.checks import Recheck, Sample

# Below this chance of having reached a target, it is better to search on than to check.
_UNLIKELY = 0.05


def next_step(analysis: Analysis) -> Section:
    study, evidence, options = analysis.study, analysis.evidence, analysis.options
    if study.lacks_final_list and not evidence.checks:
        step = f"Screen the records, and then give the list of included studies with {options['relevant']}."
        return Section("The next step", prose(step, style="step"), "next")
    costs = [cost for cost in analysis.costs if cost.state == "open"]
    barred = [cost for cost in costs if cost.chance == 0 and analysis.settings.own_prior is not None]
    costs = [cost for cost in costs if cost not in barred]
    by_prior = f"Your prior rules out a recall of {_targets(barred)}." if barred else ""
    blocks = prose(_out_of_reach(analysis), by_prior, _reached(analysis), _unlikely(costs))
    if feasible := [cost for cost in costs if math.isfinite(cost.recheck)]:
        kind, caution = "rejected" if study.screening else "remaining", _on_detection(analysis, feasible[0])
        blocks += by_recheck(costs, analysis.settings, evidence, options, kind, caution)
    elif costs:
        blocks += prose(_no_recheck(costs)) + _by_sample(analysis, costs)
    return Section("The next step", blocks, "next")


def _targets(costs: Iterable[Cost]) -> str:
    targets = [stated_percent(cost.recall) for cost in costs]
    return series(targets, "or") if targets else ""


def _out_of_reach(analysis: Analysis) -> str:
    found, known = analysis.study.found, analysis.evidence.known
    if not (lost := _targets(cost for cost in analysis.costs if cost.state == "lost")):
        return ""
    return (
        f"No check can show a recall of {lost}: with {whole(known)} known to have been missed, "
        f"it is at most {percent(found / (found + known))}."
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
    terms, options = analysis.terms, analysis.options
    begun = next((check for check in analysis.evidence.checks if isinstance(check, Sample)), None)
    beyond = _targets(cost for cost in costs if math.isinf(cost.sample))
    cannot = "No larger sample" if begun else "With so few found, no random sample"
    cannot = f"{cannot} could show {beyond} recall." if beyond else ""
    if not (sizes := [(cost.recall, cost.sample) for cost in costs if math.isfinite(cost.sample)]):
        return prose(cannot)
    (recall, size), *others = sizes
    return prose(
        f"A random sample must be random by design, as when {terms.items} are planted blind or a random "
        f"part of the field is searched in full. {terms.items.capitalize()} that you already knew of will "
        "not do, since they are easier to find than the rest.",
        _how_to_give(begun, options["random_sample"]),
        f"If every missed {terms.item} must be among records that were rejected or never read, you can "
        f"recheck those instead, with {options['recheck']}."
        if analysis.evidence.rest is None and analysis.study.from_counts
        else "",
    ) + prose(
        cannot,
        f"To show {stated_percent(recall)} recall, draw {terms.number(size, 'more' if begun else '')} at "
        "random, and find that none was missed.",
        _beside(others),
        style="step",
    )


def by_recheck(
    costs: Sequence[Cost],
    settings: Settings,
    evidence: Evidence,
    options: dict[str, str],
    kind: str,
    caution: str = "",
) -> list[Block]:
    """For the `costs` that are open. `kind` says what the records are, such as "rejected"."""
    if not (feasible := [cost for cost in costs if math.isfinite(cost.recheck)]):
        return prose(_no_recheck(costs))
    (first, *others), begun = feasible, evidence.recheck
    if settings.sheet is not None:
        how = (
            f"Judge the records in {settings.sheet.name} from the top, with yes or no under 'relevant', and "
            "ask again, with the same files, as often as you like. Keep that sheet: to draw another after "
            "looking would void the guarantee."
        )
    elif options["sheet"] and begun is None:
        how = f"To get the {kind} records in random order, use {options['sheet']}."
        if first.recheck < first.sheet < math.inf:
            how += (
                " You may look at that sheet's result as you go, and for that it takes "
                f"{whole(first.sheet)} records, not {whole(first.recheck)}."
            )
    else:
        how = f"Draw the records at random. {_how_to_give(begun, options['recheck'])}"
    return prose(how, caution) + prose(
        _no_recheck(costs),
        f"To show {stated_percent(first.recall)} recall, recheck {whole(first.recheck)}"
        f"{' more' if begun else ''} of the {whole(evidence.rest)} {kind} records, and find nothing new.",
        _beside([(cost.recall, cost.recheck) for cost in others]),
        style="step",
    )


def _no_recheck(costs: Sequence[Cost]) -> str:
    beyond = _targets(cost for cost in costs if math.isinf(cost.recheck))
    return f"No recheck like this could show {beyond} recall." if beyond else ""


def _how_to_give(begun: Sample | Recheck | None, option: str) -> str:
    if begun is None:
        return f"Give the result with {option}."
    text = f"Add the result to that of the {whole(begun.size)} so far, and give the sums with {option}."
    if not turned_up(begun):
        return text
    return (
        f"{text} The sizes below allow for your going on after a find. Do not stop short of them, and "
        "claim only the target: the guarantee that you then see is for a size that was fixed beforehand."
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
