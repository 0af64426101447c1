"""How hard the encoder works. Decoders never need to know."""

from typing import Literal

Level = Literal["fast", "default", "best"]
