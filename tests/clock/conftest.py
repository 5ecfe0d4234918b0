import pytest


@pytest.fixture
def no_sources(monkeypatch, tmp_path):
    monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))
