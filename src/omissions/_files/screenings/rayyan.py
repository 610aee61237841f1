"""A screening from Rayyan's log of votes, and the articles that are exported with it."""

import math
import re
from typing import NamedTuple

from omissions._data.records import Reference, References
from omissions._files.errors import FileError
from omissions._files.references.vote_log import Vote
from omissions._files.screenings.order import Decision, Reading, in_order, moments_of

_KEY = re.compile(r"rayyan-(\d+)")


class Log(NamedTuple):
    name: str
    votes: list[Vote]


def read_log(log: Log, articles: References | None) -> Reading:
    """An article is read at its first vote. It is relevant if anyone's last vote is Included or Maybe."""
    timed = [Decision(False, vote.time, vote.line) for vote in log.votes]
    moments = moments_of(log.name, "created_at", timed)
    first: dict[str, Vote] = {}
    last: dict[str, dict[str, str]] = {}
    # Some logs have the latest vote first, which matters where two share a time.
    direction = math.copysign(1, moments[-1] - moments[0]) if moments else 1
    for *_, vote in sorted(
        (moment, direction * vote.line, vote) for moment, vote in zip(moments, log.votes, strict=True)
    ):
        first.setdefault(vote.article, vote)
        last.setdefault(vote.article, {})[vote.reviewer] = vote.vote
    decided = {
        article: Decision(
            bool(set(votes.values()) - {"", "Excluded"}), first[article].time, first[article].line
        )
        for article, votes in last.items()
        if any(votes.values())
    }
    labels, notes = in_order(log.name, "created_at", list(decided.values()))
    if len({vote.reviewer for vote in log.votes}) > 1:
        notes.append(
            f"{log.name}: several people voted. An article counts as read at its first vote, and as relevant "
            "if anyone's last vote on it is Included or Maybe."
        )
    if articles is None:
        return Reading("Rayyan's log of votes", labels, [], notes)
    listed = {_article(articles, record): record for record in articles.records}
    if absent := len(decided.keys() - listed.keys()):
        notes.append(
            f"{articles.name}: {absent:,} of the articles that were voted on are not in the export. If it "
            "was filtered, unread articles may be missing too, and the answer is then too hopeful."
        )
    unread = [record for article, record in listed.items() if article not in decided]
    return Reading("Rayyan's export", labels, unread, notes)


def _article(articles: References, record: Reference) -> str:
    """Each format keeps the key in a different field."""
    for text in (record.identifier, *(record.cells or {}).values()):
        if key := _KEY.fullmatch(text.strip()):
            return key[1]
    cause = (
        "this article lacks Rayyan's key, so its votes cannot be found. Export the articles as CSV or RIS."
    )
    raise FileError(record.file or articles.name, cause, record.line)
