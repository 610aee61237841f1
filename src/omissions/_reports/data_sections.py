"""What was read, what was matched, and how the lists overlap."""

from functools import partial
from typing import TYPE_CHECKING

from omissions._data.occasions import Occasions
from omissions._data.records import Reference
from omissions._reports import upset
from omissions._reports.analysis import Analysis
from omissions._reports.document import Block, Lines, Picture, Section, Table, prose
from omissions._reports.wording import amount, counted, series, shortened, whole

if TYPE_CHECKING:
    from omissions import Matched

# A terminal gets the first few known misses, and a page the first few hundred of any list of records.
_FEW, _MANY = 10, 500
_LONGEST_TITLE = 300
_PRISMA = {
    "duplicates_removed": "Duplicate records removed",
    "screened": "Records screened",
    "excluded": "Records excluded",
    "included": "Included from these sources",
    "included_from_other_sources": "Included from other sources",
}


def lists(analysis: Analysis) -> Section:
    study, table = analysis.study, analysis.pooled
    if study.from_counts:
        n_a, n_b = map(whole, table.sizes)
        text = f"Search A found {n_a} and search B found {n_b}, with {whole(analysis.n_ab)} in common."
        return Section("The data", prose(text))
    matched, blocks = study.matched, list[Block]()
    if study.description:
        blocks += prose(study.description)
    elif matched is not None:
        files = [*matched.files, *filter(None, [matched.relevant])]
        read = [f"{file.name}: {counted(len(file), 'record')} ({file.format})" for file in files]
        if matched.relevant is not None:
            read[-1] += ", the final list"
        blocks.append(Lines(read))
    blocks.append(_contributions(analysis))
    if analysis.lists == 2:
        blocks += prose(f"Both {_verb(analysis)} {counted(analysis.n_ab, 'item')}.", *_matching(matched))
    else:
        blocks += [*_frequencies(analysis), *prose(*_matching(matched))]
    return Section("The data", blocks)


def overlap(analysis: Analysis) -> Section:
    if not (analysis.study.has_patterns and analysis.pooled.found):
        return Section("The overlap", [])
    names = analysis.pooled.names
    patterns = upset.commonest(analysis.pooled)
    rows = [
        (series(name for name, digit in zip(names, key, strict=True) if digit == "1"), key, whole(count))
        for key, count in patterns[:_MANY]
    ]
    table = Table(("Found by exactly", "Pattern", "Items"), "llr", rows)
    return Section("The overlap", [overlap_picture(analysis), table, *_first_of(len(patterns), _MANY)])


def overlap_picture(analysis: Analysis) -> Picture:
    caption = "Each bar counts the items that were found by exactly the lists marked beneath it."
    return Picture(caption, upset.height(analysis.pooled), partial(upset.plot_upset, analysis.pooled))


def known_misses(analysis: Analysis, brief: bool = False) -> Section:
    matched, most = analysis.study.matched, _FEW if brief else _MANY
    if matched is None or matched.relevant is None:
        return Section("Known misses", [])
    if not (misses := matched.known_misses):
        return Section("Known misses", prose("Every item of the final list is on at least one of the lists."))
    text = (
        f"{counted(len(misses), 'item')} of the final list {'is' if len(misses) == 1 else 'are'} on none of "
        "the lists, so at least that many were missed. The estimates of the number missed include them, "
        "and make no use of them."
    )
    lines = Lines([_cited(miss, 60 if brief else _LONGEST_TITLE) for miss in misses[:most]])
    return Section("Known misses", [*prose(text), lines, *_first_of(len(misses), most)])


def prisma(analysis: Analysis) -> Section:
    matched, title = analysis.study.matched, "Numbers for a PRISMA flow diagram"
    if matched is None or (numbers := matched.prisma) is None:
        return Section(title, [])
    rows = [("Records identified", whole(sum(numbers["identified"].values())))]
    rows += [(label, whole(numbers[key])) for key, label in _PRISMA.items() if key in numbers]
    return Section(title, [Table(("PRISMA stage", "Number"), "lr", rows)])


def near_matches(analysis: Analysis) -> Section:
    matched = analysis.study.matched
    if matched is None or not (pairs := matched.near_matches):
        return Section("Near matches", [])
    rows = [(_cited(near.first), _cited(near.second), near.reason) for near in pairs[:_MANY]]
    table = Table(("One record", "The other", "Why they are in doubt"), "lll", rows)
    opening = prose("Each pair may be one item, but was counted as two.")
    return Section("Near matches", [*opening, table, *_first_of(len(pairs), _MANY)])


def _verb(analysis: Analysis) -> str:
    matched = analysis.study.matched
    return "included" if matched is not None and matched.screening else "found"


def _contributions(analysis: Analysis) -> Table:
    study, matched = analysis.study, analysis.study.matched
    screening = matched is not None and matched.screening
    columns = {"Screened" if screening else "Records": matched.records} if matched is not None else {}
    relevant = matched is not None and matched.relevant is not None
    columns["Included" if screening else "Relevant items" if relevant else "Items"] = analysis.pooled.sizes
    if study.unique is not None:
        columns["By this one alone"] = study.unique
    elif isinstance(occasions := study.histories._checked("raise"), Occasions):
        columns |= {"Recaptured": occasions.recaptured, "Marked before": occasions.marked}
    rows = [(name, *map(whole, row)) for name, *row in zip(study.names, *columns.values(), strict=True)]
    return Table(("Reviewer" if screening else "List", *columns), "l" + "r" * len(columns), rows)


def _frequencies(analysis: Analysis) -> list[Block]:
    if (test := analysis.findability) is None:
        return []
    pairs = zip(analysis.pooled.frequencies, test.expected, strict=True)
    rows = [
        (f"{times} of the {analysis.lists}", whole(observed), amount(expected) if expected >= 0.05 else "0.0")
        for times, (observed, expected) in enumerate(pairs, 1)
        if observed or expected >= 0.5
    ]
    headings = f"{_verb(analysis).capitalize()} by", "Items", "Expected if independent"
    return [Table(headings, "lrr", rows)] if rows else []


def _matching(matched: "Matched | None") -> list[str]:
    if matched is None:
        return []
    sentences = []
    if matched.matched_by and not (matched.screening and len(matched.files) == 1):
        used = ", ".join(f"{count:,} by {rule}" for rule, count in matched.matched_by.items())
        sentences.append(f"Shared items were matched as follows: {used}.")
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
