cdef extern from "dependent/contour.h" nogil:
    ctypedef struct Transform:
        double mean, variance
        int count

    double stirling_remainder(double z)
    double log_gamma_ratio(double n, double remainder, double s)
    double lesser(double a, double b)
    double greater(double a, double b)
    void add_factor(Transform* m, double n, double direction, double power, double lag)
    double slope_and_curvature(const Transform* m, double s, double* curvature)
    double log_contour(const Transform* m, double pole, bint on_right)


cdef extern from "dependent/series.h" nogil:
    const double PERIOD, STEP
    enum:
        FREQUENCIES
        MOST_NORMALS
        TABULATED

    ctypedef struct SeriesTables:
        double[TABULATED] logs

    ctypedef struct Normals:
        int count
        double[MOST_NORMALS] weights, means, sds

    ctypedef struct Spectrum:
        double[FREQUENCIES] re, im

    ctypedef struct Series:
        Spectrum terms
        int count
        double last

    ctypedef struct SeriesSum:
        double excess, slope, bend, truncation

    ctypedef struct SeriesKernels:
        void (*prepare)(const SeriesTables*, const Normals*, const double* shapes, Series*) noexcept nogil
        void (*sum)(const SeriesTables*, const Series*, double n, double log_n, SeriesSum*) noexcept nogil

    const SeriesKernels* series_kernels(bint has_avx2)


cdef extern from "dependent/untabulated.h" nogil:
    ctypedef struct Complex:
        double re, im

    Complex gamma_wave(double n, double remainder, double log_n, double y)
    void multiply_by_mixture(Series* series, double direction, int count, const double* shapes, const double* weights)
