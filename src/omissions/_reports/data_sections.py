"""What was read, what was matched, and how the lists overlap."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from omissions._data.frequencies import Frequencies
from omissions._data.records import Reference
from omissions._reports import upset
from omissions._reports.analysis import Analysis
from omissions._reports.document import Block, Lines, Picture, Section, Table, prose
from omissions._reports.wording import amount, counted, percent, series, shortened, whole

# A terminal gets the first few known misses, and a page the first few hundred of any list of records.
_FEW, _MANY = 10, 500
_LONGEST_TITLE = 300
_MOST_COLUMNS = 20
_PRISMA = {
    "duplicates_removed": "Duplicate records removed",
    "screened": "Records screened",
    "excluded": "Records excluded (at screening or on full text)",
    "included": "Included from these sources",
    "included_from_other_sources": "Included from other sources",
}


def lists(analysis: Analysis) -> Section:
    study, matched = analysis.study, analysis.study.matched
    if study.from_counts:
        text = "Search A found {} and search B found {}, with {} in common."
        counts = map(whole, (*study.sizes, study.repeats or 0))
        return Section("The data", prose("" if study.data is None else text.format(*counts)), "data")
    blocks = prose(study.description, _left_out(study.columns_left_out))
    if matched is not None:
        files = [
            *((file, "") for file in matched.files),
            (matched.relevant, f", the {'known items' if study.is_benchmark else 'final list'}"),
        ]
        files.append((matched._sampled, ", the random sample"))
        read = [
            f"{file.name}: {counted(len(file), 'record')} ({file.format}){role}"
            for file, role in files
            if file
        ]
        blocks.append(Lines(read))
    blocks += _contributions(analysis)
    shared = ""
    if study.lists == 2 and study.repeats is not None:
        shared = f"Both {_verb(analysis)} {analysis.terms.number(study.repeats)}."
    return Section(
        "The data", [*blocks, *_frequencies(analysis), *prose(shared, *_matching(analysis))], "data"
    )


def _left_out(columns: Sequence[str]) -> str:
    if not columns:
        return ""
    names = [repr(shortened(name, 40)) for name in columns[:_MOST_COLUMNS]]
    others = [counted(len(columns) - len(names), "other")] if len(columns) > len(names) else []
    opening = "This column was" if len(columns) == 1 else "These columns were"
    return f"{opening} left out of the counts: {series([*names, *others])}."


def overlap(analysis: Analysis) -> Section:
    table, terms = analysis.study.patterns, analysis.terms
    if table is None or not table.found:
        return Section("The overlap", [], "overlap")
    patterns = upset.commonest(table)
    rows = [
        (
            series(name for name, digit in zip(table.names, key, strict=True) if digit == "1"),
            key,
            whole(count),
        )
        for key, count in patterns[:_MANY]
    ]
    caption = (
        f"Each bar counts the {terms.items} that were found by exactly the {terms.sources} marked beneath it."
    )
    blocks: list[Block] = [
        Picture(caption, upset.height(table), partial(upset.plot_upset, table)),
        Table(("Found by exactly", "Pattern", terms.items.capitalize()), "llr", rows),
    ]
    return Section("The overlap", blocks + _first_of(len(patterns), _MANY), "overlap")


def known_misses(analysis: Analysis, brief: bool = False) -> Section:
    """The items that are known to have been missed, by name."""
    matched, sheet, terms = analysis.study.matched, analysis.settings.sheet, analysis.terms
    groups: dict[str, Sequence[Reference]] = {}
    blocks: list[Block] = []
    if matched is not None:
        origin = "known" if analysis.study.data is None else "included"
        groups[f"{terms.number(len(matched.known_misses), origin)}"] = matched.known_misses
        groups[f"{terms.number(len(matched._sample_misses))} of the random sample"] = matched._sample_misses
        if matched.relevant is not None and not matched.known_misses:
            blocks += prose(f"Every {terms.item} of the final list was found.")
    if sheet is not None:
        groups[f"{terms.number(len(sheet.finds))} that the recheck turned up"] = sheet.finds
    most, who = _FEW if brief else _MANY, terms.source if analysis.study.data is None else terms.sources
    for what, misses in groups.items():
        if misses:
            lines = Lines([_cited(miss, 60 if brief else _LONGEST_TITLE) for miss in misses[:most]])
            blocks += [*prose(f"The {who} missed {what}:"), lines, *_first_of(len(misses), most)]
    return Section("Known misses", blocks, "known-misses")


def prisma(analysis: Analysis) -> Section:
    matched, title = analysis.study.matched, "Numbers for a PRISMA flow diagram"
    if matched is None or (numbers := matched.prisma) is None or analysis.study.is_benchmark:
        return Section(title, [], "prisma")
    rows = [("Records identified", whole(sum(numbers["identified"].values())))]
    rows += [(label, whole(numbers[key])) for key, label in _PRISMA.items() if key in numbers]
    return Section(title, [Table(("PRISMA stage", "Number"), "lr", rows)], "prisma")


def near_matches(analysis: Analysis) -> Section:
    matched = analysis.study.matched
    if matched is None or not (pairs := matched.near_matches):
        return Section("Near matches", [], "near-matches")
    rows = [(_cited(near.first), _cited(near.second), near.reason) for near in pairs[:_MANY]]
    table = Table(("One record", "The other", "Why they are in doubt"), "lll", rows)
    opening = prose(f"Each pair may be one {analysis.terms.item}, but was counted as two.")
    return Section("Near matches", [*opening, table, *_first_of(len(pairs), _MANY)], "near-matches")


def _verb(analysis: Analysis) -> str:
    return "included" if analysis.study.screening else "found"


def _contributions(analysis: Analysis) -> list[Block]:
    study, matched, terms = analysis.study, analysis.study.matched, analysis.terms
    if isinstance(study.data, Frequencies):
        seen = [(whole(times), whole(np.sum(count))) for times, count in study.data.counts.items()]
        return [Table(("Times seen", terms.items.capitalize()), "lr", seen)]
    if matched is not None and matched._yields and study.lists > 1:
        return _yields(analysis)
    columns = {"Screened" if study.screening else "Records": matched.records} if matched is not None else {}
    found = "Distinct" if terms.items == "records" and columns else terms.items.capitalize()
    columns["Included" if study.screening else found] = study.sizes
    if study.unique is not None and study.lists > 1:
        columns["By this one alone"] = study.unique
    columns |= study.columns
    rows = [(name, *map(whole, row)) for name, *row in zip(study.names, *columns.values(), strict=True)]
    return [Table((terms.source.capitalize(), *columns), "l" + "r" * len(columns), rows)]


def _yields(analysis: Analysis) -> list[Block]:
    """The table that librarians publish."""
    study, terms = analysis.study, analysis.terms
    assert study.matched is not None
    rows = [
        (
            name,
            *map(whole, (each.records, each.included, each.alone)),
            *map(percent, (each.recall, each.precision)),
            "" if each.needed_to_read is None else amount(each.needed_to_read),
        )
        for name, each in zip(study.labels, study.matched._yields, strict=True)
    ]
    headings = (
        terms.source.capitalize(),
        "Records",
        "Included",
        "Alone",
        "Recall",
        "Precision",
        "Needed to read",
    )
    legend = (
        f"Alone counts the included {terms.items} that no other {terms.source} found. Recall here is the "
        "share of the final list that it found, and precision the share of its distinct records that were "
        "included. The last column is the number of records to read for each inclusion."
    )
    return [Table(headings, "lrrrrrr", rows), *prose(legend, style="aside")]


def _frequencies(analysis: Analysis) -> list[Block]:
    study, test = analysis.study, analysis.findability
    if test is None or study.patterns is None:
        return []
    pairs = zip(study.patterns.frequencies, test.expected, strict=True)
    rows = [
        (f"{times} of the {study.lists}", whole(observed), amount(expected) if expected >= 0.05 else "0.0")
        for times, (observed, expected) in enumerate(pairs, 1)
        if observed or expected >= 0.5
    ]
    headings = (
        f"{_verb(analysis).capitalize()} by",
        analysis.terms.items.capitalize(),
        "Expected if independent",
    )
    return [Table(headings, "lrr", rows)] if rows else []


def _matching(analysis: Analysis) -> list[str]:
    if (matched := analysis.study.matched) is None:
        return []
    sentences = []
    if matched.matched_by and not (matched.screening and len(matched.files) == 1):
        used = ", ".join(f"{count:,} by {rule}" for rule, count in matched.matched_by.items())
        sentences.append(f"Shared {analysis.terms.items} were matched as follows: {used}.")
    if matched.decided:
        sentences.append(
            f"{counted(matched.decided, 'decision was', 'decisions were')} applied to near matches."
        )
    if matched.screening and not matched.left_out:
        sentences.append("No record was left out as unscreened.")
    return sentences


def _cited(record: Reference, longest: int = _LONGEST_TITLE) -> str:
    name = record.title or record.identifier or record.doi or record.pmid
    place = f"{record.file}, line {record.line}"
    if longest < _LONGEST_TITLE:
        return f"{shortened(name, longest)} (line {record.line})"
    author = record.authors[0] + " et al." * (len(record.authors) > 1) if record.authors else ""
    parts = author, name, record.journal, record.year, record.doi if record.doi != name else ""
    return f"{'. '.join(shortened(part, longest).rstrip('.') for part in parts if part)} ({place})"


def _first_of(count: int, most: int) -> list[Block]:
    return prose(f"These are the first {most:,} of {count:,}." if count > most else "", style="aside")
