from array import array

from gzdvcf.vcf.lines import Lines

def gather_lines(sources: list[tuple[memoryview, memoryview]], order: array[int]) -> Lines: ...
