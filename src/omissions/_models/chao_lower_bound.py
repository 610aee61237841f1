"""Chao's lower bound, which allows some items to be harder to find than others."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays import threads
from omissions._arrays.coercion import as_column, as_result, at_index
from omissions._arrays.declarations import Entries, Listed
from omissions._arrays.dispatch import adapted
from omissions._core.chao.bound import Bound
from omissions._data.counts import Invalid, count_fault, raises
from omissions._errors import InvalidCountsError, warn
from omissions._results.estimate import Estimate

# The fewest rows that are worth a thread.
_GRAIN = 1 << 15
# With three searchers it is common enough for a single item to be found by all. With more it is rare.
_LEAST_SUSPECT_LENGTH = 4

_WITHOUT_SEARCHERS = "If an item could be seen any number of times, use fit(Frequencies(frequencies))"


def _times_found(label: Any) -> float:
    """Read 2, "2", "f2", or the (2,) of a data frame's `value_counts`."""
    if isinstance(label, tuple) and len(label) == 1:
        (label,) = label
    return float(re.sub(r"^[fF]_?(?=\d)", "", label) if isinstance(label, str) else label)


def _by_times_found(table: Any, entries: Entries) -> Any:
    """Put frequencies in the order of their labels, if those are numbers: `value_counts` sorts by count."""
    tallied = entries.title == "count"
    try:
        times = [_times_found(label) for label in entries.labels]
    except (TypeError, ValueError):
        if len(entries.labels) == 2 and str(entries.labels[1]) == "count":
            raise ValueError(
                "frequencies is a table of values and their counts; pass the counts alone, for the items "
                "found once, twice and so on"
            ) from None
        if tallied:
            warn(
                f"frequencies are taken in the order {entries.labels[:8]}, as the items found once, twice "
                "and so on. value_counts sorts by count, so check that order; if right, pass to_numpy().",
                UserWarning,
            )
        return table
    order = np.argsort(times)
    if sorted(times) == list(range(1, len(times) + 1)):
        return table[..., order]
    advice = "use reindex(range(1, searchers + 1), fill_value=0)"
    if sorted(times) != list(range(len(times))):
        raise ValueError(
            f"frequencies are labelled {entries.labels[:8]}, and not 1, 2 and so on; {advice}. "
            + _WITHOUT_SEARCHERS
        )
    # Labels from 0 may be positions, or may count the times found.
    none_at_zero = not np.asarray(table[..., order[0]]).any()
    if none_at_zero and (tallied or not entries.implicit):
        return table[..., order[1:]]
    if times != sorted(times) or (tallied and not entries.implicit):
        raise ValueError(f"frequencies cannot include items that were found 0 times; {advice}")
    if (none_at_zero and math.prod(table.shape)) or tallied:
        warn(
            "frequencies are numbered from 0, and the first is taken as the items found once. If the numbers "
            f"are the times found, {advice}; if not, pass to_numpy().",
            UserWarning,
        )
    return table


def chao_lower_bound(
    frequencies: ArrayLike, *, workers: int | None = None, invalid: Invalid = "raise"
) -> Estimate:
    """Estimate the least that was missed, however unequally findable the items are.

    Parameters
    ----------
    frequencies : array_like
        Along the last axis, the items found by exactly one searcher, by exactly two, and so on, as
        `overlap` gives them. Keep trailing zeros: the length is taken as the number of searchers. If that
        axis is labelled with the times found, as by `value_counts`, the labels decide the order.
        If there were no searchers, and an item could be seen any number of times, as in one register, use
        `fit(Frequencies(frequencies))` instead.
    workers, invalid
        As in `estimate`.

    Notes
    -----
    With k searchers, and f1 and f2 items found once and twice, missed is (k - 1)/k f1^2 / (2 f2).
    Where f2 is 0 it is the bias-corrected (k - 1)/k f1 (f1 - 1) / 2, which stays finite. Each form
    has Chao's delta-method SD, which is the bound's sampling error, not its distance from the truth.

    Examples
    --------
    >>> import omissions as om
    >>> om.chao_lower_bound([187, 56, 28])
    Estimate(missed=208.149, total=479.149, sd=43.6873)
    """
    if isinstance(frequencies, Mapping):
        raise TypeError(
            f"frequencies must be a sequence, with an entry for each searcher. {_WITHOUT_SEARCHERS}"
        )
    return _with_warning(frequencies, workers, invalid)


@adapted(Listed("frequencies", in_order=_by_times_found))
def _with_warning(frequencies: ArrayLike, workers: int | None, invalid: Invalid) -> Estimate:
    bound = bound_of_searchers(table := as_column(frequencies, "frequencies"), workers, invalid)
    # A tally with no limit usually ends at the one item that was seen most. It matters if the factor does.
    is_suspect = table.ndim == 1 and len(table) >= _LEAST_SUSPECT_LENGTH and table[-1] == 1
    if is_suspect and bound.missed / (len(table) - 1) > bound.sd:
        warn(
            f"the {len(table)} frequencies are taken as those of {len(table)} searchers, but they end as a "
            f"tally with no limit does. {_WITHOUT_SEARCHERS}, which gives more. If there were "
            f"{len(table)} searchers, this result is right.",
            UserWarning,
        )
    return bound


def bound_of_searchers(
    frequencies: ArrayLike, workers: int | None = None, invalid: Invalid = "raise"
) -> Estimate:
    """The same for plain arrays, whose length is known to be the number of searchers."""
    refuse, table = raises(invalid), as_column(frequencies, "frequencies")
    searchers = table.shape[-1] if table.ndim else 1
    if searchers < 2:
        raise ValueError(
            f"the last axis of frequencies needs one entry for each of 2 or more searchers, not {searchers}. "
            + _WITHOUT_SEARCHERS
        )
    columns = [table[..., j] for j in range(searchers)]
    results, tally = threads.run(Bound, columns, 3, workers=workers, grain=_GRAIN)
    if refuse and tally.first_invalid >= 0:
        index = tuple(map(int, np.unravel_index(tally.first_invalid, table.shape[:-1])))
        values = table[index].tolist()
        shown = ", ".join(repr(value).removesuffix(".0") for value in values)
        rule = f"each frequency {next(filter(None, map(count_fault, values)))}"
        raise InvalidCountsError(
            f"invalid counts{at_index(index)} (frequencies=[{shown}]): {rule}", index, rule
        )
    return Estimate(*map(as_result, results))
