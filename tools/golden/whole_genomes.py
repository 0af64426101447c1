"""Sources for the lift of real_tags.py that bring out joining, filling and structural rescue."""

_HEADER = """\
##fileformat=VCFv4.2
##contig=<ID=one,length=40>
##INFO=<ID=END,Number=1,Type=Integer,Description="End">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT S1
"""

_GVCF = """\
one 1 . G <NON_REF> . . END=7 GT:DP 0/0:9
one 8 a A C,<NON_REF> 30 . . GT:DP 0/1:8
one 8 b A T,<NON_REF> 20 . . GT:DP 0/1:8
one 9 . G <NON_REF> . . END=31 GT:DP 0/0:7
one 32 c TCA T,<NON_REF> 40 . . GT:DP 1/1:6
one 35 . A <NON_REF> . . END=40 GT:DP 0/0:5"""

_REARRANGEMENTS = """\
one 4 a A ACC[one:33[ . . MATEID=d;CIPOS=-1,2 GT 0/1
one 8 b A <DEL> . . END=12;SVLEN=-4 GT 0/1
one 23 c G <DEL> . . END=30;CIPOS=-1,2;CIEND=-3,4;STRANDS=+-:7 GT 1/1
one 33 d C ]one:4]CCC . . MATEID=a;CIPOS=-1,2 GT 0/1
one 36 e T T. . . . GT 0/1__
"""


def gvcf() -> bytes:
    """With split rows, blocks over a difference and on the reverse strand, and no last newline."""
    return _text(_GVCF)


def rearrangements() -> bytes:
    """The last ends in spaces."""
    return _text(_REARRANGEMENTS)


def _text(records: str) -> bytes:
    return (_HEADER + records).replace(" ", "\t").replace("__", "  ").encode()
