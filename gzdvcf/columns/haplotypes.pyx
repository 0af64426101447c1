"""What a matrix of haplotype codes tells the other columns of its tile."""

from libc.stdint cimport int32_t

from gzdvcf.buffers.bits cimport ints, new_ints
from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.codecs.stream cimport Support


cdef inline int32_t allele_class(uint8_t code) noexcept:
    """Alleles 0, 1 and 2 have a class each, later ones share class 3, and no allele is class 4."""
    return 4 if code >= MISSING else min(code, 3)


def genotype_classes(Buffer matrix not None):
    """Each genotype's place in the order of a PL, so 0, 1 and 2 are the dosage of a bi-allelic one."""
    cdef Py_ssize_t i, count = matrix.size // 2
    cdef Buffer classes = new_ints(count)
    cdef int32_t* out = ints(classes)
    cdef const uint8_t* codes = <uint8_t*>matrix.data
    cdef uint8_t first, second, high
    for i in range(count):
        first, second = allele_class(codes[2 * i]), allele_class(codes[2 * i + 1] & (OTHER_SEPARATOR - 1))
        high = max(first, second)
        out[i] = <uint8_t>(high * (high + 1)) // 2 + min(first, second)
    return classes


def escaped_cells(Buffer matrix not None, Support rows not None, Py_ssize_t lanes):
    """The cells of the tile whose genotypes are escaped. The matrix has a row for each of `rows`."""
    cdef Support grid = Support(rows.data.rows, lanes, Buffer())
    cdef Buffer cells = Buffer()
    cdef const uint8_t* codes = <uint8_t*>matrix.data
    cdef Py_ssize_t i
    cdef int32_t cell
    for i in range(rows.data.count * lanes):
        if codes[2 * i] == ESCAPED:
            cell = ints(rows.cells)[i // lanes] << grid.data.shift | i % lanes
            append(cells, &cell, 4)
    return grid.with_cells(cells)
