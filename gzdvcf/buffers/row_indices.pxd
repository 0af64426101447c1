from cpython.array cimport array


cdef array new_rows(Py_ssize_t count)
