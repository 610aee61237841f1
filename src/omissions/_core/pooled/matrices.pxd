# Small dense matrices, stored by rows `stride` apart.
# A symmetric one may be packed by rows of its lower triangle, with the diagonal over the root of 2.

from libc.math cimport M_SQRT1_2, sqrt


cdef inline bint factorise(double* matrix, int size, int stride, double least) noexcept nogil:
    """Cholesky's lower triangle in place, with the inverse of its diagonal. A pivot is raised to `least`."""
    cdef double value
    cdef int i, j, k
    for i in range(size):
        for j in range(i + 1):
            value = matrix[i * stride + j]
            for k in range(j):
                value -= matrix[i * stride + k] * matrix[j * stride + k]
            if j < i:
                matrix[i * stride + j] = value * matrix[j * stride + j]
            elif max(value, least) > 0:
                matrix[i * stride + i] = 1 / sqrt(max(value, least))
            else:
                return False
    return True


cdef inline void forwards(const double* factor, int size, int stride, double* x) noexcept nogil:
    cdef double value
    cdef int i, k
    for i in range(size):
        value = x[i]
        for k in range(i):
            value -= factor[i * stride + k] * x[k]
        x[i] = value * factor[i * stride + i]


cdef inline void backwards(const double* factor, int size, int stride, double* x) noexcept nogil:
    cdef int i, k
    for i in range(size - 1, -1, -1):
        x[i] *= factor[i * stride + i]
        for k in range(i):
            x[k] -= factor[i * stride + k] * x[i]


cdef inline double dot(const double* x, const double* y, int size) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(size):
        total += x[i] * y[i]
    return total


cdef inline void add_square(double* matrix, int size, int stride, const double* x, double weight) noexcept nogil:
    """Add weight x x' to the lower triangle."""
    cdef double scaled
    cdef int i, j
    for i in range(size):
        scaled = weight * x[i]
        for j in range(i + 1):
            matrix[i * stride + j] += scaled * x[j]


cdef inline void add_packed(double* packed, int side, const double* x, const double* y, double weight) noexcept nogil:
    """Add weight (x y' + y x') / 2."""
    cdef int i, j, k = 0
    for i in range(side):
        for j in range(i):
            packed[k + j] += 0.5 * weight * (x[i] * y[j] + x[j] * y[i])
        packed[k + i] += M_SQRT1_2 * weight * x[i] * y[i]
        k += i + 1


cdef inline void terms_of(const double* x, int side, double* terms) noexcept nogil:
    cdef int i, j, k = side
    for i in range(side):
        terms[i] = x[i]
        for j in range(i):
            terms[k + j] = x[i] * x[j]
        terms[k + i] = M_SQRT1_2 * x[i] * x[i]
        k += i + 1
