import numpy as np
from numpy.typing import NDArray

from gzdvcf.dvcf.marks import Marks
from gzdvcf.vcf.loci import Loci

def places_of(loci: Loci) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
def outcomes_of(marks: Marks) -> tuple[list[str], NDArray[np.int32], NDArray[np.uint8]]: ...
