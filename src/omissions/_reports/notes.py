"""All that should make a reader doubt an analysis. Every view takes its warnings from here.

A note states a fact. Only `advice` says what to quote, so that the two cannot disagree.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from omissions._models.prior_weights import support
from omissions._options import option
from omissions._reports.answers import Answer
from omissions._reports.wording import amount, counted, series, whole
from omissions._results.note import Note

if TYPE_CHECKING:
    from omissions._reports.analysis import Analysis

# These stand beside the headline, which means little without them.
UNDERMINING = frozenset(
    {
        "no_final_list",
        "perfect_agreement",
        "surprising_check",
        "broken_guarantee",
        "known_items",
        "no_depletion",
        "unread_file",
        "prior_conflict",
        "never_screened",
        "ignored",
    }
)
# These say that the total may lie above the interval, which it cannot if that ends at a limit.
_MAY_BE_HIGHER = frozenset({"small_overlap", "low_recall", "unequal_findability"})
# Below this overlap the choice among the default priors moves the mean by a quarter or more.
_SMALL_OVERLAP = 10
_NAMED_STRATA = 8


def on_data(analysis: "Analysis") -> tuple[Note, ...]:
    on_the_lists = (_no_final_list, _known_items, _agreement, _left_out, _near, _unequal)
    finders = (*on_the_lists, _known, _set_aside, _broken, _unused)
    on_the_sheet = () if analysis.settings.sheet is None else analysis.settings.sheet.notes
    return (*filter(None, (find(analysis) for find in finders)), *analysis.study.notes, *on_the_sheet)


def on_answer(analysis: "Analysis", answer: Answer) -> tuple[Note, ...]:
    """The model's own notes as they stand in this report, and those that its figures earn."""
    is_the_papers = answer.name == "independent"
    notes = list(answer.notes if is_the_papers else _naming_strata(answer, analysis.study.strata))
    if analysis.obstacle or not answer.exists or answer.strata:
        return tuple(notes)
    limit = _at_a_limit(analysis, answer)
    if limit or (answer.is_narrowed and answer.missed_interval[1] == analysis.evidence.most):
        notes = [note for note in notes if note.kind not in _MAY_BE_HIGHER]
    repeats = analysis.study.repeats
    if repeats == 0 and answer is analysis.main:
        notes = [_without_overlap(analysis), *(note for note in notes if note.kind != "no_overlap")]
    is_small = analysis.study.lists == 2 and repeats and repeats < _SMALL_OVERLAP
    if is_the_papers and is_small and not (notes or limit):
        text = f"With so small an overlap the answer leans on the prior; try another with {option('prior')}."
        notes.append(Note("small_overlap", text))
    return (*notes, *limit)


def _naming_strata(answer: Answer, strata: tuple[str, ...]) -> Iterator[Note]:
    earned: dict[str, dict[Note, list[str]]] = {}
    for name, stratum in zip(strata, answer.strata, strict=True):
        for note in stratum.notes:
            earned.setdefault(note.kind, {}).setdefault(note, []).append(name)
    for note in answer.notes:
        if note.kind not in earned:
            yield note
        for own, names in earned.get(note.kind, {}).items():
            others = [counted(len(names) - _NAMED_STRATA, "other")] if len(names) > _NAMED_STRATA else []
            yield Note(note.kind, f"In {series([*names[:_NAMED_STRATA], *others])}: {own}")


def _at_a_limit(analysis: "Analysis", answer: Answer) -> list[Note]:
    if (prior := analysis.settings.own_prior) is None or answer.posterior is None:
        return []
    (least, most), interval = support(prior), f"The {answer.name} interval"
    texts = {
        f"{interval} ends at the prior's upper limit, so check that the total cannot be larger.": answer.high
        >= most,
        f"{interval} begins at the prior's lower limit, so check that the total cannot be smaller.": (
            answer.found < least == answer.low
        ),
    }
    return [Note("at_prior_limit", text) for text, applies in texts.items() if applies]


def _without_overlap(analysis: "Analysis") -> Note:
    evidence = analysis.evidence
    sources = {
        "your prior": analysis.settings.own_prior is not None,
        "the number of records": evidence.most is not None,
        "your checks": bool(evidence.checks),
    }
    return Note(
        "no_overlap",
        f"No {analysis.terms.item} was found twice, so the overlap sets no upper limit on the total. The "
        "upper end of the interval comes from "
        f"{series(name for name, is_used in sources.items() if is_used)}.",
    )


