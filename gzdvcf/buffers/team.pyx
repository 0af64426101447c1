"""Shares the work on one block among threads, for when there are fewer blocks than cores.

A job's result must not depend on the thread that runs it, or on when it runs.
"""

from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from gzdvcf.buffers.scratch cimport release_all

import _thread


cdef extern from "<pthread.h>" nogil:
    int pthread_mutex_init(pthread_mutex_t*, void*)
    int pthread_mutex_destroy(pthread_mutex_t*)
    int pthread_mutex_lock(pthread_mutex_t*)
    int pthread_mutex_unlock(pthread_mutex_t*)
    int pthread_cond_init(pthread_cond_t*, void*)
    int pthread_cond_destroy(pthread_cond_t*)
    int pthread_cond_wait(pthread_cond_t*, pthread_mutex_t*)
    int pthread_cond_broadcast(pthread_cond_t*)

cdef extern from "<sched.h>" nogil:
    int sched_yield()

cdef extern from "Python.h" nogil:
    Py_ssize_t PyTuple_GET_SIZE(PyObject*)
    PyObject* PyTuple_GET_ITEM(PyObject*, Py_ssize_t)


cdef enum:
    NEW
    QUEUED
    RUNNING
    DONE

cdef enum:
    # A thread that has no work stays awake so long, since waking it takes longer than most jobs.
    AWAKE_NANOSECONDS = 300_000
    # How far down the queue a thread looks for a job whose needs are met. The first has none queued.
    LOOKAHEAD = 64

cdef object installed = _thread._local()
cdef Team no_helpers = Team(0)


cdef Team alone():
    return no_helpers


cpdef Team current_team():
    """The team whose `with` statement this thread is in, or else one with no helpers."""
    return getattr(installed, "team", None) or no_helpers


cdef class Job:
    """Work that runs without the GIL."""

    cdef int run(self, Scratch* scratch) except -1 nogil:
        return 0


cdef class Call(Job):
    """A job that calls a function. It runs beside others only while the function lets go of the GIL."""

    cdef object function, arguments
    cdef readonly object result

    def __cinit__(self, function, *arguments):
        self.function, self.arguments = function, arguments

    cdef int run(self, Scratch* scratch) except -1 nogil:
        with gil:
            self.result = self.function(*self.arguments)
            self.function = self.arguments = None
        return 0


cdef class Team:
    """The calling thread, and some helpers that live as long as its `with` statement."""

    def __cinit__(self, int helpers):
        self.helpers, self.lives, self.jobs = helpers, [], []
        pthread_mutex_init(&self.mutex, NULL)
        pthread_cond_init(&self.news, NULL)

    def __dealloc__(self):
        pthread_mutex_destroy(&self.mutex)
        pthread_cond_destroy(&self.news)

    def __enter__(self):
        self.outer, installed.team = getattr(installed, "team", None), self
        return self

    def __exit__(self, *exception):
        """Finish the queue, unless the work has failed, and end the helpers."""
        installed.team = self.outer
        try:
            while self.jobs and exception[0] is None:
                work(self, self.jobs[len(self.jobs) - 1])
                self.jobs = [job for job in self.jobs if (<Job>job).state != DONE]
        finally:
            pthread_mutex_lock(&self.mutex)
            self.is_ending = True
            announce(self)
            pthread_mutex_unlock(&self.mutex)
            for life in self.lives:
                life.acquire()
            for job in self.jobs:
                if (<Job>job).state == QUEUED:
                    (<Job>job).error = RuntimeError("the work was broken off")
                    (<Job>job).state, (<Job>job).culprit = DONE, <PyObject*>job
            self.jobs.clear()

    cpdef submit(self, Job job):
        """Have the job done, if it is not under way already. With no helpers, that is at once."""
        if job.state != NEW:
            return
        if not self.helpers:
            perform(job)
            job.state = DONE
            return
        self.jobs.append(job)
        pthread_mutex_lock(&self.mutex)
        job.state = QUEUED
        if self.first == NULL:
            self.first = <PyObject*>job
        else:
            (<Job>self.last).next_in_queue = <PyObject*>job
        self.last = <PyObject*>job
        self.unfinished += 1
        announce(self)
        pthread_mutex_unlock(&self.mutex)
        if len(self.lives) < min(self.helpers, self.unfinished):
            start_helper(self)

    cpdef wait(self, Job job):
        """Work until the job is done, and raise its error if it has one."""
        self.submit(job)
        if self.helpers:
            work(self, job)
            pthread_mutex_lock(&self.mutex)
            is_idle = not self.unfinished
            pthread_mutex_unlock(&self.mutex)
            if is_idle:
                self.jobs.clear()
        if job.culprit != NULL:
            raise (<Job>job.culprit).error

    def _help(self, life):
        try:
            work(self, None)
        finally:
            life.release()


