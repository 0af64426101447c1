import pytest

import gzdvcf
from tools.example.maker import make_example


@pytest.fixture(scope="session")
def dual(tmp_path_factory):
    """Every kind of lifted record, rescued ones too, with renamed tags and in several blocks."""
    folder = tmp_path_factory.mktemp("dual")
    example = make_example(folder, rounds=1, everyday=40)
    lift = gzdvcf.Lift(example.chain, example.primary, example.luft, rescue=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GZDVCF_BLOCK_BYTES", "30000")
        return gzdvcf.compress(example.vcf, lift=lift, rename="INFO/DP:STRAND>DEPTH", threads=1).output
