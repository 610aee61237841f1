"""Which figure to quote, and what more searching would find. Every sentence here follows from the figures."""

import math
from functools import partial

from omissions._data.frequencies import Frequencies
from omissions._models.extrapolate import held
from omissions._models.track_record import unseen
from omissions._reports import discovery_curve
from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer
from omissions._reports.document import Picture, Section, prose
from omissions._reports.evidence import drawn
from omissions._reports.wording import held_percent, series, span, stated_percent

# The level at which every track record is measured.
_USUAL_LEVEL = 0.95
# An interval for the total is called wide from this ratio of its ends.
_WIDE = 1.5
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
        if analysis.study.lacks_final_list:
            return (
                "Quote the guaranteed recall with its condition. The counts include any irrelevant records."
            )
        return "Quote the number found, and the guarantee with its condition."
    if analysis.study.is_benchmark:
        return f"Quote the share as that of the known {items}, and not as the recall of the search."
    lacking = {
        "no_overlap": f"searches that have some {items} in common",
        "no_depletion": "catches that fall",
    }
    if analysis.obstacle in lacking:
        return (
            f"Quote only the number found. An estimate needs {lacking[analysis.obstacle]}, so search "
            f"further, make a check, or say what totals are plausible with {analysis.options['prior']}."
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
