import numpy as np
from numpy.typing import NDArray

from gzdvcf.dvcf.marks import Marks

def outcomes_of(marks: Marks) -> tuple[list[str], NDArray[np.int32], NDArray[np.uint8]]: ...
