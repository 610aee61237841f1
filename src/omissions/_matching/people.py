"""Make keys of several columns comparable between lists, and refuse a key that cannot tell people apart."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from omissions._data import dates, keys
from omissions._data.records import KEY_SEPARATOR, References
from omissions._files.references.headings import ROLE_OF, is_personal
from omissions._matching import words
from omissions._options import option
from omissions._results.note import Note

_DATE_HEADING = re.compile(r"^dob$|date|datum|birth|born|geb|fecha|naissance|nasc|nacim")
_NUMBER_HEADING = re.compile(r"(?:id|no|nr|number|tag)$")
_COARSE_HEADINGS = ("sex", "gender", "age", "title", "initials")
_UNKNOWN = frozenset({"unknown", "unk", "nk", "notknown", "missing"})
# As 0000-00-00 and 99/99/9999 are.
_NO_DATE = re.compile(r"[0\W]*|[9\W]*")
_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[\W_]+(?=\d)")
# The shares of the keys that stand for several people, at which there is a note and an error.
_SOME, _TOO_MANY = 0.01, 0.1
# If this share of the records repeat a key, its column may be a district, say, whatever its heading.
_NEARLY_ALL = 0.9
# Columns with so many values describe the people who are listed, and not the few who listed them.
_MANY_VALUES = 100

_Column = list[str]


def with_keys(files: Sequence[References]) -> tuple[list[References], list[Note]]:
    """The lists, with each part of each identifier in the spelling in which it is compared."""
    names = files[0]._id_columns
    if len({len(file._id_columns) for file in files}) > 1:
        raise ValueError("the lists were read with different numbers of identifying columns")
    if len(names) < 2:
        return list(files), []
    rows = [[(each.identifier.split(KEY_SEPARATOR) + [""] * len(names)) for each in file] for file in files]
    written = [[[row[place].strip() for row in own] for own in rows] for place in range(len(names))]
    columns = [[list(map(_spelled, own)) for own in column] for column in written]
    dated = [place for place, name in enumerate(names) if _holds_dates(name, written[place])]
    others = [column for place, column in enumerate(columns) if place not in dated]
    notes: list[Note] = []
    for place in dated:
        columns[place] = _dates(files, names[place], written[place], others, notes)
    keyed = []
    for file, *own in zip(files, *columns, strict=True):
        joined = (KEY_SEPARATOR.join(parts) if any(parts) else "" for parts in zip(*own, strict=True))
        records = [record._replace(identifier=key) for record, key in zip(file, joined, strict=True)]
        keyed.append(replace(file, records=records))
    return keyed, notes


def _spelled(text: str) -> str:
    """Without case, accents or punctuation, so that O'Neil is ONEIL. But 1-11 is not 11-1."""
    spelled = "-".join(map(keys.title, _BETWEEN_NUMBERS.split(keys.identifier(text))))
    if spelled.isascii() and spelled.isdigit():
        return spelled.lstrip("0") or "0"  # A spreadsheet drops them.
    return "" if spelled in _UNKNOWN else spelled


def _holds_dates(name: str, column: list[_Column]) -> bool:
    bare = _DATE_HEADING.search(keys.heading(name)) is not None
    filled = ([text for text in own if text] for own in column)
    return any(2 * sum(bool(dates.readings(text, bare)) for text in own) > len(own) for own in filled)


def _dates(
    files: Sequence[References],
    name: str,
    column: list[_Column],
    others: list[list[_Column]],
    notes: list[Note],
) -> list[_Column]:
    """Each list's dates as 1961-03-14. Where a list does not show its order, the other lists settle it."""
    column = [["" if _NO_DATE.fullmatch(text) else text for text in own] for own in column]
    choices = [dates.column_readings(own) for own in column]
    if any(each.two_digit_years for own in choices for each in own):
        choices = [[each.without_centuries() for each in own] for own in choices]
    chosen = [own[0] for own in choices]

    def rows(number: int, reading: dates.Reading) -> set[tuple[str, ...]]:
        return set(zip(reading.dates, *(other[number] for other in others), strict=True))

    for number in sorted(range(len(files)), key=lambda number: files[number].name):
        file = files[number]
        if len(choices[number]) > 1:
            elsewhere = set().union(*(rows(n, each) for n, each in enumerate(chosen) if n != number))
            chosen[number] = max(choices[number], key=lambda each: len(rows(number, each) & elsewhere))
        notes += _date_notes(file, name, column[number], chosen[number])
    return [
        [date or _spelled(text) for date, text in zip(reading.dates, own, strict=True)]
        for reading, own in zip(chosen, column, strict=True)
    ]


