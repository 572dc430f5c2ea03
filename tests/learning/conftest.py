import pytest

from fudeato.learning.workers import readers


@pytest.fixture(autouse=True)
def model_stays_loaded(monkeypatch):
    """Loading takes a second. What a collection has learned is forgotten, as its rows are."""
    monkeypatch.setattr("fudeato.learning.workers.training.unload", lambda: None)
    readers._with_votes.cache_clear()
