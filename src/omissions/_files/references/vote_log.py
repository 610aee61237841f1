"""Read Rayyan's log of actions, the only one of its exports that keeps each reviewer's first votes."""

import re
from collections import defaultdict
from typing import NamedTuple

from omissions._data import keys
from omissions._data.records import Reference, References
from omissions._files.answers import plain_vote
from omissions._files.errors import quoted
from omissions._files.references.rayyan import as_note
from omissions._files.sheets import Sheet

VOTE_LOG = "Rayyan vote log"

_VOTES = {"1": "Included", "0": "Maybe", "-1": "Excluded"}
_WITHDRAWN = ("deleted", "")
_SORTABLE_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")


def is_vote_log(header: list[str]) -> bool:
    headings = set(map(keys.heading, header))
    return headings >= {"articleid", "key", "value"} and not headings.isdisjoint(("useremail", "userid"))


class Vote(NamedTuple):
    """`vote` is "Included", "Maybe" or "Excluded", or empty if an earlier one was withdrawn."""

    line: int
    time: str
    article: str
    reviewer: str
    vote: str


def votes_in(sheet: Sheet) -> list[Vote]:
    """The votes, in the order of the rows."""
    headings, votes = list(map(keys.heading, sheet.header)), []
    for line, cells in sheet.rows():
        row = dict(zip(headings, map(str.strip, cells), strict=True))
        if row["key"].lower() != "included":
            continue
        article, reviewer = keys.identifier(row["articleid"]), row.get("useremail") or row.get("userid", "")
        vote = _VOTES.get(value := plain_vote(row["value"]), "")
        if not (article and reviewer and (vote or value in _WITHDRAWN)):
            cause = f"{quoted(row['value'])} is not a vote of 1, 0 or -1, or it lacks its reviewer or article"
            raise sheet.source.error(f"{cause}.", line)
        votes.append(Vote(line, row.get("createdat", ""), article, reviewer, vote))
    return votes


def read_vote_log(sheet: Sheet) -> References:
    """A record for each article that was voted on.

    A reviewer's first vote counts: a later one may follow a discussion, and then is not independent.
    """
    source, rows = sheet.source, votes_in(sheet)
    if is_timed := all(_SORTABLE_TIME.match(row.time) for row in rows):
        rows.sort(key=lambda row: row.time)
    file = References(source.name, VOTE_LOG, [], [name for name in sheet.header if name])
    first: dict[str, dict[str, str]] = defaultdict(dict)
    last: dict[tuple[str, str], str] = {}
    lines: dict[str, int] = {}
    for line, _, article, reviewer, vote in rows:
        if vote:
            first[article].setdefault(reviewer, vote)
            lines.setdefault(article, line)
        last[article, reviewer] = vote
    for article, votes in first.items():
        cells = {"articleid": article}
        file.records.append(Reference(lines[article], identifier=article, cells=cells, votes=as_note(votes)))
    changed = sum(last[article, name] != vote for article in first for name, vote in first[article].items())
    if changed:
        source.notice(
            f"each reviewer's first vote was used; {changed:,} of these were later changed or withdrawn."
        )
        if not is_timed:
            source.notice("the times are missing or were rewritten, so the higher row was taken as earlier.")
    return file
