import pytest
from formats.results import read_any


@pytest.fixture
def read(tmp_path):
    """Write text or bytes to a file and read it as a graph."""

    def read_content(content, name="graph.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_any(path, **options)

    return read_content
