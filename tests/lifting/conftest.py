from itertools import count

import pytest

from tests.dvcf.bench import Dual, lifter_for, vcf


@pytest.fixture
def lift(tmp_path):
    """Lifts one record of contig `p`, and gives its Luft line or its reason. The laws must hold."""
    numbers = count()

    def run(record, primary, luft, blocks=None, **options):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        dual = Dual(vcf(record), lifter_for(folder, primary, luft, blocks, **options)).check_laws()
        return dual.records("luft")[0] if dual.statuses[0].startswith("Ok") else dual.statuses[0]

    return run
