import pytest

from tests.dvcf.bench import Dual, rendition


@pytest.fixture
def cross():
    """Takes one Primary record, and gives its Luft line or its reason. The laws must hold either way."""

    def run(record, *meta, **options):
        dual = Dual(rendition("primary", record, meta=meta), **options).check_laws()
        return dual.records("luft")[0] if dual.statuses[0].startswith("Ok") else dual.statuses[0]

    return run
