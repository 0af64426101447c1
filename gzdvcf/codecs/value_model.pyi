from gzdvcf.codecs.context import Context
from gzdvcf.codecs.guess import Guesser
from gzdvcf.codecs.stream import Support
from gzdvcf.codecs.varint import Reader
from gzdvcf.vcf.buffer import Buffer

MAX_CONTEXTS: int

def encode_mixed(
    values: Buffer, symbols: Buffer, support: Support, guesser: Guesser, contexts: list[Context], side: Buffer
) -> bytes: ...
def decode_mixed(
    side: Reader, payload: bytes, support: Support, guesser: Guesser, contexts: list[Context]
) -> Buffer: ...
