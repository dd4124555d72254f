"""A file cannot choose the scheduler that its reader connects to. Nothing here opens a socket."""

import pytest

import ffddb
from ffddb._database.options import engine_options
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import Settings

REMOTE = "tcp://cluster.invalid:8786"


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))


def planned(stored, given=None):
    settings = Settings(*[None] * len(Settings._fields))._replace(scheduler=stored)
    return engine_options(RunOptions(scheduler=given), settings).scheduler


@pytest.mark.parametrize(
    "address", [REMOTE, "tcp://127.0.0.1:1@cluster.invalid:1", "tcp://localhost.invalid:1"]
)
def test_a_stored_address_is_refused_until_the_user_names_it(address):
    with pytest.raises(ffddb.ResourceError, match="which you have not used"):
        planned(address)
    assert planned(address, given=False) is None
    assert planned(None, given=address) == address
    assert planned(address) == address


def test_this_machine_needs_no_entry(tmp_path):
    assert planned("tcp://127.0.0.1:8786") == "tcp://127.0.0.1:8786"
    assert planned(None, given="localhost:8786") == "localhost:8786"
    assert not list(tmp_path.iterdir())