def _no_final_list(analysis: "Analysis") -> Note | None:
    if not analysis.study.lacks_final_list:
        return None
    return Note(
        "no_final_list",
        "There is no final list, so these figures count every record, relevant or not. Unless the exports "
        f"hold only relevant records, give your included studies with {option('relevant')}. If the files are "
        f"reviewers' decisions, say which one means included with {option('include')}.",
    )


def _known_items(analysis: "Analysis") -> Note | None:
    terms = analysis.terms
    if not analysis.study.is_benchmark:
        return None
    return Note(
        "known_items",
        f"A list of known {terms.items} flatters a search, since they are easier to find than the rest. The "
        f"share of all {terms.items} that was found is probably lower.",
    )


def _agreement(analysis: "Analysis") -> Note | None:
    if analysis.study.from_counts or not analysis.study.agrees_perfectly:
        return None
    return Note(
        "perfect_agreement",
        f"Perfect agreement: every list has the same {analysis.terms.items}. Check that each is one "
        "searcher's own work. An export made after conflicts were resolved hides every disagreement, and "
        "the estimate then means nothing.",
    )


def _left_out(analysis: "Analysis") -> Note | None:
    matched = analysis.study.matched
    if matched is None or not matched.left_out:
        return None
    who = {1: "the reviewer", 2: "both reviewers"}.get(analysis.study.lists, "every reviewer")
    text = f"Left out {counted(matched.left_out, 'record')} not screened by {who}"
    included = matched.included_but_left_out
    return Note("left_out", f"{text}, {included:,} of them included by someone." if included else f"{text}.")


def _near(analysis: "Analysis") -> Note | None:
    matched = analysis.study.matched
    if matched is None or not matched.near_matches:
        return None
    figures = {"the number found": (whole(analysis.study.found), whole(matched._found_if_merged))}
    for now, merged in zip(analysis.answers, analysis.merged, strict=False):
        name = "the calibrated number missed" if now.is_calibrated else "the number missed if independent"
        figure = whole if now.is_calibrated else amount
        figures[name] = figure(now.missed), figure(merged.missed)
    moves = [f"{name} from {old} to {new}" for name, (old, new) in figures.items() if old != new]
    effect = f"move {series(moves)}" if moves else "leave the figures as they are"
    pairs = counted(len(matched.near_matches), "near match was", "near matches were")
    advice = analysis.settings.near_match_advice
    return Note("near_matches", f"{pairs} not merged. Merging would {effect}. {advice}")


def _unequal(analysis: "Analysis") -> Note | None:
    test, terms = analysis.findability, analysis.terms
    # The test is of the summed table, and strata are there because they differ.
    if test is None or not test.rejected or analysis.study.strata:
        return None
    meaning = (
        f"Some {terms.items} are harder to find than others, or the {terms.sources} are not independent, "
        "so the independent figures are probably too low."
        if test.overdispersed
        else f"The {terms.sources} seem dependent, so the independent figures may be wrong either way."
    )
    return Note(
        "unequal_findability",
        f"The {terms.sources} disagree with the assumption of equal findability (p = {test.p_value:.2g}). "
        f"{meaning}",
    )


def _known(analysis: "Analysis") -> Note | None:
    """Items that are known to have been missed test the intervals that take no account of them."""
    known, terms = analysis.evidence.known, analysis.terms
    if not (wrong := [each.name for each in analysis.answers if known > each.missed_interval[1]]):
        return None
    return Note(
        "known_misses",
        f"The {terms.sources} are known to have missed {terms.number(known)}, which proves the "
        f"{series(wrong)} interval too low.",
    )


def _set_aside(analysis: "Analysis") -> Note | None:
    if not (count := analysis.evidence.set_aside):
        return None
    return Note(
        "never_screened",
        "A recheck speaks only of the records that every reviewer screened, so these figures leave out "
        f"{analysis.terms.number(count, 'included')} that {'was' if count == 1 else 'were'} not among them.",
    )


def _broken(analysis: "Analysis") -> Note | None:
    bound, known = analysis.bound, analysis.evidence.known
    if bound is None or bound.missed >= known:
        return None
    return Note(
        "broken_guarantee",
        f"The check would guarantee at most {whole(bound.missed)} missed, but {known:,} are known to have "
        "been, so no guarantee is given. The draw may not have been random, or the check may have "
        "overlooked some.",
    )


def _unused(analysis: "Analysis") -> Note | None:
    main = analysis.main
    if main is None or main.posterior is not None:
        return None
    given = {
        "checks": analysis.evidence.checks or analysis.evidence.limits,
        "prior": analysis.settings.own_prior,
    }
    if not (unused := [name for name, value in given.items() if value]):
        return None
    return Note("ignored", f"This model has no posterior, so its estimate ignores your {series(unused)}.")
