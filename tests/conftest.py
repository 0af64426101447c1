import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def test_data():
    """The folder of real data sets, which is not part of the project."""
    folder = os.environ.get("GZDVCF_TEST_DATA")
    if not folder:
        pytest.skip("GZDVCF_TEST_DATA is not set")
    return Path(folder)
