"""Runs chains of the latent class model, one to a row. `chain.h` describes the method."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport NAN, ceil, exp, sqrt
from libc.stdint cimport uint64_t

from ..common.rows cimport Job, slot

import numpy as np

cdef extern from "latent/variates.h" nogil:
    enum:
        SCRATCH_POSITIONS, SCRATCH_COLUMNS
    ctypedef struct BitGenerator:
        pass
    ctypedef struct Population:
        int lists, classes, columns
        Py_ssize_t patterns
        const uint64_t* finds
        const double* counts
        double found
        double* scratch
        double (*log_weight)(void*, double) noexcept nogil
        void* context
    ctypedef struct Chain:
        double* position
        double missed
        BitGenerator* random
    double uniform(BitGenerator*)
    double move_within_mode(const Population*, Chain*, double, int)
    int split_or_merge(const Population*, Chain*)

# Tuning aims at this share of moves accepted.
cdef double ACCEPTED = 0.75
# A trajectory's mean length, in logits: about the prior's own width.
cdef double LENGTH = 2.5
# Steps shrink as the root of the number found. Beyond about a million found, trajectories are cut short.
cdef int MOST_STEPS = 2048
# An offer to split or merge costs about as much as this many steps.
cdef int STEPS_PER_OFFER = 12


cdef double ask_prior(void* context, double missed) noexcept with gil:
    cdef Chains job = <Chains>context
    try:
        return NAN if job.failure is not None else job.log_weight(missed)
    except BaseException as failure:
        job.failure = failure
        return NAN


cdef class Chains(Job):
    """Moves each chain of a `Run` once for each column of `draws`. Output: the work done, in leapfrog steps."""

    cdef Population population
    cdef const uint64_t[::1] finds
    cdef const double[::1] counts
    cdef double[::1] scratch, step_sizes, missed
    cdef double[:, ::1] draws
    cdef double[:, :, ::1] positions
    cdef Py_ssize_t tuned
    cdef double offers
    cdef object generators, log_weight, failure

    def __init__(self, inputs, outputs, state, draws, Py_ssize_t tuned):
        """`tuned` is the number of moves that have tuned the step sizes so far, or -1 once they are fixed."""
        self.finds, self.counts, self.generators = state.finds, state.counts, state.generators
        self.positions, self.missed, self.step_sizes = state.positions, state.missed, state.step_sizes
        self.draws, self.tuned, self.offers, self.log_weight = draws, tuned, state.offers, state.log_weight
        by_pattern = len(state.finds) * (state.classes + SCRATCH_COLUMNS)
        self.scratch = np.zeros(max(SCRATCH_POSITIONS * state.positions[0].size, by_pattern))
        self.population = Population(
            self.positions.shape[1] - 1, state.classes, self.positions.shape[2], self.finds.shape[0],
            &self.finds[0], &self.counts[0], state.counts.sum(), &self.scratch[0], NULL, <void*>self,
        )
        if self.log_weight is not None:
            self.population.log_weight = ask_prior

    cdef Py_ssize_t row(self, Py_ssize_t which) except -1 nogil:
        cdef Chain chain = Chain(&self.positions[which, 0, 0], self.missed[which], NULL)
        cdef double size = self.step_sizes[which], work = 0, acceptance
        cdef Py_ssize_t move
        cdef int steps, _
        with gil:
            chain.random = <BitGenerator*>PyCapsule_GetPointer(self.generators[which].capsule, "BitGenerator")
        for move in range(self.draws.shape[1]):
            # Both vary, so that no narrow region or period of the motion can trap the chain.
            steps = <int>ceil(min(LENGTH / size, MOST_STEPS) * (0.5 + uniform(chain.random)))
            acceptance = move_within_mode(&self.population, &chain, size * (0.5 + uniform(chain.random)), steps)
            for _ in range(<int>(self.offers + uniform(chain.random))):
                split_or_merge(&self.population, &chain)
            self.draws[which, move] = chain.missed
            work += steps * (2 if self.population.log_weight else 1) + STEPS_PER_OFFER * self.offers
            if self.tuned >= 0:
                size *= exp((acceptance - ACCEPTED) / sqrt(self.tuned + move + 4.0))
        self.step_sizes[which], self.missed[which] = size, chain.missed
        slot(&self.outputs[0], which)[0] = work
        with gil:
            if self.failure is not None:
                raise self.failure
        return <Py_ssize_t>work * self.population.patterns
