from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.coders.alphabet import Spelling
from gzdvcf.codecs.predictors.context import Context
from gzdvcf.codecs.stream import Support
from gzdvcf.codecs.varint import Reader

MAX_TABLES: int

def table_numbers(spelling: Spelling, context: Context, support: Support) -> Buffer: ...
def encode_rans(spelling: Spelling, context: Context, support: Support, side: Buffer) -> bytes | None: ...
def decode_rans(side: Reader, payload: bytes, context: Context, support: Support) -> Buffer: ...
