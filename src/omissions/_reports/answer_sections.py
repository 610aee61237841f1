"""The answer in words: both estimates, which to quote, how often each has held, and what narrows them."""

import math
from functools import partial

from omissions._options import option
from omissions._reports.analysis import Analysis
from omissions._reports.answer_plot import HEIGHT, plot_answers
from omissions._reports.answers import Answer
from omissions._reports.document import Block, Panel, Panels, Paragraph, Picture, Section, prose
from omissions._reports.doubts import Doubts
from omissions._reports.wording import amount, counted, held_percent, percent, span, stated_percent, whole

_OBSTACLES = {
    "nothing_found": "With nothing to compare, they cannot tell how many were missed.",
    "one_list": "Only one of them found anything, so they cannot tell how many were missed.",
    "no_overlap": "No item was found twice, so they cannot tell how many were missed.",
}


def headline(analysis: Analysis) -> str:
    """The answer in a sentence."""
    found = f"The {_searches(analysis)} found {counted(analysis.calibrated.found, 'item')}"
    if analysis.obstacle in _OBSTACLES:
        return f"{found}. {_OBSTACLES[analysis.obstacle]}"
    level = analysis.settings.level
    if missed := _missed(analysis.calibrated, level):
        if analysis.obstacle:
            return f"{found}, and agree on every one. If they worked apart, they {missed}."
        return f"{found}, and {missed}."
    if missed := _missed(analysis.independent, level):
        return f"{found}. If they are independent, they {missed}."
    return f"{found}. These data give no estimate of how many were missed."


def _missed(answer: Answer, level: float) -> str:
    if not (answer.exists and math.isfinite(answer.missed)):
        return ""
    claim = f"missed about {whole(answer.missed)} more" if round(answer.missed) else "probably missed none"
    return f"{claim} ({stated_percent(level)} interval {span(*answer.missed_interval)})"


def answer(analysis: Analysis) -> Section:
    level, searches = analysis.settings.level, _searches(analysis)
    panels = [
        _panel(
            f"Calibrated, allowing that {searches} tend to miss the same items", analysis.calibrated, level
        ),
        _panel(f"If the {searches} are independent", analysis.independent, level, with_sd=True),
    ]
    blocks: list[Block] = [Paragraph(headline(analysis), "lead"), Panels(panels)]
    exists = analysis.calibrated.exists or analysis.independent.exists
    recall = "Recall is the share of all items that was found." * bool(exists and analysis.calibrated.found)
    blocks += prose(recall, _limits(analysis), _at_odds_ratio(analysis))
    return Section("The answer", blocks + [answer_picture(analysis)] * exists)


def answer_picture(analysis: Analysis) -> Picture:
    answers = {"Calibrated": analysis.calibrated, "If independent": analysis.independent}
    caption = (
        "How probable each number missed is. The darker part of each curve is its "
        f"{stated_percent(analysis.settings.level)} interval, and the curves are drawn to the same height."
    )
    return Picture(caption, HEIGHT, partial(plot_answers, answers, analysis.settings.level))


def warnings(doubts: Doubts) -> Section:
    own = [note for note in doubts.independent if note not in doubts.calibrated]
    texts = [*doubts.data, *doubts.calibrated, *(f"For the independent model: {_lower(n)}" for n in own)]
    return Section("Warnings", [Paragraph(text, "warning") for text in dict.fromkeys(texts)])


def advice(analysis: Analysis) -> Section:
    blocks: list[Block] = prose(_which_to_quote(analysis), _track_record(analysis))
    if analysis.obstacle in _OBSTACLES:
        blocks = prose(
            "Quote only the number found. An estimate needs searches that have some items in common, so "
            f"search further, or say what totals are plausible {_with_a_prior(analysis)}."
            if analysis.obstacle == "no_overlap"
            else "Quote only the number found. An estimate needs two searches with some items in common."
        )
    elif analysis.calibrated.exists:
        blocks += prose(_narrowing(analysis))
    return Section("Which figure to quote", blocks)


