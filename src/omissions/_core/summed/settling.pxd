from ..vector.native cimport Moments


cdef extern from "summed/settling.h" nogil:
    const double COARSE_ACCEPTED, FINER, STEPS_FOR_QUANTILES

    ctypedef struct Sums:
        double mass, first, second

    bint is_negligible(Sums, double centre, double x, double mass, double length)
    double coarse_error(Sums, Sums alternating)
    double fine_error(double coarse)
    double steps_per_spread(double spread)
    double likely_terms(double mode, double found, double decay)
    Moments moments_from(Sums, double centre, double roundings, double error)
