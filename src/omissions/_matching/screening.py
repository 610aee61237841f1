"""Turn files, or reviewers' decisions in them, into the searches that are compared."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, combinations

from omissions._data import keys
from omissions._data.records import References
from omissions._files.errors import FileError
from omissions._files.references import rayyan
from omissions._options import option

# A spreadsheet turns TRUE into 1 and back, sometimes within one column.
_SAME_DECISION = {"true": "1", "false": "0"}
_VALUES_SHOWN = 8
# What screening tools write for a record that awaits a decision, such as ASReview_not_seen.
_NOT_SCREENED = re.compile(
    r"^(?:\w+_)?(?:(?:not[ _-]?(?:yet )?|un)(?:seen|screened|reviewed|labell?ed|rated|assessed)"
    r"|no (?:decision|vote)|pending)$",
    re.I | re.M,
)


@dataclass(frozen=True)
class Search:
    """What one searcher found, as positions among the records of all the files.

    `screened` is None where nothing says what the searcher looked at and passed over.
    """

    name: str
    found: Sequence[int]
    screened: Sequence[int] | None = None


@dataclass
class Searches:
    """The searches, whether they are reviewers' decisions, and what was assumed in reading them."""

    searches: list[Search]
    screening: bool
    notes: list[str] = field(default_factory=list)


def find_searches(
    files: Sequence[References], include: Sequence[tuple[str, str]], has_reference: bool = False
) -> Searches:
    """One search for each file or, given a single file, for each reviewer in it.

    `include` has pairs of a column and a value that means included. `has_reference` says that there are
    known items, against which even one search can be measured.
    """
    accepted: dict[str, list[str]] = defaultdict(list)
    spelled: dict[str, str] = {}
    for column, value in include:
        accepted[spelled.setdefault(keys.heading(column), column)].append(value)
    starts = list(accumulate((len(file.records) for file in files), initial=0))
    voted = [file for file in files if any(record.votes for record in file.records)]
    if len(files) > 1:
        if len(voted) == len(files) and (blind := _from_own_votes(files, starts, accepted)):
            return blind
        if accepted:
            columns = [_decision_column(file, list(accepted)) for file in files]
            return _from_columns(list(zip(files, starts, columns, strict=False)), accepted)
        notes = [
            f"{file.name}: its Rayyan votes are not used; give it alone to compare reviewers."
            for file in voted
        ]
        searches = [Search(file.name, range(*starts[index : index + 2])) for index, file in enumerate(files)]
        return Searches(searches, False, notes)
    (file,) = files
    if voted and (not accepted or not all(map(file.has_column, accepted))):
        return _from_votes(file, accepted)
    if not accepted:
        if has_reference:
            return Searches([Search(file.name, range(len(file)))], False)
        raise FileError(
            file.name,
            f"{len(file.records):,} records were read, but they are one list. Give two or more files, "
            f"a Rayyan export with its votes, or {option('include')} for each reviewer's column. If each "
            f"row is one decision, name the column of reviewers with {option('source')} too. To check one "
            f"search against items that you know of, name their file with {option('relevant')}.",
        )
    return _from_columns([(file, 0, _decision_column(file, [column])) for column in accepted], accepted)


def no_column(file: References, columns: list[str], keyword: str) -> FileError:
    has = f"It has: {', '.join(file.columns)}." if file.columns else "It is a plain list."
    named = " or ".join(map(repr, columns))
    return FileError(file.name, f"there is no column {named} for {option(keyword)}. {has}")


def _decision_column(file: References, columns: list[str]) -> str:
    present = [column for column in columns if file.has_column(column)]
    if not present:
        raise no_column(file, columns, "include")
    if len(present) > 1:
        cause = f"{option('include')} names more than one of its columns: {', '.join(present)}."
        raise FileError(file.name, f"{cause} To compare them, give the file alone.")
    return present[0]


def _decision(text: str) -> str:
    """A value without its case or, for a number, its spelling: 1, 1.0, 1,0 and 1E+00 are one."""
    text = keys.identifier(text.strip()).casefold()
    text = _SAME_DECISION.get(text, text)
    try:
        return str(float(text.replace(",", ".")))
    except ValueError:
        return text