def _searches(analysis: Analysis) -> str:
    matched = analysis.study.matched
    if matched is not None and matched.screening:
        return "reviewers"
    return "searches" if analysis.study.from_counts else "lists"


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _panel(title: str, answer: Answer, level: float, with_sd: bool = False) -> Panel:
    rows = [("Found", whole(answer.found), "")]
    if not answer.exists:
        return Panel(title, rows, "No estimate can be made.")
    interval = f"{stated_percent(level)} interval"
    figure = whole if answer.is_median else amount
    # The paper's figures are means as a rule, so the exception is marked.
    mark = " (median)" if with_sd and answer.is_median else ""
    sd = f", SD {amount(answer.sd)}" if with_sd and not answer.is_median else ""
    rows += [
        ("Missed", figure(answer.missed) + mark, f"{interval} {span(*answer.missed_interval)}{sd}"),
        ("Total", figure(answer.total) + mark, f"{interval} {span(answer.low, answer.high)}"),
    ]
    if answer.found:
        ends = f"{percent(answer.recall_low)} to {percent(answer.recall_high)}"
        rows.append(("Recall", percent(answer.recall) + mark, f"{interval} {ends}"))
    return Panel(title, rows)


def _at_most(most: float) -> str:
    claim = {0.0: "nothing was", 1.0: "at most 1 item was"}.get(most, f"at most {whole(most)} items were")
    return f"{claim} missed"


def _limits(analysis: Analysis) -> str:
    calibrated, independent = analysis.calibrated.most_missed, analysis.independent.most_missed
    if not math.isfinite(calibrated) or analysis.obstacle in _OBSTACLES:
        return ""
    chance = stated_percent(analysis.settings.level)
    text = (
        f"If you need only an upper limit, there is a calibrated {chance} chance that {_at_most(calibrated)}."
    )
    if not independent < calibrated:
        return text
    return f"{text} Only for independent {_searches(analysis)} could you say that {_at_most(independent)}."


def _at_odds_ratio(analysis: Analysis) -> str:
    if "adjusted_missed" not in (columns := analysis.columns):
        return ""
    opening = f"At an odds ratio of {analysis.settings.odds_ratio:g},"
    if not math.isfinite(columns["adjusted_missed"]):
        return f"{opening} the mean is still infinite."
    return (
        f"{opening} the number missed is {amount(columns['adjusted_missed'])} "
        f"(SD {amount(columns['adjusted_sd'])}) and the total {amount(columns['adjusted_total'])}."
    )


def _which_to_quote(analysis: Analysis) -> str:
    searches = _searches(analysis)
    if analysis.calibrated.exists:
        return (
            f"Quote the calibrated figures, unless the {searches} were independent by design, as when one is "
            "a random sample. What is hard for one to find is usually hard for the rest, and then the "
            "independent figures are too low."
        )
    if not analysis.independent.exists:
        return ""
    return (
        f"Quote the independent figures only if the {searches} were independent by design, as when one is a "
        "random sample. They are too low if some items are harder to find than others."
    )


def _track_record(analysis: Analysis) -> str:
    record = analysis.track_record
    shares = {
        name: held_percent(share)
        for name, share, answer in (
            ("calibrated", record.calibrated, analysis.calibrated),
            ("independent", record.independent, analysis.independent),
        )
        if share is not None and answer.exists
    }
    if not shares:
        return ""
    (first, share), *others = shares.items()
    lists = "two lists" if analysis.lists == 2 else "three or more lists"
    usual = analysis.settings.prior_is_default and set(analysis.design.search) == {"exhaustive"}
    return (
        f"In real studies with {lists} and a known total, the {first} {stated_percent(record.level)} "
        f"interval held that total in {share} of cases"
        + "".join(f", and the {name} one in {other}" for name, other in others)
        + ("." if usual else ", under the default design and prior.")
        + " That was measured on single tables, and not on sums of strata." * bool(analysis.strata)
    )


def _narrowing(analysis: Analysis) -> str:
    prior = f"say what totals are plausible {_with_a_prior(analysis)}, " * analysis.settings.prior_is_default
    return (
        "The calibrated interval is wide because the overlap cannot show how hard the missed items are to "
        "find, and more of the same searching narrows it little. To narrow it, add a list of a different "
        f"kind, {prior}or make one search a random sample."
    )


def _with_a_prior(analysis: Analysis) -> str:
    return f"with {option('prior')}"
