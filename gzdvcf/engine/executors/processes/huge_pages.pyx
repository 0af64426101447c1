"""Memory in huge pages. Faulting a block's buffers in, 4 KiB at a time, costs as much as printing it."""

from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_SetFromErrno
from libc.stdint cimport uintptr_t
from libc.stdlib cimport free, malloc
from posix.mman cimport (
    MAP_ANONYMOUS, MAP_FAILED, MAP_FIXED, MAP_PRIVATE, MAP_SHARED, PROT_NONE, PROT_READ, PROT_WRITE, mmap,
    munmap,
)
from posix.resource cimport RLIMIT_AS, RLIMIT_DATA, RLIM_INFINITY, getrlimit, rlimit


# All three are advice, which other systems and older kernels go without.
cdef extern from *:
    """
    #include <stdlib.h>
    #include <sys/mman.h>
    #ifdef __GLIBC__
    #include <malloc.h>
    #define keep_in_heap(bytes) (mallopt(M_MMAP_MAX, 0) && mallopt(M_TRIM_THRESHOLD, bytes))
    #else
    #define keep_in_heap(bytes) 0
    #endif
    #ifdef __linux__
    #define prefer_huge_pages(start, bytes) madvise(start, bytes, MADV_HUGEPAGE)
    #define make_huge_pages(start, bytes) madvise(start, bytes, 25 /* MADV_COLLAPSE */)
    #else
    #define prefer_huge_pages(start, bytes) 0
    #define make_huge_pages(start, bytes) 0
    #endif
    """
    bint keep_in_heap(int bytes)
    int prefer_huge_pages(char* start, size_t bytes)
    int make_huge_pages(char* start, size_t bytes)


cdef enum:
    HUGE_PAGE = 2 << 20
    KEPT_BYTES = 256 << 20


cdef inline char* next_huge_page(void* address) noexcept:
    return <char*>((<uintptr_t>address + HUGE_PAGE - 1) & -<uintptr_t>HUGE_PAGE)


def addresses_are_scarce():
    """Whether this process has a limit on its address space or its data.

    Batch systems often set one, and then addresses that go unused count too.
    """
    cdef rlimit space, data
    getrlimit(RLIMIT_AS, &space)
    getrlimit(RLIMIT_DATA, &data)
    return space.rlim_cur != RLIM_INFINITY or data.rlim_cur != RLIM_INFINITY


def tune_heap():
    """Make malloc keep what is freed, for the next block. Only for a process that is all ours."""
    if not keep_in_heap(KEPT_BYTES) or addresses_are_scarce():
        return
    # The heap keeps this stretch once it is freed, and the advice with it. Untouched pages cost nothing.
    cdef void* stretch = malloc(KEPT_BYTES - 4 * HUGE_PAGE)
    if stretch != NULL:
        prefer_huge_pages(next_huge_page(stretch), KEPT_BYTES - 5 * HUGE_PAGE)
        free(stretch)


cdef class SharedMemory:
    """A mapping of a file of shared memory. Unlike `mmap`'s, it is aligned, and holds no descriptor."""

    cdef void* reserved
    cdef char* start
    cdef size_t size

    def __cinit__(self, int descriptor, size_t size):
        cdef void* reserved = mmap(NULL, size + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
        if reserved == MAP_FAILED:
            PyErr_SetFromErrno(OSError)
        self.reserved, self.start, self.size = reserved, next_huge_page(reserved), size
        cdef int access = PROT_READ | PROT_WRITE
        if mmap(self.start, size, access, MAP_SHARED | MAP_FIXED, descriptor, 0) == MAP_FAILED:
            PyErr_SetFromErrno(OSError)

    def __dealloc__(self):
        if self.reserved != NULL:
            munmap(self.reserved, self.size + HUGE_PAGE)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.start, self.size, 0, flags)

    def prepare(self, size_t start, size_t stop):
        """Back a range with huge pages, and give how far that reaches. What it holds is lost."""
        cdef char* first = next_huge_page(self.start + start)
        cdef char* end = next_huge_page(self.start + min(stop, self.size))
        cdef char* page = first
        # Shared memory gets huge pages only on request, and only where it has a page already.
        while page < end:
            page[0] = 0
            page += HUGE_PAGE
        if first < end:
            make_huge_pages(first, end - first)
        return max(first, end) - self.start

    def offset_of(self, const unsigned char[::1] part):
        """Where the bytes lie in this memory, or None if they lie elsewhere."""
        cdef uintptr_t offset = <uintptr_t>&part[0] - <uintptr_t>self.start
        return offset if part.shape[0] and offset < self.size else None
