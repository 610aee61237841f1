"""All that should make a reader doubt an analysis, as notes. Every view takes its warnings from here."""

from collections.abc import Iterator
from typing import NamedTuple

from omissions._options import option
from omissions._reports.analysis import Analysis
from omissions._reports.wording import amount, counted, sentence, series, whole
from omissions._results.note import Note
from omissions._results.row_notes import most_allowed

# Below this overlap the choice among the default priors moves the mean by a quarter or more.
_SMALL_OVERLAP = 10
_NAMED_STRATA = 8


class Doubts(NamedTuple):
    """The notes on the data, on the calibrated answer, and on that for independent searches."""

    data: tuple[Note, ...]
    calibrated: tuple[Note, ...]
    independent: tuple[Note, ...]

    @property
    def all(self) -> tuple[Note, ...]:
        return tuple(dict.fromkeys((*self.data, *self.calibrated, *self.independent)))


def doubts_of(analysis: Analysis) -> Doubts:
    data = _agreement(analysis), _left_out(analysis), _near(analysis), _unequal(analysis), _known(analysis)
    return Doubts(
        (*filter(None, data), *analysis.study.notes),
        tuple(_of_calibrated(analysis)),
        tuple(_of_independent(analysis)),
    )


def _of_calibrated(analysis: Analysis) -> Iterator[Note]:
    """The model's notes, in which the strata that earn them are named."""
    earned: dict[str, dict[Note, list[str]]] = {}
    for stratum in analysis.strata:
        for note in stratum.calibrated.notes:
            earned.setdefault(note.kind, {}).setdefault(note, []).append(stratum.name)
    for note in analysis.calibrated.notes:
        if note.kind not in earned:
            yield note
        for own, names in earned.get(note.kind, {}).items():
            others = [counted(len(names) - _NAMED_STRATA, "other")] * (len(names) > _NAMED_STRATA)
            yield Note(note.kind, f"In {series([*names[:_NAMED_STRATA], *others])}: {own}")


def _of_independent(analysis: Analysis) -> Iterator[Note]:
    answer = analysis.independent
    if answer.notes:
        yield from (Note(note.kind, sentence(note)) for note in answer.notes)
    elif analysis.strata:
        return
    elif answer.high + 1 > most_allowed(analysis.design.prior):
        text = "The interval ends at the prior's upper limit, so check that the total cannot be larger."
        yield Note("at_prior_limit", text)
    elif analysis.lists == 2 and analysis.n_ab < _SMALL_OVERLAP:
        another = f"try another with {option('prior')}"
        yield Note("small_overlap", f"With so small an overlap the answer leans on the prior; {another}.")


def _agreement(analysis: Analysis) -> Note | None:
    study, table = analysis.study, analysis.pooled
    if study.from_counts or not table.found or min(table.sizes) < table.found:
        return None
    return Note(
        "perfect_agreement",
        "Perfect agreement: every list has the same items. Check that each is one searcher's own work. "
        "An export made after conflicts were resolved hides every disagreement, and the estimate then "
        "means nothing.",
    )


def _left_out(analysis: Analysis) -> Note | None:
    matched = analysis.study.matched
    if matched is None or not matched.left_out:
        return None
    who = "both reviewers" if analysis.lists == 2 else "every reviewer"
    text = f"Left out {counted(matched.left_out, 'record')} not screened by {who}"
    included = matched.included_but_left_out
    return Note("left_out", f"{text}, {included:,} of them included by someone." if included else f"{text}.")


def _near(analysis: Analysis) -> Note | None:
    matched = analysis.study.matched
    if matched is None or not matched.near_matches:
        return None
    pairs = counted(len(matched.near_matches), "near match was", "near matches were")
    advice = analysis.settings.near_match_advice
    return Note("near_matches", f"{pairs} not merged. {_effect_of_merging(analysis)} {advice}")


def _effect_of_merging(analysis: Analysis) -> str:
    if (merged := analysis.merged) is None:
        return "Merging would change no count."
    figures = {
        "the number found": map(whole, (analysis.independent.found, merged.independent.found)),
        "the calibrated number missed": map(whole, (analysis.calibrated.missed, merged.calibrated.missed)),
        "the number missed if independent": map(
            amount, (analysis.independent.missed, merged.independent.missed)
        ),
    }
    moves = [
        f"{name} from {before} to {after}" for name, (before, after) in figures.items() if before != after
    ]
    return f"Merging would move {series(moves)}." if moves else "Merging would leave the estimate as it is."


def _unequal(analysis: Analysis) -> Note | None:
    test = analysis.findability
    # The test is of the pooled table, and strata are there because they differ.
    if test is None or not test.rejected or analysis.strata:
        return None
    meaning = (
        "Some items are harder to find than others, or the lists are not independent, "
        "so the independent figures are probably too low."
        if test.overdispersed
        else "The lists do not seem independent, so the independent figures may be wrong either way."
    )
    return Note(
        "unequal_findability",
        f"The lists disagree with the assumption of equal findability (p = {test.p_value:.2g}). {meaning}",
    )


def _known(analysis: Analysis) -> Note | None:
    """Relevant items that no list found are a floor for the number missed, and so test the intervals."""
    matched = analysis.study.matched
    known = 0 if matched is None else len(matched.known_misses)
    above = [known > answer.missed_interval[1] for answer in (analysis.calibrated, analysis.independent)]
    if not any(above):
        return None
    which = {(True, True): "both intervals allow", (True, False): "the calibrated interval allows"}.get(
        (above[0], above[1]), "the interval for independent lists allows"
    )
    return Note(
        "known_misses",
        f"The lists are known to have missed {counted(known, 'relevant item')}, which is more than {which}. "
        "Do not quote an interval that the known misses have already proved too low.",
    )