cdef int start_helper(Team team) except -1:
    life = _thread.allocate_lock()
    life.acquire()
    try:
        _thread.start_new_thread(team._help, (life,))
    except RuntimeError:
        # There is a limit on threads. Those that wait for a job then do it themselves.
        life.release()
    team.lives.append(life)
    return 0


cdef int perform(Job job) except -1:
    """Run a job whose needs are done, and keep any error for whoever waits for it."""
    cdef Scratch scratch = Scratch(NULL, NULL)
    try:
        with nogil:
            run_if_sound(job, &scratch)
    except BaseException as error:
        job.error, job.culprit = error, <PyObject*>job
        if not isinstance(error, Exception):
            raise
    finally:
        release_all(&scratch)
    return 0


cdef int run_if_sound(Job job, Scratch* scratch) except -1 nogil:
    """Run a job, unless one that it needs has failed."""
    cdef Py_ssize_t i
    for i in range(need_count(job)):
        if (<Job>PyTuple_GET_ITEM(<PyObject*>job.needs, i)).culprit != NULL:
            job.culprit = (<Job>PyTuple_GET_ITEM(<PyObject*>job.needs, i)).culprit
            return 0
    return job.run(scratch)


cdef inline Py_ssize_t need_count(Job job) noexcept nogil:
    return 0 if job.needs is None else PyTuple_GET_SIZE(<PyObject*>job.needs)


cdef int work(Team team, Job goal) except -1:
    """Run queued jobs until the goal is done, or with None until the team ends."""
    cdef Scratch scratch = Scratch(NULL, NULL)
    cdef PyObject* job = NULL
    while True:
        try:
            with nogil:
                job = next_job(team, goal, job)
                while job != NULL:
                    run_if_sound(<Job>job, &scratch)
                    release_all(&scratch)
                    job = next_job(team, goal, job)
            return 0
        except BaseException as error:
            release_all(&scratch)
            (<Job>job).error, (<Job>job).culprit = error, job
            if goal is not None and not isinstance(error, Exception):
                raise


cdef PyObject* next_job(Team team, Job goal, PyObject* finished) noexcept nogil:
    """Mark any finished job as done, and wait for another that can run. NULL once the thread may stop."""
    cdef PyObject* job = NULL
    pthread_mutex_lock(&team.mutex)
    if finished != NULL:
        (<Job>finished).state = DONE
        team.unfinished -= 1
        announce(team)
    while job == NULL and not (team.is_ending if goal is None else goal.state == DONE):
        job = dequeue(team)
        if job == NULL:
            await_event(team)
    pthread_mutex_unlock(&team.mutex)
    return job


cdef PyObject* dequeue(Team team) noexcept nogil:
    """Take the first job whose needs are done out of the queue, or give NULL."""
    cdef PyObject* job = team.first
    cdef PyObject* before = NULL
    cdef int _
    for _ in range(LOOKAHEAD):
        if job == NULL:
            break
        if is_ready(<Job>job):
            if before == NULL:
                team.first = (<Job>job).next_in_queue
            else:
                (<Job>before).next_in_queue = (<Job>job).next_in_queue
            if team.last == job:
                team.last = before
            (<Job>job).state = RUNNING
            return job
        before, job = job, (<Job>job).next_in_queue
    return NULL


cdef bint is_ready(Job job) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(need_count(job)):
        if (<Job>PyTuple_GET_ITEM(<PyObject*>job.needs, i)).state != DONE:
            return False
    return True


cdef void announce(Team team) noexcept nogil:
    """Tell idle threads that the queue or a job has changed. The caller holds the mutex."""
    team.events += 1
    if team.sleepers:
        pthread_cond_broadcast(&team.news)


cdef void await_event(Team team) noexcept nogil:
    """Wait for the next `announce`. The caller holds the mutex."""
    cdef size_t seen = team.events
    cdef long long bedtime = nanoseconds() + AWAKE_NANOSECONDS
    while team.events == seen and nanoseconds() < bedtime:
        pthread_mutex_unlock(&team.mutex)
        sched_yield()
        pthread_mutex_lock(&team.mutex)
    team.sleepers += 1
    while team.events == seen:
        pthread_cond_wait(&team.news, &team.mutex)
    team.sleepers -= 1


cdef long long nanoseconds() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec * 1_000_000_000LL + now.tv_nsec
