"""Let a thread query a `Database` while another thread is in a transaction on it."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from ffddb._database.session import Session

_POLL_SECONDS = 0.01


class _Borrowed(threading.local):
    session: Session | None = None


class Sessions:
    """The main session, and the read-only ones that queries use while it is taken.

    For a file, each of those has a connection of its own, like another process. A database in
    memory has only one copy of its graph. A `transaction` block does not change that until it ends,
    so for that long the main session shares its state with one read-only session.
    """

    def __init__(self, main: Session) -> None:
        self._main = main
        self._borrowed = _Borrowed()
        self._idle: list[Session] = []
        self._shared: Session | None = None
        self._closed = False

    @property
    def current(self) -> Session:
        """The session that this thread is reading from, or else the main one."""
        return self._borrowed.session or self._main

    @property
    def has_borrowed(self) -> bool:
        return self._borrowed.session is not None

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Make `current` a session that no other thread is using."""
        if self.has_borrowed:
            yield
            return
        seconds = 0.0
        while True:
            lock, is_held = self._main.store.lock, list[bool]()
            try:
                # Ctrl-C can come between a call and an assignment, but not inside `extend`.
                is_held.extend(map(lock.acquire, [True], [seconds]))
                if is_held[0]:
                    with self.using_state():
                        yield
                    return
            finally:
                if is_held and is_held[0]:
                    lock.release()
            with self._borrowing() as has_borrowed:
                if has_borrowed:
                    yield
                    return
            seconds = _POLL_SECONDS

    @contextmanager
    def read_transaction(self) -> Iterator[Session]:
        with self.reading(), self.current.read_transaction():
            yield self.current

    @contextmanager
    def sharing_state(self) -> Iterator[None]:
        """Run the block of a transaction. In it, touch the graph only inside `using_state`."""
        main = self._main
        if main.store.durable or (store := main.store.another_reader()) is None:
            yield
            return
        shared = Session(store, main.options, main.state())
        try:
            self._shared = shared
            yield
        finally:
            self._shared = None
            with shared.lock:  # Let a query finish before the step is applied.
                pass

    def using_state(self) -> AbstractContextManager[object]:
        return self._shared.lock if self._shared else nullcontext()

    def close(self, checkpoint: bool = True) -> None:
        self.current.close(checkpoint)  # A borrowed session is in a transaction, and refuses.
        self._closed = True
        self._close_idle()

    @contextmanager
    def _borrowing(self) -> Iterator[bool]:
        session = self._own_connection() if self._main.store.durable else self._shared
        if session is None:
            yield False
            return
        with session.lock:
            try:
                self._borrowed.session = session
                yield session.store.durable or session is self._shared
            finally:
                self._borrowed.session = None
                if session.store.durable:
                    self._give_back(session)

    def _own_connection(self) -> Session | None:
        try:
            session = self._idle.pop()
        except IndexError:
            store = None if self._closed else self._main.store.another_reader()
            return Session(store, self._main.options) if store else None
        session.options = self._main.options
        return session

    def _give_back(self, session: Session) -> None:
        session.release_state()  # A second engine is too large to keep.
        self._idle.append(session)
        if self._closed:
            self._close_idle()

    def _close_idle(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop().close()
