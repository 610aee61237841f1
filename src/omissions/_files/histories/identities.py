"""With a row for each capture, whether one name means one item."""

import re
from collections import Counter

from omissions._files.errors import quoted
from omissions._files.histories import words
from omissions._files.histories.grid import Column, Grid, rows_by
from omissions._files.histories.layout import NONE, Layout
from omissions._files.histories.questions import Reading, ask, say

_ROUNDED = re.compile(r"[1-9](?:[.,]\d+)?E\+[1-9]\d")
_NO_NAME = re.compile(
    r"(?:un|no|not|non)(?:tag|mark|band|ring|id|identifi|read)(?:g?ed|able)?|unk(?:nown)?|new|escaped?"
)
_NO_NUMBER = re.compile(r"0+|-?9{3,}")
# All but a few: the share of names that sets a form, and of a series that shows it to be complete.
_NEARLY_ALL = 0.9
# Fewer items than this show no pattern.
_FEWEST = 3


def check_spelling(grid: Grid, column: Column) -> None:
    grid.check_calculated(column)
    for row, text in enumerate(column.texts):
        if text.casefold() in words.MISSING:
            raise grid.error(f"{quoted(column.name)} is missing. Fill it in, or delete the row.", row)
        if _ROUNDED.fullmatch(text):
            cause = (
                f"{quoted(text)} was rounded by a spreadsheet. Enter {quoted(column.name)} again, as text."
            )
            raise grid.error(cause, row)
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(column.texts):
        if (other := spellings.setdefault("".join(text.casefold().split()).lstrip("0"), text)) != text:
            grid.source.notice(
                f"{quoted(other)} and {quoted(text)} in {quoted(column.name)} were taken to be different. If "
                "such names mean the same, spell them alike."
            )
            break


def check_placeholders(grid: Grid, layout: Layout, item: Column, occasion: Column | None) -> None:
    """A word such as "untagged" would make one item, often recaptured, of all that bear it."""
    rows = Counter(item.texts)
    visits = set(grid.keys([item, occasion, *grid.by(layout)])) if occasion else grid.keys([item])
    repeats = rows - Counter(key[0] for key in visits)
    forms = {name: words.form(name) for name in rows}
    usual, times = Counter(forms.values()).most_common(1)[0]
    is_regular = "9" in usual and times >= max(_FEWEST, min(_NEARLY_ALL * len(rows), len(rows) - 1))
    odd = [name for name in rows if is_regular and forms[name] != usual]
    crowded = {name for name, extra in repeats.items() if extra >= _FEWEST and 2 * extra > repeats.total()}
    for name in (name for name in rows if rows[name] > 1):
        is_wordy = is_regular and "9" not in forms[name]
        is_sure = _NO_NAME.fullmatch(words.key(name)) or (is_wordy and repeats[name])
        is_doubtful = is_wordy or name in crowded or (repeats[name] and _NO_NUMBER.fullmatch(name))
        if is_sure or (is_doubtful and layout.id_column is None):
            raise ask(
                grid,
                f"{quoted(item.name)} is {quoted(name)} in {rows[name]:,} rows, which may be untagged items.",
                Reading("they are different items", "give each its own name, or delete those never marked"),
                Reading(
                    "they are one item",
                    "name it as the others are" if is_sure else say("id_column", item.name),
                ),
                row=item.texts.index(name),
            )
    for name in [*sorted(crowded), *odd][:1]:
        grid.source.notice(
            f"{quoted(name)} is unlike the other names in {quoted(item.name)}, and was taken for one item. "
            "Check that it is no slip, and does not stand for several."
        )


def check_one_population(grid: Grid, layout: Layout, item: Column, occasion: Column) -> None:
    """Numbers that start again in each session, site or species would merge different items."""
    if layout.undivided:
        return
    items = grid.keys([*grid.by(layout), item])
    visits = list(zip(items, occasion.texts, strict=True))
    different, repeats = len(set(items)), len(visits) - len(set(visits))
    for column in grid.others(layout, [item, occasion]):
        if not 1 < len(column.filled) <= len(items) / _FEWEST:
            continue
        known = [row for row, text in enumerate(column.texts) if text.casefold() in column.filled]
        groups = Counter(key for key, _ in {(items[row], column.texts[row].casefold()) for row in known})
        shared = sum(times > 1 for times in groups.values())
        if not shared:
            continue
        parted = len(set(zip(visits, column.texts, strict=True))) - len(set(visits))
        restarts = shared >= _FEWEST and _starts_again(item, column)
        # An animal keeps its species, though a few may have been recorded wrongly.
        is_fixed = column.key == "species" and shared >= max(_FEWEST, different * (1 - _NEARLY_ALL))
        is_session = column.key == "session" and len(set(grid.keys([occasion, column]))) > len(occasion.tally)
        why = (
            f"{shared:,} of the names in {quoted(item.name)} occur under more than one {quoted(column.name)}."
        )
        if (restarts and 2 * parted > repeats) or is_fixed or is_session:
            raise ask(
                grid,
                why,
                Reading("the names start again in each", say("by", ",".join([*layout.by, column.name]))),
                Reading(
                    "a name always means one item",
                    say(*(("covariates", column.name) if layout.by else ("by", NONE))),
                ),
            )
        in_turn = restarts and len(set(grid.keys([occasion, column]))) == len(occasion.tally)
        if in_turn or (parted == repeats >= _FEWEST and len(column.tally) ** 2 <= different):
            grid.source.notice(f"{why} If they start again in each, {say('by', column.name)}.")


def _starts_again(item: Column, column: Column) -> bool:
    """Whether each group's names are the first of all the names, with hardly a gap."""
    order = sorted(set(item.texts), key=lambda name: (len(name), name))
    place = {name: number for number, name in enumerate(order, 1)}
    for rows in rows_by(column.texts).values():
        own = {place[item.texts[row]] for row in rows}
        if len(own) < _NEARLY_ALL * max(own):
            return False
    return True
