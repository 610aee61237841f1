"""The parts from which a report is laid out. All their strings are plain text, which each view makes safe."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "lead", "step", "warning", "aside", "code"] = "plain"


@dataclass(frozen=True)
class Table:
    """`align` has an `l` or `r` for each column. The first cell of a row names it."""

    headings: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Panel:
    """One answer. Each row has a name, a figure, and its interval."""

    title: str
    rows: Sequence[tuple[str, str, str]]
    remark: str = ""


@dataclass(frozen=True)
class Panels:
    """Answers of equal prominence."""

    panels: Sequence[Panel]


@dataclass(frozen=True)
class Lines:
    """A list whose items each begin a line."""

    items: Sequence[str]


@dataclass(frozen=True)
class Picture:
    """`draw` takes a matplotlib Axes, and `height` is in inches. The caption says what it shows."""

    caption: str
    height: float
    draw: Callable[[Any], object]


Block: TypeAlias = Paragraph | Table | Panels | Lines | Picture


@dataclass(frozen=True)
class Section:
    """`key` names the part for programs, such as the web page, which sorts the parts into tabs."""

    title: str
    blocks: Sequence[Block]
    key: str = ""


def prose(*sentences: str, style: Any = "plain") -> list[Block]:
    """A paragraph of the sentences that are not empty, or nothing if they all are."""
    text = " ".join(filter(None, sentences))
    return [Paragraph(text, style)] if text else []
