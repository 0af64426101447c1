import pytest

from tests.end_to_end.driver import Driver
from tools.example.maker import make_example


@pytest.fixture
def driver(tmp_path):
    return Driver(tmp_path)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return make_example(tmp_path_factory.mktemp("example"), rounds=2, everyday=60)


@pytest.fixture(scope="session")
def lifted(tmp_path_factory, example):
    return Driver(tmp_path_factory.mktemp("lifted")).lift(example)


@pytest.fixture(scope="session")
def rescued(tmp_path_factory, example):
    return Driver(tmp_path_factory.mktemp("rescued"), level=()).lift(example, "--rescue")


@pytest.fixture(params=["lifted", "rescued"])
def archive(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["primary", "luft"])
def side(request):
    """The rendition that a test edits."""
    return request.param
