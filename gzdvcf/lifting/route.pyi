from collections.abc import Sequence
from typing import Self

from gzdvcf.lifting.inputs.chain import ChainFile
from gzdvcf.lifting.inputs.fasta import Fasta

class Route:
    def __new__(
        cls,
        chain_file: ChainFile,
        chains: list[int],
        targets: Sequence[int],
        primary: Fasta,
        contig: int,
        luft: Fasta,
    ) -> Self: ...
    def __len__(self) -> int: ...
