from typing import Self

from gzdvcf.lift.chain import ChainFile
from gzdvcf.lift.fasta import Fasta

class Route:
    def __new__(
        cls,
        chain_file: ChainFile,
        legs: list[tuple[int, str | None, bool]],
        primary: Fasta,
        contig: str,
        luft: Fasta,
    ) -> Self: ...
    def __len__(self) -> int: ...
