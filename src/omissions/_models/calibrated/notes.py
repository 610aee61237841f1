"""Says when a table lies where the calibrated interval has not been tried, or is known to fail."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Column, Floats
from omissions._core.common.counts import MOST_SEARCHERS
from omissions._data.counts import Counts
from omissions._models.calibrated.readings import Readings
from omissions._results.note import Note

# The range of the cases whose total is known. The most that one of them found was 5,529.
LEAST_FOUND = 20
MOST_FOUND = 10_000
LEAST_SHARED = 3
MOST_LISTS = 10
LEAST_RECALL = 0.25
# Where independent lists would have missed under this share of what was found, the interval begins to lie
# above the truth in simulations of independent lists.
CLOSE_AGREEMENT = 0.1
# In simulations of dozens of lists, the interval held at a surplus of 2, and was often too low at 5.
MOST_SURPLUS = 3.5

_Rows = NDArray[np.bool_]


class Signs(NamedTuple):
    """What the notes need of the `Readings`, in types small enough to keep for millions of tables."""

    answered: _Rows
    rare: NDArray[np.float32]
    shared: NDArray[np.float32]
    copied_pair: NDArray[np.int16]
    avoiding_pair: NDArray[np.int16]

    @staticmethod
    def of(readings: Readings) -> "Signs":
        rare, shared = (np.asarray(each, np.float32) for each in (readings.rare, readings.shared))
        copied, avoiding = (
            np.asarray(np.fmax(pair, -1), np.int16) for pair in (readings.copied_pair, readings.avoiding_pair)
        )
        return Signs(readings.effective_lists > 0, rare, shared, copied, avoiding)

    @staticmethod
    def empty(shape: tuple[int, ...]) -> "Signs":
        return Signs(*(np.empty(shape, kind) for kind in (bool, np.float32, np.float32, np.int16, np.int16)))


def notes_on(signs: Signs, counts: Counts, names: Sequence[str]) -> tuple[Note, ...]:
    notes, found = [], counts.found()
    for kind, rows, text in _findings(signs, found, counts.columns[:-1], names):
        if count := int(np.count_nonzero(rows)):
            place = f"In {count:,} of {found.size:,} tables: " if found.size > 1 else ""
            notes.append(Note(kind, place + text))
    return tuple(notes)


def _pair(codes: NDArray[np.int16], names: Sequence[str]) -> str:
    """Names the first pair of lists that any table has."""
    present = codes[codes >= 0]
    first, second = sorted(divmod(int(present[0]), MOST_SEARCHERS)) if present.size else (0, 1)
    return (
        f"{names[first]} and {names[second]}{', or two other lists,' * bool((present != present[:1]).any())}"
    )


def _surplus_of_repeats(signs: Signs, found: Floats, sizes: Sequence[Column]) -> Floats:
    """The repeat finds, over those expected if every item were as hard to find as the rare ones seem."""
    with np.errstate(all="ignore"):
        rate = (found - signs.shared) / signs.rare
        expected = np.where(rate > 0, rate / -np.expm1(-rate) - 1, np.inf)
        return np.asarray((sum(sizes) / found - 1) / expected)


def _findings(
    signs: Signs, found: Floats, sizes: Sequence[Column], names: Sequence[str]
) -> Iterator[tuple[str, _Rows, str]]:
    answered = signs.answered
    yield "missing_count", np.isnan(found), "A count is missing or invalid, so there is no estimate."
    yield "nothing_found", found == 0, "Nothing was found, so there is nothing to estimate from."
    yield (
        "one_list",
        (found > 0) & ~answered,
        "Only one list found anything, and one list cannot tell what it missed. There is no estimate.",
    )
    empty = [(name, answered & (size == 0)) for name, size in zip(names, sizes, strict=True)]
    yield (
        "empty_list",
        np.any([rows for _, rows in empty], axis=0),
        f"A list that found nothing was left out: {', '.join(name for name, rows in empty if rows.any())}.",
    )
    yield (
        "copied_list",
        signs.copied_pair >= 0,
        f"{_pair(signs.copied_pair, names)} found exactly the same items. If one was copied from the other "
        "it is no second search, and if there is no other list the estimate means nothing. Beside other "
        "lists, the two count as one.",
    )
    yield (
        "no_overlap",
        answered & (signs.shared == 0),
        "No item was found twice, so the data put no upper limit on the total.",
    )
    yield (
        "small_overlap",
        answered & (signs.shared > 0) & (signs.shared < LEAST_SHARED),
        f"Fewer than {LEAST_SHARED} items were found twice. That is fewer than in any study on which the "
        "calibrated interval was tested, and the total could lie far above it.",
    )
    yield (
        "few_found",
        answered & (found < LEAST_FOUND),
        f"Fewer than {LEAST_FOUND} items were found, which is fewer than in any study on which the "
        "calibrated interval was tested.",
    )
    yield (
        "many_found",
        answered & (found > MOST_FOUND),
        f"Over {MOST_FOUND:,} items were found, which is more than in any study on which the calibrated "
        "interval was tested. It does not narrow as counts grow, since its width is doubt about dependence.",
    )
    yield (
        "many_lists",
        sum(size > 0 for size in sizes) > np.full(found.shape, MOST_LISTS),
        f"With over {MOST_LISTS} lists, the calibrated interval has been tested only in simulations.",
    )
    yield (
        "low_recall",
        answered & (signs.shared > 0) & (found < LEAST_RECALL * (found + signs.rare)),
        "The lists seem to have found under a quarter of all items. Few studies with a known total are like "
        "that. If some items are much harder to find than others, the total may lie above the interval. "
        "If the lists cover different ground, it may lie below.",
    )
    yield (
        "unequal_findability",
        answered & (signs.shared >= LEAST_FOUND) & (_surplus_of_repeats(signs, found, sizes) > MOST_SURPLUS),
        "Some items were found very often, and many only once. Others may then be almost impossible to find, "
        "and the total may lie above the interval.",
    )
    yield (
        "avoiding_lists",
        signs.avoiding_pair >= 0,
        f"{_pair(signs.avoiding_pair, names)} share far fewer items than chance would give, as if they "
        "covered different ground. The interval may then be too high. Pool them into one list, or estimate "
        "each area apart.",
    )
    yield (
        "close_agreement",
        answered & (signs.rare < CLOSE_AGREEMENT * found),
        "The lists agree closely. In real studies that has usually meant that they overlook the same items, "
        "and the calibrated interval assumes so. If your design made the searches independent, it may be "
        "too high.",
    )
