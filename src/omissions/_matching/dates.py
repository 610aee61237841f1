"""Read a column of dates in any usual spelling, without guessing the order of day and month."""

import re
from datetime import date, timedelta
from functools import lru_cache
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
        orders = dict.fromkeys(("dmy", "mdy", "ymd"), parts)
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
