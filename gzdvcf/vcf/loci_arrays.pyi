import numpy as np
from numpy.typing import NDArray

from gzdvcf.vcf.loci import Loci

def loci_as_arrays(loci: Loci) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int64]]: ...