def _from_columns(columns: list[tuple[References, int, str]], accepted: dict[str, list[str]]) -> Searches:
    result, empty = Searches([], True), []
    one_file = all(start == 0 for _, start, _ in columns)
    for file, start, column in columns:
        heading, wanted = keys.heading(column), set(map(_decision, accepted[column]))
        cells = {number: record.cell(heading) for number, record in enumerate(file.records, start)}
        # A repeated RIS tag has one value to a line.
        found = [
            number
            for number, cell in cells.items()
            if not wanted.isdisjoint(map(_decision, cell.split("\n")))
        ]
        opposite = ("-",) if "+" in wanted else ()
        decided = {n for n, cell in cells.items() if cell in opposite or not keys.is_placeholder(cell)}
        unseen = {n for n, cell in cells.items() if _NOT_SCREENED.search(cell)}.difference(found)
        decided = decided.union(found) - unseen
        others = [cells[number] for number in sorted(decided.difference(found))]
        blanks = [cell for number, cell in cells.items() if number not in decided and number not in unseen]
        screened: list[int] | None = sorted(decided)
        if not found:
            empty.append(
                f"{file.name}: no record has {column}={' or '.join(accepted[column])}. "
                f"Its values are {_commonest(cells.values())}."
            )
        elif (not others and blanks) or len(found) == len(cells):
            # Only inclusions are marked, so an empty cell or an absent row is a decision too.
            screened = sorted(cells.keys() - unseen) if unseen else None
            result.notes.append(
                f"{file.name}: {column!r} marks only inclusions, so all else counts as excluded."
            )
        elif any(blanks) or len(blanks) >= len(others) > 0:
            # One stray value in a column of ticks would otherwise lose every exclusion unseen.
            result.notes.append(
                f"{file.name}: in {column!r} these count as excluded: {_commonest(others)}; and these as not "
                f"screened: {_commonest(blanks)}. If those were excluded too, mark them so."
            )
        elif len(set(map(_decision, others))) > 1:
            # A misspelt inclusion, or a "maybe", would otherwise be lost unseen.
            result.notes.append(f"{file.name}: these count as excluded in {column!r}: {_commonest(others)}.")
        result.searches.append(Search(column if one_file else file.name, found, screened))
    if len(empty) == len(columns):
        raise ValueError(empty[0])
    result.notes += empty
    return result


def _commonest(values: Iterable[str]) -> str:
    tallies = Counter(values)
    shown = ", ".join(f"{value[:40]!r} ({count:,})" for value, count in tallies.most_common(_VALUES_SHOWN))
    return shown if len(tallies) <= _VALUES_SHOWN else f"{shown} and others"


def _from_own_votes(
    files: Sequence[References], starts: list[int], chosen: dict[str, list[str]]
) -> Searches | None:
    """In Rayyan's blind mode, each reviewer's export has only their own votes. None if these are not such."""
    searches = []
    for file, start in zip(files, starts, strict=False):
        votes = dict(enumerate(rayyan.votes(file), start))
        names = {name for decisions in votes.values() for name in decisions}
        if len(names) != 1 or any(map(file.has_column, chosen)):
            return None
        found = [number for number, decisions in votes.items() if rayyan.INCLUDED in decisions.values()]
        searches.append(Search(names.pop(), found, [number for number in votes if votes[number]]))
    names = {search.name for search in searches}
    return Searches(searches, True) if len(names) == len(files) and names >= chosen.keys() else None


def reviewers(file: References) -> dict[str, int]:
    """The name of each reviewer whose votes are in the file, and the number of records that they screened."""
    return dict(sorted(Counter(name for decisions in rayyan.votes(file) for name in decisions).items()))


def _from_votes(file: References, chosen: dict[str, list[str]]) -> Searches:
    votes = rayyan.votes(file)
    screened: dict[str, list[int]] = defaultdict(list)
    for number, decisions in enumerate(votes):
        for name in decisions:
            screened[name].append(number)
    tallies = ", ".join(f"{name} ({len(numbers):,} records)" for name, numbers in sorted(screened.items()))
    choose = f"Choose reviewers with {option('include', 'NAME=Included')}, once for each."
    if len(screened) < 2 and not (screened and chosen):
        cause = f"it has the votes of {f'only one reviewer, {tallies}' if screened else 'no reviewer'}."
        advice = "Give each reviewer's export, or turn blind mode off and export before resolving conflicts."
        if screened:
            advice += f" To check this reviewer alone, use {option('include', f'{min(screened)}=Included')}."
        raise FileError(file.name, f"{cause} {advice}")
    if chosen and (
        not chosen.keys() <= screened.keys()
        or any(value.lower() not in ("included", "maybe") for values in chosen.values() for value in values)
    ):
        raise FileError(file.name, f"its reviewers are {tallies}. {choose}")
    names = list(chosen) or sorted(screened)
    if not chosen and works_in_pairs([set(screened[name]) for name in names]):
        raise FileError(file.name, f"its reviewers screened different records: {tallies}. {choose}")
    searches = [
        Search(name, [n for n in screened[name] if votes[n][name] == rayyan.INCLUDED], screened[name])
        for name in names
    ]
    return Searches(searches, True)


def works_in_pairs(screened: list[set[int]]) -> bool:
    """Whether most of some pair's records were not seen by all: the rest may be just the conflicts."""
    common = len(set.intersection(*screened))
    return any(len(first & second) > 2 * common for first, second in combinations(screened, 2))
