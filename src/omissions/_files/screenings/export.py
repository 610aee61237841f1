"""A screening from a table that has a label and an order, or from ASReview's export in any format."""

import re
from collections.abc import Sequence

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.answers import ANSWERS, RELEVANCE, plain_vote
from omissions._files.errors import FileError, quoted
from omissions._files.screenings.order import Decision, Reading, as_number, in_order
from omissions._options import option

# As `keys.heading` spells them. A plain "date" is more often that of publication.
LABELS = (
    *("label", "labels", "included", "include", "relevant", "relevance", "isrelevant", "decision", "vote"),
    *("labelincluded", "finalincluded", "includedlabel", "screeningdecision", "inclusion"),
)
ORDERS = (
    *("order", "screeningorder", "readingorder", "readorder", "orderread", "rank", "position", "sequence"),
    *("time", "timestamp", "createdat", "labeledat", "labelledat", "labelingtime", "screenedat", "decidedat"),
    *("readat", "datescreened", "screeningdate", "decisiondate"),
)
ROWS = "rows"

# A Maybe goes on to the next stage of screening, so it has been found.
_MEANING = {
    **ANSWERS,
    **RELEVANCE,
    **dict.fromkeys(("maybe", "unsure", "?"), True),
    **dict.fromkeys(("unread", "unscreened", "undecided", "not seen", "not_seen", "pending"), None),
}
# A library may have a few duplicates. A larger share of repeated records looks like a log of votes.
_MOST_REPEATS = 0.05
_NOTE = re.compile(r'^(?:ASReview_(relevant|irrelevant|not_seen)|(asreview_\w+): "?([^"\n]*)"?)$', re.M)


def read_export(file: References, label: str | None, order: str | None) -> Reading:
    file = _with_notes_as_columns(file)
    label, order = _columns(file, label, order)
    records = _without_copies(file)
    times = [str(row) if order == ROWS else each.cell(order).strip() for row, each in enumerate(records)]
    times = ["" if keys.is_placeholder(time) else time for time in times]
    meanings = _meanings(file.name, label, records, times)
    decisions = [
        Decision(meaning, time, record.line)
        for record, meaning, time in zip(records, meanings, times, strict=True)
        if meaning is not None
    ]
    labels, notes = in_order(file.name, order, decisions)
    unread = [record for record, meaning in zip(records, meanings, strict=True) if meaning is None]
    if file.has_column("asreview_label"):
        if len(set(labels)) == 1:
            raise FileError(
                file.name,
                f"it has no {'irrelevant' if labels[0] else 'relevant'} records. Export the relevant, the "
                "irrelevant and the unseen together, or give the whole project, a .asreview file.",
            )
        return Reading("ASReview's export", labels, unread, notes)
    read = [record for record, meaning in zip(records, meanings, strict=True) if meaning is not None]
    notes += (f"{file.name}: {text}" for text in (_skipped(order, times, meanings), _repeats(read)) if text)
    how = "the order of the rows" if order == ROWS else f"the order of {order!r}"
    return Reading(f"a table, with the decisions under {label!r} in {how}", labels, unread, notes)


def _skipped(order: str, times: list[str], meanings: list[bool | None]) -> str:
    pairs = zip(map(as_number, times), meanings, strict=True)
    places = [(place, meaning is not None) for place, meaning in pairs if place is not None]
    last = max((place for place, is_read in places if is_read), default=0)
    if not (skipped := sum(place < last for place, is_read in places if not is_read)):
        return ""
    if order == ROWS:
        return f"{skipped:,} rows above the last decision have none, and count as unread."
    return (
        f"by {order!r}, {skipped:,} unread records come before the last decision. If that column is a "
        "ranking, and not the order in which the records were read, the answer is too hopeful."
    )


def _repeats(read: list[Reference]) -> str:
    names = [name for each in read if (name := each.identifier or each.doi or each.pmid or each.title)]
    if (repeats := len(names) - len(set(names))) <= _MOST_REPEATS * len(read):
        return ""
    return (
        f"{repeats:,} decisions are on records that were decided before, and each counts as a record of its "
        "own. If they are several votes on one record, the answer is wrong: keep one row for each record."
    )


def _with_notes_as_columns(file: References) -> References:
    """ASReview's RIS keeps its columns among each record's notes."""
    records, columns = [], dict[str, None]()
    for record in file.records:
        notes = _NOTE.findall(record.cell("N1")) if file.format.startswith("RIS") else ()
        cells = {name or "asreview_label": label or value for label, name, value in notes}
        columns |= dict.fromkeys(cells)
        records.append(record._replace(cells=cells))
    return References(file.name, file.format, records, list(columns)) if columns else file


def _columns(file: References, label: str | None, order: str | None) -> tuple[str, str]:
    if file.has_column("asreview_time"):
        if order not in (None, "asreview_time") and (order == ROWS or "ranking" in order):
            raise FileError(file.name, f"ASReview sorts its export by label, so leave out {option('order')}.")
        label, order = label or "asreview_label", order or "asreview_time"
    elif any(map(file.has_column, ("asreview_ranking", "asreview_label"))) and (
        order in (None, ROWS) or "ranking" in order
    ):
        raise FileError(
            file.name,
            "this export of ASReview puts the relevant records first and has no times, so the order in which "
            "they were read cannot be known. Export the whole project, and give that .asreview file.",
        )
    if order is None and not any(map(file.has_column, ORDERS)):
        raise FileError(
            file.name,
            "no column gives the order in which the records were read. From ASReview, export the project. "
            "From Rayyan, give the whole zip file, which holds customizations_log.csv. In a table of your "
            f"own, name the column with {option('order')}, or say with {option('order', ROWS)} that the rows "
            "stand in the order read.",
        )
    if order != ROWS or file.has_column(ROWS):
        order = _column(file, order, ORDERS, "order", "the order")
    return _column(file, label, LABELS, "label", "the decisions"), order


def _column(file: References, named: str | None, usual: Sequence[str], keyword: str, what: str) -> str:
    wanted = usual if named is None else [keys.heading(named)]
    fitting = [name for name in file.columns if keys.heading(name) in wanted]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        cause = f"{what} may be under {' or '.join(map(repr, fitting))}"
    else:
        cause = f"no column holds {what}" if named is None else f"no column is called {named!r}"
    raise FileError(file.name, f"{cause}. Name one with {option(keyword)}: {', '.join(file.columns)}.")


def _without_copies(file: References) -> list[Reference]:
    """ASReview shows one record of each group of duplicates, and exports them all with its label."""
    first: dict[str | int, Reference] = {}
    for row, record in enumerate(file.records):
        first.setdefault(record.cell("asreview_group_id") or row, record)
    return list(first.values())


def _meanings(name: str, column: str, records: list[Reference], times: list[str]) -> list[bool | None]:
    """Whether each record is relevant, or None if it is unread."""
    words = [plain_vote(each.cell(column)) for each in records]
    # Some tools write -1 for unread, and others for excluded, with 0 for a Maybe.
    known = dict(_MEANING)
    if not any(time for word, time in zip(words, times, strict=True) if word == "-1"):
        known["-1"] = None
    elif "0" not in words:
        known["-1"] = False
    for word, record in zip(words, records, strict=True):
        if word not in known and not keys.is_placeholder(word):
            fault = "may mean excluded or unread" if word == "-1" else "is not a decision"
            advice = "Write 1 for relevant, 0 for irrelevant, and nothing for unread."
            raise FileError(name, f"under {column!r}, {quoted(word)} {fault}. {advice}", record.line)
    return [known.get(word) for word in words]
