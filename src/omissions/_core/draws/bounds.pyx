"""The most that a check allows to have been missed, and the least size of a check that would show a recall.

Both turn on one question: had X been missed, would so few finds have had a chance above the error allowed?
"""

from libc.math cimport INFINITY, NAN, floor, isnan, ldexp

from ..common.rows cimport Job, read, slot
from ..vector.native cimport greater, lesser
from .hypergeometric cimport at_most, at_most_recognised

# A chance this close to the error allowed equals it but for rounding, as 1/20 does 1 - 0.95.
cdef double TIE = 1 + 1e-13
# The most items that the kernels take.
cdef double LARGEST = 1e100


cdef struct Draw:
    # A sample is drawn from all the items, and its `rest` is infinite. `finds` are the missed items turned up.
    double found, size, finds, rest, detection, error
    bint is_sample


cdef inline double spent_on(double finds) noexcept nogil:
    """The share of the error spent on stopping with so many finds. The shares add up to 1.

    Halving it each time would be ruinous after dozens of finds, so the last sixteenth falls off slowly.
    """
    return ldexp(0.5, -<int>finds) if finds < 4 else 0.25 / (finds * (finds + 1))


cdef inline bint is_ruled_out(const Draw* draw, double missed) noexcept nogil:
    if draw.is_sample:
        return at_most(draw.finds, missed, draw.found, draw.size) <= draw.error * TIE
    return at_most_recognised(draw.finds, missed, draw.rest - missed, draw.size, draw.detection) <= draw.error * TIE


cdef inline double fewest_breaking(double found, double recall) noexcept nogil:
    """The fewest missed that put found / (found + missed) below `recall`.

    Division rounds 95 / 100 to the same number as 0.95 is read as, so a recall of exactly the target meets it.
    """
    cdef double missed = greater(floor(lesser(found / recall - found, LARGEST)) - 2, 1)
    cdef int _
    for _ in range(5):
        missed += found / (found + missed) >= recall
    return missed


def fewest_missed_below(double found, double recall):
    return fewest_breaking(found, recall)


cdef class DrawJob(Job):
    """Inputs: found, the finds, the rest, the detection, the error allowed, and one more. All are checked."""

    cdef bint sequential

    def __init__(self, inputs, outputs, bint sequential):
        self.sequential = sequential

    cdef bint read_draw(self, Py_ssize_t i, Draw* draw, double* last) noexcept nogil:
        draw.found, draw.finds = read(&self.inputs[0], i), read(&self.inputs[1], i)
        draw.rest, draw.detection = read(&self.inputs[2], i), read(&self.inputs[3], i)
        draw.error, last[0] = read(&self.inputs[4], i), read(&self.inputs[5], i)
        draw.is_sample = draw.rest == INFINITY
        slot(&self.outputs[0], i)[0] = NAN
        if isnan(draw.found + draw.finds + draw.rest + draw.detection + last[0]):
            return False
        if self.sequential:
            draw.error *= spent_on(draw.finds)
        return True


cdef class MostMissed(DrawJob):
    """The last input is the size. Output: the largest number missed that is not ruled out."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Draw draw
        if not self.read_draw(i, &draw, &draw.size):
            return 1
        cdef double most = lesser(draw.rest, LARGEST), allowed = draw.finds, middle
        cdef double guess = floor((allowed + 3) * (draw.found if draw.is_sample else most) / (draw.size + 1))
        cdef double excluded = lesser(greater(guess, allowed + 1), most)
        while not is_ruled_out(&draw, excluded):
            if excluded == most or draw.finds == draw.size:
                slot(&self.outputs[0], i)[0] = draw.rest
                return 64
            allowed, excluded = excluded, lesser(2 * excluded, most)
        middle = floor((allowed + excluded) / 2)
        while allowed < middle < excluded:
            if is_ruled_out(&draw, middle):
                excluded = middle
            else:
                allowed = middle
            middle = floor((allowed + excluded) / 2)
        slot(&self.outputs[0], i)[0] = allowed
        return 256 if draw.detection == 1 else 8192


cdef class LeastSize(DrawJob):
    """The last input is the recall. Output: the least size that shows it with no more finds, or infinity."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Draw draw
        cdef double recall
        if not self.read_draw(i, &draw, &recall):
            return 1
        cdef double missed = fewest_breaking(draw.found, recall), short = draw.finds
        cdef double enough = draw.found + draw.finds if draw.is_sample else draw.rest
        draw.size = enough
        if missed > draw.rest:
            enough = draw.finds
        elif not is_ruled_out(&draw, missed):
            enough = INFINITY
        while short + 1 < enough < INFINITY:
            draw.size = floor((short + enough) / 2)
            if is_ruled_out(&draw, missed):
                enough = draw.size
            else:
                short = draw.size
        slot(&self.outputs[0], i)[0] = enough
        return 256 if draw.detection == 1 else 8192
