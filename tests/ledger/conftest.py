import pytest

from wearout import ledger


@pytest.fixture(scope="session")
def entries():
    return ledger.entries()
