import pytest

from harness.postgres import Postgres
from harness.program import Service


@pytest.fixture(scope="module")
def shipped():
    with Service() as service:
        yield service


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    """The location of an empty store. A test that takes it runs on both."""
    return (
        request.getfixturevalue("postgres").new_database() if request.param == "postgres" else tmp_path / "bundles.db"
    )
