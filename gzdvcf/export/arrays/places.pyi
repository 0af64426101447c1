from typing import Any

from numpy.typing import NDArray

from gzdvcf.vcf.loci import Loci

def copy_loci(loci: Loci, contigs: NDArray[Any], starts: NDArray[Any], ends: NDArray[Any]) -> None: ...
