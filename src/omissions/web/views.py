"""The parts of a result that the page shows, and the files that it offers."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import IO, Any

from omissions._data.records import Reference
from omissions._files.decisions import key_of, side_by_side
from omissions._progress import announce
from omissions._reports import html
from omissions._reports.document import Block, Paragraph, Section
from omissions._reports.wording import printable
from omissions._requests.saved import SUFFIX
from omissions.web.streaming import Event

REPORT, STUDY, SHEET, DECISIONS = "report.html", f"study{SUFFIX}", "recheck.xlsx", "decisions.csv"

# For each file: the words of its button, and what it is for.
_DOWNLOADS = {
    REPORT: ("Download the report", "One page to print or hand in."),
    STUDY: ("Download the study", "Your files, settings, decisions and checks, to go on another day."),
    "library.ris": ("Download the library as RIS", "Without duplicates, for Rayyan, Covidence or Zotero."),
    "library.csv": ("Download the library as CSV", "The same, for a spreadsheet."),
    "matches.xlsx": ("Download the matches", "Every item, and the lists that found it."),
    DECISIONS: ("Download the decisions", "The near matches, and your verdicts on them."),
    "estimates.xlsx": ("Download the estimates for Excel", "Your table, with an estimate in every row."),
    "estimates.csv": ("Download the estimates as CSV", "The same, for any other program."),
}
# The tab of each section of a report. Any other is about the data.
_TABS = {
    "answer": "answer",
    "advice": "answer",
    "notes": "notes",
    "next": "next",
    "strata": "models",
    "models": "models",
    "prisma": "paper",
    "methods": "paper",
    "reproduce": "paper",
}


def result(sections: Sequence[Section], command: str, downloads: Iterable[str]) -> dict[str, Any]:
    """The headline and the warnings that stand under it stay in view, and the rest goes in tabs."""
    announce("Drawing the report", 0)
    first, *others = sections
    lead, *blocks = first.blocks
    assert isinstance(lead, Paragraph)
    urgent = [block for block in blocks if _is_warning(block)]
    tabs = defaultdict(list, answer=[replace(first, blocks=[each for each in blocks if each not in urgent])])
    for section in others:
        if section.blocks:
            tabs[_TABS.get(section.key, "data")].append(section)
    return {
        "headline": printable(lead.text),
        "warnings": [printable(block.text) for block in urgent if isinstance(block, Paragraph)],
        "parts": {tab: html.body(parts) for tab, parts in tabs.items()},
        "notes": sum(_is_warning(block) for section in tabs.get("notes", ()) for block in section.blocks),
        "command": printable(command),
        "downloads": [[name, *_DOWNLOADS[name]] for name in (REPORT, STUDY, *downloads)],
    }


def _is_warning(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.style == "warning"


def pair(first: Reference, second: Reference, reason: str, same: bool | None = None) -> dict[str, Any]:
    """A near match. Its `key` is that of a sheet of decisions, and holds both records."""
    fields = side_by_side((first, second))
    rows = [[name, *map(printable, texts)] for name, texts in fields.items() if any(texts)]
    return {"key": key_of((first, second)), "reason": reason, "rows": rows, "same": same}


def download(name: str, write: Callable[[IO[bytes]], object], **more: Any) -> list[Event]:
    announce(f"Writing {name}", 0)
    write(stream := io.BytesIO())
    return [{"download": name, "bytes": len(content := stream.getvalue()), **more}, content]
