from array import array

from gzdvcf.buffers.lines import Lines

def number_lines(lines: Lines, first_ordinal: int, rows: array[int], steps: array[int]) -> Lines: ...
