from typing import Self

from gzdvcf.lift.chain import ChainFile
from gzdvcf.lift.fasta import Fasta

class Route:
    def __new__(
        cls,
        chain_file: ChainFile,
        numbers: list[int],
        primary: Fasta,
        contig: str,
        luft: Fasta,
        targets: list[str | None],
    ) -> Self: ...
