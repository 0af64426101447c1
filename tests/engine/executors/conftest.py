import contextlib

import pytest

from tools.local_cluster import LocalCluster


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    with contextlib.closing(LocalCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        yield cluster


@pytest.fixture
def address(cluster):
    cluster.ensure_workers(2)
    return cluster.address
