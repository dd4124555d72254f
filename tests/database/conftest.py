import pytest


@pytest.fixture(params=["memory", "file"])
def place(request, tmp_path):
    """Each kind of store."""
    return ":memory:" if request.param == "memory" else tmp_path / "net.db"
