"""How the figures were reached, in words that can be pasted into a paper, and how to reproduce them."""

import math
from collections.abc import Sequence
from typing import Any

from omissions._data.inputs import Input
from omissions._models.paper.design import Design, Detection, Prior
from omissions._models.prior_spellings import prior_wording
from omissions._reports import answer_sections, bibliography
from omissions._reports.analysis import Analysis
from omissions._reports.answers import Answer
from omissions._reports.document import Lines, Paragraph, Section, Table, prose
from omissions._reports.evidence import Bound
from omissions._reports.settings import Settings
from omissions._reports.terms import Terms
from omissions._reports.wording import amount, counted, percent, series, span, stated_percent, whole
from omissions._version import __version__
from omissions.checks import Limits, Sample

_SEARCHERS = {"exhaustive": "looked for every item", "fixed": "stopped at a number fixed in advance"}
_NUMBERS = dict(enumerate(("one", "two", "three", "four", "five", "six", "seven", "eight", "nine"), 1))
_MOST_NAMED = 12
# For each answer: its model, as the object of "We used", and how a result from it begins.
_MODELS = {
    "calibrated": (
        "a calibrated model. {Sources} tend to miss the same {items}, and their overlap cannot show how "
        "far (Link 2003), so it takes that dependence, and the doubt about it, from published studies "
        "whose total is known",
        "By the calibrated model",
    ),
    "independent": (
        "the Bayesian model of Webster and Kemp (2013), assuming that the {sources} are independent, that "
        "all {items} are equally easy to find, and that {design}",
        "Assuming independence",
    ),
    "removal": (
        "a Bayesian removal model (Carle and Strub 1978), assuming that every pass takes each remaining "
        "{item} with the same chance, which has a flat prior. It is not calibrated on real studies",
        "By the removal model",
    ),
    "chao": (
        "Chao's (1987) lower bound, which rests on the {items} seen once and twice. It is not calibrated "
        "on real studies",
        "By the lower bound",
    ),
}


def method(analysis: Analysis) -> Section:
    """The short account."""
    opening = "Method:" if analysis.study.repeats is None else "Method: capture-recapture, by"
    if not (sentences := _models(analysis, opening, "The independent figures come from")):
        return Section("Method", [], "methods")
    if any(not each.is_median and each.posterior is not None for each in analysis.answers):
        sentences.append(
            "The independent figures are posterior means unless marked, and any others are medians."
        )
    blocks = prose(*sentences, _classical(analysis)) + prose(_chao(analysis), _findability(analysis))
    return Section("Method", blocks, "methods")


def for_a_paper(analysis: Analysis) -> Section:
    study, terms, main = analysis.study, analysis.terms, analysis.main
    rest = "that every reviewer had rejected" if study.screening else "that were rejected or unread"
    rows = () if analysis.comparison is None else analysis.comparison._rows
    own = [answer.name for answer in analysis.answers]
    others = (type(row.model).__name__ for row in rows if row.fit is not None and row.name not in own)
    compared = [
        f"{name} ({source})"
        for name, source in filter(None, map(bibliography.OF_MODEL.get, dict.fromkeys(others)))
    ]
    methods = prose(
        f"{_aim(analysis)}, with the software omissions {__version__}.",
        _matched(analysis),
        _strata(analysis),
        *_models(analysis, "We used", "For comparison we used"),
        *answer_sections.limits_applied(analysis),
        *(check_wording(check, analysis.settings, terms, rest) for check in analysis.evidence.checks),
        how_checked(analysis.bound, main.name if main is not None and main.before else ""),
        f"We also fitted {series(compared)}." if compared else "",
    )
    if analysis.main is None:
        results = [answer_sections.headline(analysis)]
    else:
        results = [f"The {terms.sources} found {terms.number(study.found, 'distinct')}."]
        results += [_result(analysis, answer) for answer in analysis.answers]
    results += [answer_sections.guaranteed(analysis), answer_sections.if_realistic(analysis)]
    if analysis.main is not None:
        results += [_classical(analysis, cite=True), _chao(analysis, cite=True), _findability(analysis)]
    results += [note for note in analysis.data_notes if note.kind in ("known_items", "never_screened")]
    blocks = methods + prose(*results)
    cited = bibliography.cited_in(" ".join(block.text for block in blocks if isinstance(block, Paragraph)))
    return Section(
        "Methods and results, to paste into a paper", [*blocks, *([Lines(cited)] if cited else [])], "methods"
    )


