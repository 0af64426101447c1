from cpython.ref cimport PyObject

from gzdvcf.buffers.scratch cimport Scratch


cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass


cdef class Job:
    # The jobs that must be done first, or None. They must have been submitted before this one.
    cdef tuple needs
    cdef int state
    cdef object error
    # This job or one that it needed, if that failed.
    cdef PyObject* culprit
    cdef PyObject* next_in_queue

    cdef int run(self, Scratch* scratch) except -1 nogil


cdef class Team:
    cdef readonly int helpers
    cdef object outer
    # A lock for each helper that was started, which it holds until it ends.
    cdef list lives
    # Keeps alive all the jobs that the helpers may touch.
    cdef list jobs
    cdef pthread_mutex_t mutex
    cdef pthread_cond_t news
    # The mutex guards these, and the state of every job that was submitted.
    cdef PyObject* first
    cdef PyObject* last
    cdef Py_ssize_t unfinished
    cdef size_t events
    cdef int sleepers
    cdef bint is_ending

    cpdef submit(self, Job job)
    cpdef wait(self, Job job)


cpdef Team current_team()
cdef Team alone()
