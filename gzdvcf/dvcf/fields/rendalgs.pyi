class Conversion: ...

class RendAlg:
    needs_two_alleles: bool
    declaration: tuple[str, str]
    bound: str
    feature: int

RENDALGS: dict[str, RendAlg]
