import pytest

from verify.search import hints, minimizing


@pytest.fixture
def hasty(monkeypatch):
    """A failure is not shrunk."""
    monkeypatch.setattr(minimizing, "SHRINK_SECONDS", 0)


@pytest.fixture(autouse=True)
def no_hints(monkeypatch):
    """Checking hints takes a search for each. test_hints.py allows the time."""
    monkeypatch.setattr(hints, "HINT_SECONDS", 0)
