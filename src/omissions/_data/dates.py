"""Read a column of dates in any usual spelling, without guessing the order of day and month."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from omissions._data import keys

# In English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters will do.
_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # Both juin and juillet.
}
_TIME = re.compile(r"(?<=\d)[t ,:]+\d{1,2}:\d\d.*")
_FILLER = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b"
)
_TOKEN = re.compile(r"[0-9]+|[a-z]+")
_LONGEST = 60
_ORDERS = ("dmy", "mdy", "ymd")
# Fewer dates in the other order than one in so many are slips.
_MIXED = 20
_SPREADSHEET_START = date(1899, 12, 30)
_YEARS = range(1800, 2200)


class Day(NamedTuple):
    """A year of two digits is kept so."""

    year: int
    month: int
    day: int


def month(name: str) -> int:
    """From 1 to 12, or 0 if it names none."""
    return _MONTHS.get(keys.plain(name), 0)


@lru_cache(1 << 16)
def readings(text: str, bare: bool = False) -> dict[str, Day]:
    """The days that `text` may mean, by the order of their parts: "dmy", "mdy" or "ymd".

    With `bare`, a number is a date too: 19610314, 14031961, or a spreadsheet's count of days.
    """
    text = _FILLER.sub(" ", _TIME.sub("", keys.plain(keys.identifier(text[:_LONGEST]))))
    parts = _TOKEN.findall(text)
    if len(parts) == 3:
        orders = dict.fromkeys(_ORDERS, parts)
    elif not (bare and text.isascii() and text.isdigit()):
        return {}
    elif len(text) <= 5:
        day = _SPREADSHEET_START + timedelta(int(text))
        return {} if int(text) in _YEARS else {"ymd": Day(day.year, day.month, day.day)}
    else:
        # A spreadsheet drops the zero from 04031961.
        text = text.zfill(8) if len(text) == 7 else text
        year_last = [text[:2], text[2:4], text[4:]]
        orders = {"dmy": year_last, "mdy": year_last, "ymd": [text[:-4], text[-4:-2], text[-2:]]}
    days = {order: _day(dict(zip(order, parts, strict=True))) for order, parts in orders.items()}
    return {order: day for order, day in days.items() if day}


def _day(parts: dict[str, str]) -> Day | None:
    if not (parts["y"].isdigit() and parts["d"].isdigit() and len(parts["d"]) <= 2):
        return None
    year, day = int(parts["y"]), int(parts["d"])
    number = int(parts["m"]) if parts["m"].isdigit() else month(parts["m"])
    is_year = len(parts["y"]) == 2 or year in _YEARS
    return Day(year, number, day) if is_year and 1 <= number <= 12 and 1 <= day <= 31 else None


def nearly(first: Day, second: Day) -> bool:
    """Whether two days differ in one of their parts at most, or have the day and month swapped."""
    same = first.year % 100 == second.year % 100, first.month == second.month, first.day == second.day
    return sum(same) > 1 or (same[0] and (first.month, first.day) == (second.day, second.month))


class Reading(NamedTuple):
    """A column as 1961-03-14, with "" for what is no date.

    The others hold places in the column: of what is no date, and of the dates whose order is in doubt.
    """

    dates: list[str]
    unread: list[int]
    unsure: list[int]

    @property
    def two_digit_years(self) -> bool:
        """A few may be slips."""
        return 10 * sum(text[2:3] == "-" for text in self.dates) > len(self.dates) - len(self.unread)

    def without_centuries(self) -> "Reading":
        return self._replace(dates=[text[-len("61-03-14") :] for text in self.dates])


def column_readings(texts: Sequence[str]) -> list[Reading]:
    """The ways to read a column that fit it best, of which there is one unless no date shows the order."""
    possible = [readings(text, True) for text in texts]
    fits = Counter(order for each in possible for order in each)
    only = Counter(next(iter(each)) for each in possible if len(each) == 1)
    rankings = [each for each in permutations(_ORDERS) if fits[each[0]] >= fits[each[1]] >= fits[each[2]]]
    columns: dict[tuple[str, ...], None] = {}
    for ranking in rankings:
        days = (next((each[order] for order in ranking if order in each), None) for each in possible)
        usual = next(order for order in ranking if order != "ymd")
        columns[
            tuple(
                _written(*day) if day else _as_typed(text, usual)
                for day, text in zip(days, texts, strict=True)
            )
        ] = None
    # Lists that were joined may have dates in both orders, and then nothing settles the rest.
    in_doubt = len(columns) > 1 or _MIXED * min(only["dmy"], only["mdy"]) > max(only["dmy"], only["mdy"])
    unsure = [place for place, each in enumerate(possible) if in_doubt and len(set(each.values())) > 1]
    unread = [place for place, each in enumerate(possible) if not each]
    return [Reading(list(column), unread, unsure) for column in columns]


def _written(year: int, month: int, day: int) -> str:
    return f"{year:02}-{month:02}-{day:02}"


def _as_typed(text: str, order: str) -> str:
    """A date that cannot be, such as 41/03/1961, is put in order too, so that its slip can be found."""
    parts = _TOKEN.findall(text[:_LONGEST])
    if len(parts) != 3 or not all(map(str.isdigit, parts)):
        return ""
    named = dict(zip("ymd" if len(parts[0]) > 2 else order, map(int, parts), strict=True))
    return _written(named["y"], named["m"], named["d"])
