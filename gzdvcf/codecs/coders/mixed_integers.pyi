from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.context import Context
from gzdvcf.codecs.predictors.guess import Guesser
from gzdvcf.codecs.stream import Support
from gzdvcf.codecs.varint import Reader

MAX_CONTEXTS: int

def encode_mixed(
    values: Buffer, symbols: Buffer, support: Support, guesser: Guesser, contexts: list[Context], side: Buffer
) -> bytes: ...
def decode_mixed(
    side: Reader, payload: bytes, support: Support, guesser: Guesser, contexts: list[Context]
) -> Buffer: ...
