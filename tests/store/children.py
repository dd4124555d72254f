"""Real processes to race and to kill, and what they run."""

import gzip
import itertools
import multiprocessing
import os
import random
import resource
import shutil
import signal
import sqlite3
from contextlib import contextmanager
from pathlib import Path

from database.model import Model, perform, random_edges

import ffddb
from ffddb._store import versions
from ffddb._store.connection import Connection
from ffddb._store.driver import Driver

NEXT_FORMAT = versions.FORMAT_VERSION + 1

# A server that has imported everything starts each child in milliseconds, with no inherited locks.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["pytest", "alembic.command", "ffddb._store.opening", "ffddb._database.loading"]
)
_NOBODY = 65534


class Child:
    """Runs `function(send, *arguments)`. What it sends arrives even if it is killed next."""

    def __init__(self, function, *arguments):
        self._receiver, sender = _CONTEXT.Pipe(duplex=False)
        self.process = _CONTEXT.Process(
            target=_run, args=(function, sender, arguments), daemon=True
        )
        self.process.start()
        sender.close()

    def receive(self):
        assert self._receiver.poll(120), "the child is stuck"
        return self._receiver.recv()

    def rest(self):
        """Wait for the end, and return what has not been received."""
        messages = []
        try:
            while True:
                messages.append(self.receive())
        except EOFError:
            self.process.join()
            assert self.process.exitcode in (0, -signal.SIGKILL)
            return messages

    def kill(self):
        self.process.kill()
        return self.rest()


def _run(function, sender, arguments):
    function(sender.send, *arguments)


@contextmanager
def before_statement(number, action):
    """Call `action` before the store's statement of this number, counted from 0.

    ROLLBACK is not counted, since its failure is handled and never reaches the caller.
    """
    cursor, counter = Driver.cursor, itertools.count()

    def counted(run):
        def wrapper(self, *arguments):
            if arguments[0] != "ROLLBACK" and next(counter) == number:
                action()
            return run(self, *arguments)

        return wrapper

    class Counting(sqlite3.Cursor):
        execute = counted(sqlite3.Cursor.execute)
        executemany = counted(sqlite3.Cursor.executemany)

    Driver.cursor = lambda self: cursor(self, Counting)
    try:
        yield
    finally:
        Driver.cursor = cursor


def script():
    """Yield the endless steps of the database `created()`, each with the model after it."""
    rng, model = random.Random(8), Model(random_edges(0))
    yield None, model
    while True:
        yield model.draw(rng), model


def model_at(step):
    return next(itertools.islice(script(), step, None))[1]


def format_1_file(folder, kind):
    packed = Path(__file__).with_name("formats") / f"1-{kind}.db.gz"
    (folder / "old.db").write_bytes(gzip.decompress(packed.read_bytes()))
    return folder / "old.db"


def follow_script(send, path):
    """Acknowledge each step, and checkpoint often, until killed or interrupted."""
    with ffddb.open(path) as db:
        try:
            for operation, _ in itertools.islice(script(), db.step + 1, None):
                step = perform(db, operation).number
                send(step)
                if step % 3 == 0:
                    db.checkpoint()
        except KeyboardInterrupt:
            send((db.step, db.betweenness(), db.check()))


def replace_in_turn(send, path):
    for seed in itertools.count(1):
        ffddb.create(path, random_edges(seed), replace=True).close()
        send(seed)


def die_at_statement(send, number, action, *arguments):
    """Run the action with so small a cache that half-done work reaches the disk."""
    connect = Connection._connect

    def with_a_small_cache(self):
        core = connect(self)
        core.connection.driver_connection.execute("PRAGMA cache_size = 1")
        return core

    Connection._connect = with_a_small_cache
    with before_statement(number, lambda: os.kill(os.getpid(), signal.SIGKILL)):
        action(*arguments)
    send("survived")


def load(path, seed):
    ffddb.create(path, random_edges(seed), replace=True).close()


def load_if_new(send, path, seed):
    try:
        ffddb.create(path, random_edges(seed)).close()
        send(seed)
    except ffddb.StorageError as error:
        assert "already exists" in str(error)


def take_next_step(path):
    with ffddb.open(path) as db:
        perform(db, next(itertools.islice(script(), db.step + 1, None))[0])


def checkpoint(path):
    with ffddb.open(path) as db:
        db.checkpoint()


def open_as_next_format(path, migrations):
    versions.FORMAT_VERSION, versions.migrations_folder = NEXT_FORMAT, lambda: migrations
    ffddb.open(path).close()


def add_spokes(send, path, name, count):
    """Each step adds two edges, and takes the hub's weight one higher than it finds it."""
    with ffddb.open(path) as db:
        for spoke in range(count):
            with db.transaction():
                db.set_edge("hub", "counter", db.distance("hub", "counter") + 1)
                db.set_edge(f"{name}{spoke}", "hub")
            if spoke % 5 == 0:
                db.checkpoint()
            send(spoke)


def fill_the_disk(send, path, limit):
    """Update under a limit on file sizes until a write fails, then lift it and carry on."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)
    with ffddb.open(path) as db:
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, unlimited[1]))
        try:
            for operation, _ in itertools.islice(script(), 1, None):
                send(perform(db, operation).number)
        except ffddb.StorageError:
            send(db.betweenness())
        resource.setrlimit(resource.RLIMIT_FSIZE, unlimited)
        perform(db, operation)


def load_on_a_full_disk(send, path, limit):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    try:
        load(path, 1)
    except ffddb.StorageError as error:
        send(str(error))


def copy_read_only(send, path, folder, sidecars):
    """Reading the files in the process that has them open would drop its locks."""
    for suffix in ("", *sidecars):
        shutil.copy(f"{path}{suffix}", folder / f"net.db{suffix}").chmod(0o444)


def query_without_rights(send, path, own):
    """Root may write anywhere, so become nobody, once all that is needed has been imported."""
    with ffddb.open(own) as db:
        db.distances(0), db.check(), db.undo(dry_run=True)
    if os.geteuid() == 0:
        os.setgid(_NOBODY)
        os.setuid(_NOBODY)
    assert not os.access(Path(path).parent, os.W_OK)
    with ffddb.open(path) as db:
        send((db.betweenness(), db.distances(0), db.check()["step"], db.undo(dry_run=True).number))
        try:
            db.set_edge(0, 1)
        except ffddb.StorageError as error:
            send(str(error))


def sql(path, statement, *parameters):
    connection = sqlite3.connect(path, isolation_level=None)
    try:
        return connection.execute(statement, parameters).fetchall()
    finally:
        connection.close()


def step_and_close(send, path, label, timeout=60):
    """Send the step's number, or why it was refused."""
    try:
        with ffddb.open(path, timeout=timeout) as db:
            send(db.set_edge(0, label).number)
    except ffddb.StorageError as error:
        send(str(error))


def step_and_die(send, path, label):
    """The step is then only in the log."""
    db = ffddb.open(path)
    send(db.set_edge(0, label).number)
    os.kill(os.getpid(), signal.SIGKILL)


def run_sql(send, path, statement):
    send(sql(path, statement))
