import json
import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("oracle")


@pytest.fixture(scope="session")
def data():
    """The folder of public graphs, which may not be shipped with the project."""
    if not os.environ.get("FFDDB_DATA"):
        pytest.skip("FFDDB_DATA does not name the folder of public graphs")
    return Path(os.environ["FFDDB_DATA"])


@pytest.fixture(scope="session")
def cases():
    """Small inputs with their exact answers."""
    return json.loads((Path(__file__).parent / "cases" / "cases.json").read_text(encoding="utf-8"))


def pytest_collection_modifyitems(items):
    """The Python FFD is slow, so `make test` gives it only the first seeds of each test."""
    for item in items:
        given = item.callspec.params if hasattr(item, "callspec") else {}
        is_python_ffd = getattr(given.get("ffd_engine"), "name", None) == "ffd-python"
        if is_python_ffd and given.get("seed", 0) % 100 >= 10:
            item.add_marker(pytest.mark.slow)
