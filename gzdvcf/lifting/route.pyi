from typing import Self

from gzdvcf.lifting.image import Image
from gzdvcf.lifting.inputs.chain import ChainFile
from gzdvcf.lifting.inputs.chain_ends import ChainEnds
from gzdvcf.lifting.inputs.fasta import AbsentFasta, Fasta

class Route:
    def __new__(
        cls,
        chain_file: ChainFile,
        chains: list[int],
        ends: ChainEnds,
        primary: Fasta | AbsentFasta,
        contig: int,
        luft: Fasta,
        shadows: bytes,
    ) -> Self: ...
    def __len__(self) -> int: ...
    def release_pages(self) -> None: ...
    def absent_contig(self, pos: int) -> str: ...
    def image(self, pos: int) -> Image | None: ...
    def luft_base(self, image: Image) -> bytes: ...
