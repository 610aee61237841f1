"""Callaghan and Müller-Hansen's (2020) p-value for a screening in progress."""

from libc.stdint cimport int64_t

from .hypergeometric cimport at_most


def least_chance(const int64_t[:] relevant_at, double read, double unread, double remaining):
    """The least, over the runs of latest records, chance of so few finds if `remaining` were still unread.

    `relevant_at` counts from 0. Of the runs with the same finds the longest has the least chance, so only
    those that start just after a relevant record, or at the first record, are tried.
    """
    cdef Py_ssize_t found = relevant_at.shape[0], finds
    cdef double least = 1, run
    if remaining > unread:
        return 0.0
    with nogil:
        for finds in range(found + 1):
            run = read - (relevant_at[found - finds - 1] + 1 if finds < found else 0)
            least = min(least, at_most(finds, remaining + finds, unread + run - remaining - finds, run))
    return least
