"""Draws without replacement, in exact fractions."""

from fractions import Fraction
from itertools import count
from math import comb, inf


def at_most(seen, marked, everything, drawn, detection=1):
    """The chance of recognising at most `seen` marked items."""
    ways = sum(
        comb(marked, met) * comb(everything - marked, drawn - met) * _recognising(seen, met, detection)
        for met in range(min(marked, drawn, seen if detection == 1 else drawn) + 1)
    )
    return Fraction(ways) / comb(everything, drawn)


def _recognising(seen, met, chance):
    return sum(comb(met, j) * chance**j * (1 - chance) ** (met - j) for j in range(min(seen, met) + 1))


def most_after_sample(found, size, finds, error):
    if finds == size:
        return inf
    return next(x for x in count(finds) if at_most(finds, x + 1, found + x + 1, size) <= error)


def most_after_recheck(rest, size, finds, detection, error):
    return next(x for x in count(finds) if x == rest or at_most(finds, x + 1, rest, size, detection) <= error)


def fewest_breaking(found, recall):
    return next(x for x in count(1) if Fraction(found, found + x) < recall)


def p_value(labels, records, recall):
    """Callaghan and Müller-Hansen (2020), over every run."""
    remaining, unread = fewest_breaking(sum(labels), recall), records - len(labels)
    if remaining > unread:
        return 0
    runs = (labels[start:] for start in range(len(labels) + 1))
    return min(at_most(sum(run), remaining + sum(run), unread + len(run), len(run)) for run in runs)
