import json
import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("oracle")


def path_from(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name {what}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def data():
    """The folder of public graphs, which may not be shipped with the project."""
    return path_from("FFDDB_DATA", "the folder of public graphs")


@pytest.fixture(scope="session")
def cases():
    """Small inputs with exact answers."""
    return json.loads(path_from("FFDDB_CASES", "a file of cases").read_text(encoding="utf-8"))
