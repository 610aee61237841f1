"""Notice what makes a matching doubtful as a whole, and refuse lists that cannot be matched at all."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import PurePath

from omissions._data.records import References
from omissions._files.errors import FileError
from omissions._files.references.plain import DEFAULT_HEADING
from omissions._matching import titles
from omissions._matching.counting import Finds, Spans
from omissions._matching.linkage import Linkage
from omissions._matching.rules import RULES
from omissions._options import option
from omissions._results.note import Note

_FINAL_NAME = re.compile(
    r"(?<![a-z])(?<!not.)(?:includ(?:ed|es)|inclusions?|eligible|benchmark|gold.?standard|full.?texts?"
    r"|final.?(?:list|set|studies|papers|articles|selection)|known.?(?:items|studies))|^(?:final|relevant)$"
)


def named_as_final(names: Sequence[str]) -> list[str]:
    """The searches whose names are those of a final list. If all are, each holds what one search included."""
    stems = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", PurePath(name).stem).lower() for name in names)
    chosen = [name for name, stem in zip(names, stems, strict=True) if _FINAL_NAME.search(stem)]
    return chosen if len(chosen) < len(names) else []


def of_searches(names: Sequence[str]) -> Iterator[Note]:
    """A final list that is taken for a search makes every record count, relevant or not."""
    for name in named_as_final(names):
        yield Note(
            "final_list_as_search",
            f"{name} was counted as a search, but is named like a list of included studies. If it is one, "
            f"the answer is wrong: give it with {option('relevant')}.",
        )


def of_matching(
    files: Sequence[References],
    final: References | None,
    sample: References | None,
    linkage: Linkage,
    spans: Spans,
) -> list[Note]:
    """The notes on `linkage`, whose records are those of `files`, of the `final` list and of the `sample`."""
    every = [*files, *filter(None, (final, sample))]
    starts = accumulate(map(len, every), initial=0)
    kinds = [[linkage.kinds(number) for number in range(*span)] for span in pairwise(starts)]
    notes: list[Note] = []
    if len(every) > 1:
        notes += _unmatchable(every, kinds, linkage.by_identifier, final, sample)
        notes += _shared_heading(files)
    if final is not None and spans.final is not None:
        notes += _beyond_final_list(final, kinds[: len(files) + 1], linkage, spans.final)
        notes += _doubtful_misses(linkage, spans.searched, spans.final, "a known miss")
    notes += _retitled(linkage) if linkage.by_identifier else _shared_dois(linkage)
    if unused := linkage.unused_verdicts:
        text = f"{unused[0].place}: the verdict was not used, since its two records could not be picked out"
        notes.append(Note("unused_verdict", f"{text} in these lists ({len(unused):,} in all)."))
    return notes


def of_sample(linkage: Linkage, spans: Spans, finds: Finds) -> Iterator[Note]:
    """The notes on a random sample, each of whose items counts as found or as missed."""
    items = linkage.item[spans.sample]
    yield from _doubtful_misses(linkage, spans.searched, spans.sample, "missed")
    for kind, chosen, fate in (
        (
            "sample_left_out",
            finds.left_out,
            "was not screened by every reviewer, and is left out of the sample",
        ),
        (
            "sample_not_included",
            finds.sample_misses & finds.retrieved,
            "was retrieved but is not in the final list, so it counts as missed",
        ),
    ):
        if among := chosen.intersection(items):
            record = linkage.records[spans.sample][min(map(items.index, among))]
            yield Note(
                kind, f"{record.file}: the record at line {record.line} {fate} ({len(among):,} in all)."
            )


def _unmatchable(
    files: Sequence[References],
    kinds: list[list[frozenset[str]]],
    by_id: bool,
    final: References | None,
    sample: References | None,
) -> Iterator[Note]:
    """Tell of records with no kind of key that another list has. They count, but can never match."""
    offered = [frozenset().union(*set(own)) for own in kinds]
    for index, file in enumerate(files):
        others = frozenset().union(*offered[:index], *offered[index + 1 :])
        alone = [record for record, kind in zip(file, kinds[index], strict=True) if kind.isdisjoint(others)]
        if len(alone) == len(file):
            raise FileError(
                file.name,
                f"nothing can match: its records have {_named(offered[index])}, and the other lists have "
                f"{_named(others)}. Export the same fields for every list, or name a column with "
                f"{option('id_column')}.",
            )
        # Given a final list, `_beyond_final_list` speaks for the exports.
        if alone and (final is None or file is final or file is sample):
            lack = f"no value for {option('id_column')}" if by_id else "nothing to be matched by"
            fate = "a known miss" if file is final else "missed" if file is sample else "an item of its own"
            text = f"{alone[0].file}: the record at line {alone[0].line} has {lack} ({len(alone):,} in all)."
            yield Note("unmatchable", f"{text} Each such record counts as {fate}.")


def _beyond_final_list(
    final: References, kinds: list[list[frozenset[str]]], linkage: Linkage, span: slice
) -> Iterator[Note]:
    """A final list of DOIs cannot pick out a record that has none."""
    offered = frozenset().union(*set(kinds[-1]))
    listed = [kind for own in kinds[:-1] for kind in own]
    items = linkage.item[: len(listed)]
    if set(items).isdisjoint(linkage.item[span]):
        raise FileError(
            final.name, "none of its records is in any list. Is it the final list of this search?"
        )
    within = {item for item, kind in zip(items, listed, strict=True) if not kind.isdisjoint(offered)}
    if beyond := set(items) - within:
        record = linkage.records[min(beyond)]
        yield Note(
            "unmatchable",
            f"{record.file}: the record at line {record.line} cannot be looked for in {final.name}, which "
            f"has only {_named(offered)} ({len(beyond):,} in all). Such records count as not relevant.",
        )


def _doubtful_misses(linkage: Linkage, searched: slice, known: slice, fate: str) -> Iterator[Note]:
    """Known misses are read as a floor for the number missed, which they are only if they are certain."""
    if not linkage.item[known]:
        return
    loose = linkage.if_merged()
    held, nearly_held = set(linkage.item[searched]), set(loose[searched])
    pairs = zip(linkage.item[known], loose[known], strict=True)
    if doubtful := {item for item, merged in pairs if item not in held and merged in nearly_held}:
        record = linkage.records[min(doubtful)]
        yield Note(
            "doubtful_miss",
            f"{record.file}: the record at line {record.line} counts as {fate}, but nearly matches one "
            f"that was found ({len(doubtful):,} in all). Judge the near matches before you quote the misses.",
        )


def _shared_heading(files: Sequence[References]) -> Iterator[Note]:
    """A heading that the reader took for an identifier would count as an item found twice."""
    firsts = Counter(file[0].identifier for file in files if not file.columns)
    for text, lists in firsts.items():
        if lists > 1 and text and (DEFAULT_HEADING.fullmatch(text) or not any(map(str.isdigit, text))):
            begin = f"Several lists begin with {text[:60]!r}, which counts as an item."
            yield Note("shared_heading", f"{begin} If it is a heading, name it with {option('id_column')}.")


def _named(rules: frozenset[str]) -> str:
    return ", ".join(rule for rule in RULES if rule in rules) or "no identifier, DOI, PMID or title"


def _retitled(linkage: Linkage) -> Iterator[Note]:
    """Row numbers make a tempting identifier, but mean nothing across files."""
    first: dict[int, str] = {}
    pairs = zip(linkage.item, (titles.key(record.title) for record in linkage.records), strict=True)
    if differing := {item for item, title in pairs if title and first.setdefault(item, title) != title}:
        example = linkage.records[min(differing)].identifier
        yield Note(
            "retitled",
            f"Records with the identifier {example[:60]!r} have different titles ({len(differing):,} in "
            f"all). Check that {option('id_column')} names a column that means the same in every file.",
        )


def _shared_dois(linkage: Linkage) -> Iterator[Note]:
    """The abstracts of a conference, or the chapters of a book, may all be given the volume's DOI."""
    first: dict[str, int] = {}
    pairs = zip(linkage.records, linkage.item, strict=True)
    if shared := {
        each.doi
        for each, item in pairs
        if each.doi in linkage.collective and first.setdefault(each.doi, item) != item
    }:
        yield Note(
            "shared_doi",
            f"The DOI {min(shared)[:100]} is on records of different works, as that of a volume of abstracts "
            f"may be ({len(shared):,} in all). Such records were matched by their other fields.",
        )
