"""Invented studies, written as the tables that people keep, and the small changes that such tables suffer."""

import random
from collections import Counter
from typing import NamedTuple


class Table(NamedTuple):
    """`counts` is the number found and each list's size, or the catches, or the frequencies."""

    header: list[str]
    rows: list[list[str]]
    counts: tuple

    @property
    def text(self):
        return "".join(",".join(map(str, row)) + "\n" for row in [self.header, *self.rows])


def _patterns(rng):
    chances = [rng.uniform(0.25, 0.7) for _ in range(rng.choice([3, 3, 4, 5]))]
    drawn = ("".join("01"[rng.random() < p] for p in chances) for _ in range(rng.choice([40, 80, 150])))
    return [pattern for pattern in drawn if "1" in pattern]


def _margins(patterns):
    return len(patterns), tuple(each.count("1") for each in zip(*patterns, strict=True))


def _lists(rng, patterns):
    named = ["hospital", "lab", "gp", "pharmacy", "school"]
    return rng.choice([named, [f"y{n}" for n in range(1, 6)]])[: len(patterns[0])]


def by_item(rng):
    patterns, marks = _patterns(rng), rng.choice(["01", "01", ("no", "yes"), ("FALSE", "TRUE")])
    rows = [[f"P{n}", *(marks[int(digit)] for digit in p)] for n, p in enumerate(patterns)]
    start = rng.choice([0, 1])
    return Table(["id", *_lists(rng, patterns)][start:], [row[start:] for row in rows], _margins(patterns))


def by_pattern(rng):
    patterns = _patterns(rng)
    rows = [[*p, str(n)] for p, n in Counter(patterns).items()]
    return Table([*_lists(rng, patterns), rng.choice(["count", "n"])], rows, _margins(patterns))


def strings(rng):
    patterns, heading = _patterns(rng), rng.choice(["ch", "hist"])
    if rng.random() < 0.5:
        return Table(
            [heading, "freq"], [[p, str(n)] for p, n in Counter(patterns).items()], _margins(patterns)
        )
    return Table(["id", heading], [[str(n), p] for n, p in enumerate(patterns, 1)], _margins(patterns))


def captures(rng):
    patterns, (heading, when) = _patterns(rng), rng.choice([("occasion", "{}"), ("date", "2021-06-0{}")])
    rows = [[f"T{n}", when.format(j)] for n, p in enumerate(patterns) for j, d in enumerate(p, 1) if d == "1"]
    rows.sort(key=lambda row: row[1])
    return Table([rng.choice(["tag", "vole_id"]), heading], rows, _margins(patterns))


def detections(rng):
    patterns, kept = _patterns(rng), rng.choice([1, 0.6])
    rows = [[f"T{n}", str(j), d] for n, p in enumerate(patterns) for j, d in enumerate(p, 1)]
    rows = [row for row in rows if row[2] == "1" or rng.random() < kept]
    return Table(["tag", "visit", "detected"], rows, _margins(patterns))


def schnabel(rng):
    patterns = _patterns(rng)
    found, sizes = _margins(patterns)
    again = [sum(p[j] == "1" and "1" in p[:j] for p in patterns) for j in range(len(sizes))]
    rows = [[str(j), str(n), str(m)] for j, (n, m) in enumerate(zip(sizes, again, strict=True), 1)]
    return Table(["day", "caught", "recaptured"], rows, (found, sizes))


def removals(rng):
    firsts = Counter(pattern.index("1") for pattern in _patterns(rng))
    catches = tuple(firsts[j] for j in range(3))
    if rng.random() < 0.5:
        return Table(["pass1", "pass2", "pass3"], [list(map(str, catches))], ("removals", catches))
    return Table(
        ["pass", "catch"], [[str(j), str(n)] for j, n in enumerate(catches, 1)], ("removals", catches)
    )


def frequencies(rng):
    times = [pattern.count("1") for pattern in _patterns(rng)]
    counts = ("frequencies", tuple(sorted(Counter(times).items())))
    if rng.random() < 0.5:
        return Table(["id", "captures"], [[f"P{n}", str(k)] for n, k in enumerate(times)], counts)
    return Table(["times", "count"], [[str(k), str(n)] for k, n in counts[1]], counts)


WRITERS = (by_item, by_pattern, strings, captures, detections, schnabel, removals, frequencies)

_COVARIATES = {
    "diabetic": lambda rng: rng.choice("01"),
    "burned": lambda rng: rng.choice("0001"),
    "died": lambda rng: rng.choice(["yes", "no"]),
    "eligible": lambda rng: "1",
    "sex": lambda rng: rng.choice("MF"),
    "site": lambda rng: rng.choice(["north", "south", "east"]),
    "weight": lambda rng: f"{rng.gauss(25, 4):.1f}",
    "wing": lambda rng: str(rng.randint(60, 80)),
    "litter": lambda rng: str(rng.randint(0, 6)),
    "trap_id": lambda rng: f"G{rng.randint(1, 30)}",
    "year": lambda rng: rng.choice(["2019", "2020"]),
    "grade": lambda rng: rng.choice(["10", "11"]),
    "notes": lambda rng: rng.choice(["", "", "", "limping"]),
}


def with_covariate(rng, table):
    """In a table of captures it may describe the item, or else the row."""
    name = rng.choice([name for name in _COVARIATES if name not in table.header])
    place, per_item, drawn = rng.choice([0, len(table.header)]), rng.random() < 0.5, {}
    item = next((n for n, each in enumerate(table.header) if each in ("tag", "vole_id")), None)
    rows = []
    for number, row in enumerate(table.rows):
        value = drawn.setdefault(
            row[item] if per_item and item is not None else number, _COVARIATES[name](rng)
        )
        rows.append([*row[:place], value, *row[place:]])
    return Table([*table.header[:place], name, *table.header[place:]], rows, table.counts)


def renamed(rng, table):
    header = list(table.header)
    header[rng.randrange(len(header))] = rng.choice(["zeta", "Spalte", "value", "V7"])
    return table._replace(header=header)


def damaged(rng, table):
    """A cell becomes what no such cell could be. One valid value typed for another cannot be seen."""
    rows = [list(row) for row in table.rows]
    row, place = rng.choice(rows), rng.randrange(len(table.header))
    row[place] = rng.choice(
        ["", "?", "NA", "#REF!", row[place] + "g", row[place] + "?", "." + row[place][1:] + "o"]
    )
    return table._replace(rows=rows)


CHANGES = (with_covariate, renamed, damaged)


def cases(seed, number):
    """Tables that already have some covariates, each beside itself after one change."""
    rng = random.Random(seed)
    for _ in range(number):
        writer, change = rng.choice(WRITERS), rng.choice(CHANGES)
        table = writer(rng)
        for _ in range(rng.choice([0, 0, 1, 2])):
            table = with_covariate(rng, table)
        yield f"{writer.__name__}, {change.__name__}", table, change(rng, table)
