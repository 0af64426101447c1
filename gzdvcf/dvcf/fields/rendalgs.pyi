from typing import final

@final
class Conversion: ...

@final
class RendAlg:
    needs_two_alleles: bool
    declaration: tuple[str, str]
    bound: str
    feature: int
    carried: str
    @property
    def events(self) -> list[str]: ...

RENDALGS: dict[str, RendAlg]