def _aim(analysis: Analysis) -> str:
    study, terms, matched = analysis.study, analysis.terms, analysis.study.matched
    sources = (
        f"{_NUMBERS.get(study.lists, study.lists)} {terms.source if study.lists == 1 else terms.sources}"
    )
    if matched is not None and matched._screened is not None:
        sources += (
            f" who screened {'the same ' if study.lists > 1 else ''}{counted(matched._screened, 'record')}"
        )
    elif (
        not (study.from_counts or study.screening) and study.lists <= _MOST_NAMED and _has_names(study.names)
    ):
        sources += f" ({series(study.labels)})"
    if study.data is None:
        known = terms.number(study.found + analysis.evidence.least, "known")
        return f"We assessed the recall of {sources}{f' against {known}' if study.is_benchmark else ''}"
    aim = f"We estimated the number of {terms.items} missed"
    if study.repeats is not None:
        return f"{aim} by capture-recapture, from the overlap between {sources}"
    return (
        f"{aim} from the fall in the catch over {sources}"
        if study.lists
        else f"{aim} from how often each was seen"
    )


def _has_names(names: Sequence[str]) -> bool:
    """Mere numbers, and the letters that stand in for names, tell a reader nothing."""
    letters = [chr(ord("A") + place) for place in range(len(names))]
    return list(names) != letters and not all(name.isdecimal() for name in names)


def _models(analysis: Analysis, first: str, second: str) -> list[str]:
    terms, settings = analysis.terms, analysis.settings
    words = {"Sources": terms.sources.capitalize(), "item": terms.item, **terms._asdict()}
    if not (answers := [answer for answer in analysis.answers if answer.exists]):
        return []
    if settings.pool:
        return [
            f"{first} a hierarchical model, in which the strata's sizes and chances of being found come "
            "from one normal distribution, on the log and logit scales, that is learnt from them all.",
            f"Its calibrated figures add the dependence between {terms.sources} that was found in published "
            f"studies whose total is known (Link 2003), and its others assume that the {terms.sources} are "
            "independent.",
        ]
    sentences = []
    for opening, answer in zip((first, second), answers, strict=False):
        design = _design(analysis) if answer.name == "independent" else ""
        sentences.append(f"{opening} {_MODELS[answer.name][0].format(design=design, **words)}.")
        if answer.is_calibrated and set(analysis.design.search) != {"exhaustive"}:
            sentences.append(
                f"It assumes that {_design(analysis)}, and multiplies the rate of missed {terms.items} "
                "under that design by an odds ratio that was measured on exhaustive searches."
                if analysis.study.lists == 2
                else "It reads only who found what, so the design of the searches does not enter it."
            )
    total = "each stratum's total" if analysis.study.strata else "the total"
    if (prior := _prior(analysis)) is not None:
        whose = "Its" if settings.own_prior is None or len(answers) == 1 else "In both, the"
        sentences.append(f"{whose} prior on {total} is {prior_wording(prior)}.")
    return sentences


def _prior(analysis: Analysis) -> Prior:
    """That of the last model with an answer, if it has any."""
    answers = [answer for answer in analysis.answers if answer.exists]
    if not answers or answers[-1].posterior is None or analysis.settings.pool:
        return None
    if answers[-1].is_calibrated:
        return analysis.settings.own_prior
    return analysis.design.prior if answers[-1].name == "independent" else answers[-1].posterior.prior


def _strata(analysis: Analysis) -> str:
    if not (strata := len(analysis.study.strata)):
        return ""
    if analysis.settings.pool:
        return f"The data were divided into {counted(strata, 'stratum', 'strata')}."
    added = (
        "Their total adds up their estimates."
        if analysis.study.repeats is None
        else of_a_total(analysis.settings)
    )
    return f"We fitted each of {counted(strata, 'stratum', 'strata')} separately. {added}"


def check_wording(check: Any, settings: Settings, terms: Terms, rest: str) -> str:
    """`rest` says which records a recheck drew from."""
    sheet = settings.sheet
    if isinstance(check, Limits):
        most = math.inf if check.most is None else check.most
        return f"The number missed was known to be {span(check.least, most)}."
    if isinstance(check, Sample):
        return (
            f"As a check, we drew {terms.number(check.size)} at random from all the {terms.items}, of which "
            f"{whole(check.found)} had been found."
        )
    order = "drawn at random" if sheet is None else f"in a random order (seed {sheet.seed})"
    return (
        f"As a check, we read {whole(check.size)} of the {counted(check.rest, 'record')} {rest}, {order}, "
        f"and {whole(check.relevant) if check.relevant else 'none'} proved relevant. We took the chance of "
        f"recognising a relevant record to be {stated_percent(check.detection)}."
    )


def how_checked(bound: Bound | None, model: str) -> str:
    """`model` names the one whose posterior took in the check, if any did."""
    if bound is None:
        return ""
    weighed = f"The {model} posterior was multiplied by the hypergeometric likelihood of that result. "
    rule = ", by a sequential rule that holds however often the result is looked at"
    return (
        f"{weighed if model else ''}An exact one-sided bound on the number missed was taken from the check "
        f"alone{rule if bound.is_sequential else ''}."
    )


def of_a_total(settings: Settings) -> str:
    """How strata were added up, which docs/strata.md explains."""
    if not settings.has_no_information:
        return "Their total comes from adding draws from each posterior."
    return (
        "For their total we added estimates that are corrected for small samples, in the manner of Chapman "
        "(1951) and Darroch (1958), and took the sum to be log-normal. So it is not the sum of their own "
        "figures."
    )


