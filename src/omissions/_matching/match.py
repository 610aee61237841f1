"""`match`: decide which records of several lists are one item, and count who found what."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from os import PathLike
from typing import Any, TypeAlias

from omissions._core.common.counts import MOST_SEARCHERS
from omissions._data import keys
from omissions._data.inputs import inputs_at
from omissions._data.records import Reference, References
from omissions._files.decisions import Verdict, read_sheet
from omissions._files.references.fields import trial_number
from omissions._matching import notes, people
from omissions._matching.counting import Finds, Spans, finds
from omissions._matching.item_table import ItemTable
from omissions._matching.linkage import Linkage
from omissions._matching.matched import Matched, NearMatch
from omissions._matching.rules import RULES
from omissions._matching.screening import Search, Searches, find_searches, works_in_pairs
from omissions._matching.sources import split_by_reviewer, split_by_source
from omissions._matching.yields import yields
from omissions._results.note import Note

_Path: TypeAlias = str | PathLike[str]
_Include: TypeAlias = Mapping[str, object] | Iterable[tuple[str, object]]

# A line of a final list with this many words is a title, and not a tag.
_FEWEST_TITLE_WORDS = 3
_DOI_WITHIN = re.compile(r"\b10\.\d{4,9}/[^\s?#]+")
# What a publisher's link puts after a DOI.
_VIEW = re.compile(r"(?:/(?:abstract|epdf|full|fulltext(?:\.html)?|meta|pdf)|\.pdf)$")


def match(
    *lists: References | Iterable[Reference],
    relevant: References | Iterable[Reference] | None = None,
    source: str | None = None,
    include: _Include = (),
    decisions: _Path | Iterable[_Path] | Mapping[NearMatch, bool] = (),
    random_sample: References | Iterable[Reference] | None = None,
) -> Matched:
    """Decide which records are the same item, and count the items that each list found.

    Parameters
    ----------
    *lists : References
        What `read_references` returned for each search. One is enough if it has several sources or
        reviewers' decisions, or is to be measured against `relevant` or `random_sample`.
    relevant : References, optional
        The final list of included studies. Only its items are counted.
    source : str, optional
        A column or tag that names the database of each record, by which a merged library is split.
        With `include`, it names the reviewer, in a table that has a row for each decision.
    include : mapping or pairs, optional
        Says that the lists are reviewers' decisions: from a column to the value, or the list of values,
        that means included. Rayyan's votes need none.
    decisions : path, paths or mapping, optional
        Sheets from `Matched.write_decisions` that have been filled in, or a mapping from `NearMatch` to
        whether it is one item.
    random_sample : References, optional
        Relevant items that were drawn at random from all that there are, without regard to the searches.

    Returns
    -------
    Matched

    Examples
    --------
    >>> import omissions as om
    >>> first = [om.Reference(1, title="Tea and sleep", year="2020"), om.Reference(2, doi="10.5555/oats")]
    >>> second = [om.Reference(1, title="TEA AND SLEEP.", year="2020")]
    >>> om.match(first, second).histories
    Histories({'10': 1, '11': 1}, names=['list 1', 'list 2'])
    """
    if not lists:
        raise TypeError("match needs lists, each as its own argument: match(*lists)")
    files = [_as_references(each, f"list {number}") for number, each in enumerate(lists, 1)]
    if source is not None:
        files = [_without_sources(file, source) for file in files]
    final = None if relevant is None else _typed_list(_as_references(relevant, "relevant"), files)
    sample = None
    if random_sample is not None:
        sample = _typed_list(_as_references(random_sample, "random_sample"), files)
    by_identifier = _by_identifier(every := [*files, *filter(None, (final, sample))])
    every, keyed = people.with_keys(every)
    keyed += people.check_key(every)
    sample = sample and every.pop()
    final, files = final and every.pop(), every
    pairs = _pairs(include)
    if by_rows := source is not None and bool(pairs):
        files = split_by_reviewer(files, str(source))
    chosen = _searches(files, source, pairs, has_reference=final is not None or sample is not None)
    searches, screening = chosen.searches, chosen.screening
    verdicts, sheets = _verdicts(decisions)
    every = [*files, *filter(None, (final, sample))]
    linkage = Linkage(every, by_identifier=by_identifier, copies=screening, verdicts=verdicts)
    records, spans = linkage.records, _spans(files, final)

    if by_rows:
        _refuse_pairs(searches, linkage.item)
    strict = finds(searches, linkage.item, spans)
    if strict.left_out and not (strict.rejected or strict.retrieved - strict.left_out):
        raise ValueError("no record was screened by every reviewer, so their decisions cannot be compared.")
    said = [_as_note(note) for note in chain(*(file.notes for file in every), keyed, chosen.notes)]
    if final is None and not screening:
        said += notes.of_searches([search.name for search in searches])
    said += notes.of_matching(files, final, sample, linkage, spans)
    said += notes.of_sample(linkage, spans, strict)
    loose_item = linkage.if_merged()
    loose = finds(searches, loose_item, spans) if linkage.doubts else strict
    counted = loose.sampled.union(loose.retrieved if loose.relevant is None else loose.relevant)
    doubts = [doubt for doubt in linkage.doubts if loose_item[doubt.first] in counted]
    near_items = [(linkage.item[doubt.first], linkage.item[doubt.second]) for doubt in doubts]

    names = tuple(search.name for search in searches)
    distinct = _distinct(names)
    shared = (item for item, times in strict.times_found.items() if times > 1 and item in linkage.rules)
    weakest = Counter(max(linkage.rules[item], key=RULES.index) for item in shared)
    return Matched(
        near_matches=tuple(NearMatch(records[first], records[second], why) for first, second, why in doubts),
        names=names,
        files=tuple(files),
        records=tuple(
            len(search.found if search.screened is None else search.screened) for search in searches
        ),
        unique=strict.unique,
        matched_by={rule: weakest[rule] for rule in RULES if weakest[rule]},
        relevant=final,
        known_misses=_records_of(strict.known_misses, linkage, spans.final),
        prisma=None if screening else _prisma(searches, distinct, strict),
        screening=screening,
        left_out=len(strict.left_out),
        included_but_left_out=len(strict.left_out & strict.retrieved),
        decided=linkage.decided,
        notes=tuple(dict.fromkeys(said)),
        _histories=strict.histories(distinct),
        _if_merged=loose.histories(distinct),
        _found_if_merged=len(loose.times_found),
        _yields=() if screening else yields(searches, linkage.item, strict),
        _sampled=sample,
        _sample_misses=_records_of(strict.sample_misses, linkage, spans.sample),
        _table=ItemTable(
            records, linkage.item, linkage.rules, near_items, strict, searches, spans, screening
        ),
        _source=source,
        _include=tuple(pairs),
        _verdicts=tuple(verdicts),
        _inputs=tuple(dict.fromkeys(chain(*(file._inputs for file in every), inputs_at(sheets)))),
    )


def _spans(files: Sequence[References], final: References | None) -> Spans:
    listed = sum(map(len, files))
    end = listed + len(final or ())
    return Spans(slice(listed), None if final is None else slice(listed, end), slice(end, None))


def _records_of(items: set[int], linkage: Linkage, span: slice | None) -> tuple[Reference, ...]:
    """The first record of each of the `items` within one list, in the order of that list."""
    first: dict[int, Reference] = {}
    if span is not None:
        for item, record in zip(linkage.item[span], linkage.records[span], strict=True):
            if item in items:
                first.setdefault(item, record)
    return tuple(first.values())


def _as_references(given: Any, name: str) -> References:
    if isinstance(given, str | bytes | PathLike):
        raise TypeError(f"{name} is a path. Read it first: match(read_references({str(given)!r}), ...)")
    records: list[Any] = list(given) if isinstance(given, Iterable) else [None]
    if not all(isinstance(record, Reference) for record in records):
        raise TypeError(
            f"{name} must be what read_references returns, or Reference objects. Give each list as its own "
            "argument. To count plain identifiers, use overlap."
        )
    if not records:
        raise ValueError(f"{name} has no records")
    file = given if isinstance(given, References) else References(name, "records", records)
    if all(record.file for record in records):
        return file
    return replace(file, records=[record._replace(file=record.file or file.name) for record in records])


def _typed_list(final: References, files: Sequence[References]) -> References:
    """A final list is often typed as one title or link to a line, which is read as a list of tags."""
    if any(record.identifier and not record.pmid for file in files for record in file):
        return final
    return replace(final, records=list(map(_as_typed, final)))


def _as_typed(record: Reference) -> Reference:
    text = record.identifier
    if record.title or record.pmid:
        return record
    if found := _DOI_WITHIN.search(text):
        return record._replace(identifier="", doi=keys.doi(_VIEW.sub("", found[0])))
    if len(text.split()) == 1 and (trial := trial_number(text)):
        return record._replace(identifier="", trial=trial)
    return record._replace(identifier="", title=text) if len(text.split()) >= _FEWEST_TITLE_WORDS else record


def _without_sources(file: References, column: str) -> References:
    """A column headed Source is read as the journal, unless it turns out to name the databases."""
    if not file.has_column(column):
        return file
    records = [each._replace(journal="") if each.journal == each.cell(column) else each for each in file]
    return replace(file, records=records)


def _by_identifier(files: Sequence[References]) -> bool:
    named = [file.id_column is not None for file in files]
    if any(named) and not all(named):
        raise ValueError("some lists were read with id_column and some without; give it for all or for none")
    return any(named)


def _pairs(include: _Include) -> list[tuple[str, str]]:
    given = include.items() if isinstance(include, Mapping) else include
    if isinstance(include, str):
        raise TypeError(f'include maps a column to its value, as in {{"decision": "yes"}}, not {include!r}')
    return [
        (column, str(value))
        for column, values in given
        for value in (values if isinstance(values, list | tuple | set) else [values])
    ]


def _searches(
    files: Sequence[References], source: str | None, include: list[tuple[str, str]], has_reference: bool
) -> Searches:
    """`has_reference` says that there are known items, against which even one search can be measured."""
    if source is None or include:
        chosen = find_searches(files, include, has_reference)
    else:
        chosen = split_by_source(files, source)
    if len(chosen.searches) > MOST_SEARCHERS:
        named = "" if source is None else f" in the column {source!r}"
        raise ValueError(
            f"at most {MOST_SEARCHERS} lists can be compared, and there are {len(chosen.searches)}{named}"
        )
    return chosen


def _refuse_pairs(searches: Sequence[Search], item: Sequence[int]) -> None:
    """Only what every reviewer screened is counted, and with an arbiter that is just the conflicts."""
    seen = {each.name: {item[number] for number in each.screened or each.found} for each in searches}
    if works_in_pairs(list(seen.values())):
        tallies = ", ".join(f"{name} ({len(items):,} records)" for name, items in seen.items())
        raise ValueError(
            f"the reviewers screened different records: {tallies}. Keep only the rows of those who "
            "screened the same records."
        )


def _verdicts(
    decisions: _Path | Iterable[_Path] | Mapping[NearMatch, bool],
) -> tuple[list[Verdict], tuple[_Path, ...]]:
    """The verdicts, and the sheets that held them."""
    if not isinstance(decisions, Mapping):
        sheets = (decisions,) if isinstance(decisions, str | PathLike) else tuple(decisions)
        return [verdict for sheet in sheets for verdict in read_sheet(sheet)], sheets
    if not all(isinstance(near, NearMatch) and same in (True, False) for near, same in decisions.items()):
        raise TypeError("decisions must map each NearMatch to True or False")
    numbered = enumerate(decisions.items(), 1)
    return [Verdict(near.first, near.second, bool(same), f"decision {n}") for n, (near, same) in numbered], ()


def _as_note(text: str) -> Note:
    return text if isinstance(text, Note) else Note("reading", text)


def _distinct(names: Sequence[str]) -> list[str]:
    """One file may be given twice, but `Histories` needs a name for each list."""
    distinct: list[str] = []
    for name in names:
        candidates = chain([name], (f"{name} ({copy})" for copy in range(2, len(names) + 2)))
        distinct.append(next(each for each in candidates if each not in distinct))
    return distinct


def _prisma(searches: Sequence[Search], names: Sequence[str], counted: Finds) -> dict[str, Any]:
    identified = {name: len(search.found) for name, search in zip(names, searches, strict=True)}
    screened = len(counted.retrieved)
    numbers = {"identified": identified, "duplicates_removed": sum(identified.values()) - screened}
    if counted.relevant is None:
        return numbers | {"screened": screened}
    included = len(counted.retrieved & counted.relevant)
    return numbers | {
        "screened": screened,
        "excluded": screened - included,
        "included": included,
        "included_from_other_sources": len(counted.known_misses),
    }
