from collections.abc import Iterable, Sequence

from gzdvcf.lifting.route import Route

def find_shadows(routes: Iterable[tuple[int, Route, Sequence[int], Sequence[float]]]) -> dict[int, bytes]: ...