def reproduction(analysis: Analysis) -> Section:
    settings, models = analysis.settings, list(analysis.comparison or ())
    design = "" if analysis.study.repeats is None else _design(analysis)
    inputs = (*analysis.study.inputs, *(() if settings.sheet is None else settings.sheet.inputs))
    return how_to_reproduce(settings, design, _prior(analysis), inputs, models, analysis.evidence.checks)


def how_to_reproduce(
    settings: Settings,
    design: str,
    prior: Prior,
    inputs: Sequence[Input],
    models: Sequence[str] = (),
    checks: Sequence[Any] = (),
) -> Section:
    rows = {
        "Version": f"omissions {__version__}",
        "Design": design,
        "Prior on the total": "" if prior is None else prior_wording(prior),
        "Level of the intervals": stated_percent(settings.level),
        "Odds ratio": "" if settings.odds_ratio is None else f"{settings.odds_ratio:.15g}",
        "Models": "; ".join(models),
        "Checks": "; ".join(map(repr, checks)),
    }
    table = Table(("Setting", "Value"), "ll", [row for row in rows.items() if row[1]])
    blocks = [table, *prose(settings.command, style="code")]
    if inputs:
        blocks.append(Table(("Input", "SHA-256 checksum"), "ll", [each[:2] for each in inputs]))
    return Section("To reproduce this report", blocks, "reproduce")


def design_wording(design: Design, names: Sequence[str]) -> str:
    wordings = [
        f"{_SEARCHERS['exhaustive']} with a Beta({entry.alpha:g}, {entry.beta:g}) chance of finding each"
        if isinstance(entry, Detection)
        else _SEARCHERS[entry]
        for entry in design.search
    ]
    if len(set(wordings)) == 1:
        return f"each search {wordings[0]}"
    return series(f"{name} {wording}" for name, wording in zip(names, wordings, strict=True))


def _design(analysis: Analysis) -> str:
    names = [f"search {name}" if analysis.study.from_counts else name for name in analysis.study.names]
    return design_wording(analysis.design, names)


def _matched(analysis: Analysis) -> str:
    matched = analysis.study.matched
    if matched is None or not matched.matched_by or (matched.screening and len(matched.files) == 1):
        return ""
    rules = "; ".join(matched.matched_by).replace("your decision", "inspection")
    sentences = [f"Records were matched by {rules}."]
    if pairs := len(matched.near_matches):
        sentences.append(f"{counted(pairs, 'doubtful pair was', 'doubtful pairs were')} counted as distinct.")
    if matched.relevant is not None:
        sentences.append(f"Only the {analysis.terms.items} that were finally included were counted.")
    return " ".join(sentences)


def _result(analysis: Analysis, answer: Answer) -> str:
    if not answer.exists:
        return ""
    level, figure = stated_percent(analysis.settings.level), whole if answer.is_median else amount
    kind = f"posterior {'median' if answer.is_median else 'mean'}; {level} equal-tailed credible interval"
    opening = _MODELS[answer.name][1] + (" and the check" if answer.before else "")
    recall = (
        f" and a recall of {percent(answer.recall)} ({percent(answer.recall_low)} to "
        f"{percent(answer.recall_high)})"
    )
    return (
        f"{opening}, the number missed was {figure(answer.missed)} "
        f"({f'{level} confidence interval' if answer.posterior is None else kind} "
        f"{span(*answer.missed_interval)}), for a total of {figure(answer.total)} "
        f"({span(answer.low, answer.high)}){recall if answer is analysis.main else ''}."
    )


def _classical(analysis: Analysis, cite: bool = False) -> str:
    if not analysis.classical:
        return ""
    chapman, petersen = analysis.classical.values()
    opening = f"Chapman's {'(1951) ' if cite else ''}estimate of the total is {amount(chapman)}"
    is_told = analysis.settings.own_prior is not None or any(each.is_narrowed for each in analysis.answers)
    alone = ", from the overlap alone" if is_told else ""
    if math.isfinite(petersen):
        return f"{opening} and Lincoln-Petersen's is {amount(petersen)}{alone}."
    return f"{opening}{alone}; Lincoln-Petersen's is undefined, because no item was found by both searches."


def _chao(analysis: Analysis, cite: bool = False) -> str:
    if (bound := analysis.chao) is None or analysis.study.strata:
        return ""
    return (
        f"Chao's {'(1987) ' if cite else ''}lower bound, which allows for unequal findability, is "
        f"{amount(bound.missed)} missed (SD {amount(bound.sd)}), or {amount(bound.total)} in total."
    )


def _findability(analysis: Analysis) -> str:
    if (test := analysis.findability) is None or analysis.study.strata:
        return ""
    if test.rejected:
        return f"A test rejects independent lists with equally findable items (p = {test.p_value:.2g})."
    return f"A test does not show unequal findability (p = {test.p_value:.2g}), but cannot rule it out."
