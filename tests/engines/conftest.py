import pytest

from ffddb._engines.ffd import PythonFfd
from ffddb._engines.native.ffd import CompiledFfd


@pytest.fixture(params=[PythonFfd, CompiledFfd], ids=["ffd-python", "ffd"])
def ffd_engine(request):
    """Each class that runs FFD. It has `build` and `restore` as `PythonFfd` does."""
    return request.param