def _date_notes(file: References, name: str, written: _Column, reading: dates.Reading) -> Iterator[Note]:
    if reading.unsure:
        at = reading.unsure[0]
        yield Note(
            "date_order",
            f"{file.name}: {name!r} does not show whether the day or the month comes first. {written[at]!r} "
            f"in line {file[at].line} was read as {reading.dates[at]} ({len(reading.unsure):,} in all). If "
            "that is wrong, write the dates with the year first.",
        )
    if unread := [at for at in reading.unread if _spelled(written[at])]:
        text = f"{file.name}: {written[unread[0]][:40]!r} in line {file[unread[0]].line} is no date"
        yield Note("not_a_date", f"{text} ({len(unread):,} in all), and was compared as written.")


def check_key(files: Sequence[References]) -> Iterator[Note]:
    """Raise if many records that share an identifier are different people, and tell of a few."""
    names = files[0]._id_columns
    if not names or any(record.title or record.doi for file in files for record in file):
        return
    given = option("id_column", ",".join(names))
    for share, cause in filter(None, (_contradicted(files), _repeated(files))):
        text = f"{given} cannot tell {'the' if share >= _TOO_MANY else 'all'} records apart: {cause}"
        if share >= _TOO_MANY:
            raise ValueError(f"{text}. Name more columns, such as both names and the date of birth.")
        if share >= _SOME:
            yield Note("weak_key", f"{text}. They count as one, which makes the estimate too low.")
            return


def _contradicted(files: Sequence[References]) -> tuple[float, str] | None:
    """The share of the keys whose records differ in every other column that describes a person."""
    used = set(map(keys.heading, files[0]._id_columns))
    spare = {
        heading: name
        for name in files[0].columns
        if (heading := keys.heading(name)) not in used and is_personal(heading, files[0][0].cell(heading))
    }
    spare = {heading: name for heading, name in spare.items() if all(file.has_column(name) for file in files)}
    if not spare:
        return None
    people = defaultdict(list)
    for record in chain(*files):
        if record.identifier:
            people[record.identifier].append(tuple(map(record.cell, spare)))
    if len(set(chain(*people.values()))) < min(len(people) / 2, _MANY_VALUES):
        return None
    shared = [
        key for key, (first, *rest) in people.items() if any(all(map(_differ, first, each)) for each in rest)
    ]
    if not shared:
        return None
    differing = " and ".join(map(repr, spare.values()))
    return len(shared) / len(
        people
    ), f"those with {min(shared)!r} differ in {differing} ({len(shared):,} such keys)"


def _differ(first: str, second: str) -> bool:
    """By more than a slip, or than the spelling of a date."""
    ours, theirs = (dates.readings(text, True).values() for text in (first, second))
    if ours and theirs:
        return not any(dates.nearly(one, other) for one in ours for other in theirs)
    first, second = _spelled(first), _spelled(second)
    return not (first.startswith(second) or second.startswith(first) or words.one_edit(first, second))


def _repeated(files: Sequence[References]) -> tuple[float, str] | None:
    """The share of the records that repeat a key in their list, as far as chance would explain that."""
    headings = list(map(keys.heading, files[0]._id_columns))
    if any(ROLE_OF.get(each) == "identifier" or _NUMBER_HEADING.search(each) for each in headings):
        return None
    lists = [Counter(record.identifier for record in file if record.identifier) for file in files]
    repeats, records = sum(own.total() - len(own) for own in lists), sum(own.total() for own in lists)
    if not repeats:
        return None
    if len(headings) > 1:
        distinct = [key.split(KEY_SEPARATOR) for key in set().union(*lists)]
        # How many others would have a record's key, if the columns were independent.
        by_chance = len(distinct) * math.prod(map(_chance_of_equal, zip(*distinct, strict=True)))
    elif headings[0] in _COARSE_HEADINGS or is_personal(headings[0], min(lists[0], default="")):
        by_chance = 1
    else:
        by_chance = _SOME if repeats >= _NEARLY_ALL * records else 0
    (key, times), *_ = max((own.most_common(1) for own in lists if own), key=lambda top: top[0][1])
    cause = f"{times:,} in one list have {key!r}, and {repeats:,} in all repeat a key"
    return min(repeats / records, by_chance), cause


def _chance_of_equal(values: Sequence[str]) -> float:
    pairs = sum(count * (count - 1) for count in Counter(values).values())
    return pairs / (len(values) * (len(values) - 1)) if len(values) > 1 else 1.0
