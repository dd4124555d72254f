"""A real `dask scheduler` and real `dask worker` processes, all on 127.0.0.1."""

import json
import subprocess
import sys
import time

import pytest

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_DASK = "from dask.__main__ import main; main()"
_HIDE_FFDDB = "import sys; sys.modules['ffddb'] = None; "


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


class Cluster:
    def __init__(self, folder):
        distributed = pytest.importorskip("distributed")
        self._folder, self._started, self.workers = folder, [], {}
        card = folder / "scheduler.json"
        try:
            # A scheduler has no need of ffddb.
            self.scheduler = self._start(
                _HIDE_FFDDB, "scheduler", "--port", "0", "--scheduler-file", card
            )
            wait_for(lambda: card.exists() and card.read_text().endswith("}"))
            self.address = json.loads(card.read_text())["address"]
            self.client = distributed.Client(self.address, set_as_default=False)
        except BaseException:
            self._kill_all()
            raise

    def start_worker(self, with_ffddb=True):
        """Return its address once it has joined."""
        options = ["--no-nanny", "--nthreads", "1", "--memory-limit", "1GB"]
        process = self._start("" if with_ffddb else _HIDE_FFDDB, "worker", self.address, *options)
        (address,) = wait_for(lambda: self.client.nthreads().keys() - self.workers.keys())
        self.workers[address] = process
        return address

    def kill_worker(self, address):
        self.workers.pop(address).kill()
        wait_for(lambda: address not in self.client.nthreads())

    def on_caches(self, function):
        """Return what a function makes of each worker's cache."""
        found = self.client.run(lambda dask_worker: function(dask_worker.extensions["ffddb"]))
        return list(found.values())

    def close(self):
        try:
            self.client.close()
        finally:
            self._kill_all()

    def _start(self, prelude, *words):
        command = [sys.executable, "-c", prelude + _DASK, *words, *_LOOPBACK]
        with (self._folder / f"{words[0]}-{len(self._started)}.log").open("w") as log:
            process = subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log)
        self._started.append(process)
        return process

    def _kill_all(self):
        for process in self._started:
            process.kill()
            process.wait()
