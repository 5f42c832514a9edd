import tempfile

import pytest
from helpers import descendants


@pytest.fixture(autouse=True)
def clean_up_after_itself(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, and must leave no process and no temporary file."""
    for name in ("work", "temporary"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    yield
    assert descendants() == []
    assert list((tmp_path / "temporary").iterdir()) == []
