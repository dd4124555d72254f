"""The two streams: results on standard output, notes on standard error, and text kept as text."""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from ffddb import InputError

from .progress import display

# The library names an option for both of its audiences, as "--replace (replace=True)".
_PYTHON_SPELLING = re.compile(r"(--[a-z-]+(?: [^\s()]+)?) \([a-z_]+=[^()\s]+\)")
_JOINERS = "\u200c\u200d"
_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "cyan": "36"}


class ClosedPipeError(Exception):
    """Whoever read standard output has stopped."""


class Sink(io.TextIOBase):
    """A stream for results, whose failures are ffddb's errors and which never drives a terminal."""

    def __init__(self, stream: IO[str], name: str) -> None:
        self._stream, self.name = stream, name
        self.on_terminal = stream.isatty()
        self._makes_way = True  # A pager may be about to draw on the terminal too.
        self._colour = _wants_colour(stream)

    def write(self, text: str) -> int:
        """Write data, such as CSV, which only a terminal gets with its controls escaped."""
        if self.on_terminal:
            text = "\n".join(map(printable, text.split("\n")))
        self.send(text)
        return len(text)

    def send(self, text: str) -> None:
        """Write text that is already safe to show."""
        if self._makes_way:
            display.finish()
            self._makes_way = self.on_terminal
        try:
            self._stream.write(text)
        except OSError as error:
            raise self._failure(error) from None

    def say(self, line: str = "", style: str | None = None) -> None:
        self.send(self.styled(self.shown(line), style) + "\n")
        self.flush()

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            raise self._failure(error) from None

    def __del__(self) -> None:
        """The stream is not this object's to flush or close."""

    def shown(self, text: str) -> str:
        """Return text as a person will see it here."""
        text = printable(text)
        if text.isascii():
            return text
        encoding = getattr(self._stream, "encoding", None) or "utf-8"
        return text.encode(encoding, "backslashreplace").decode(encoding)

    def styled(self, text: str, style: str | None) -> str:
        return _styled(text, style) if self._colour else text

    def _failure(self, error: OSError) -> Exception:
        _discard(self._stream)
        if isinstance(error, BrokenPipeError):
            return ClosedPipeError()
        return unwritable(self.name, error)


def standard_output() -> Sink:
    if sys.stdout is None:
        raise InputError("standard output is closed")
    return Sink(sys.stdout, "standard output")


def prepare_streams() -> None:
    """Let no character fail. Results leave in blocks, and are flushed when they are whole."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", write_through=False)


def settle_streams() -> None:
    """After a failure, send what is left of the results, or drop it if that was the failure."""
    with suppress(ClosedPipeError, InputError):
        standard_output().flush()


def send_data_as_utf8() -> None:
    """CSV in a pipe must carry every label unharmed, whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


def unwritable(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot be written: {error.strerror or error}")


def note(message: str) -> None:
    _tell("", message)


def complain(message: str) -> None:
    _tell("error: ", message)


def printable(text: str) -> str:
    """Spell out what a terminal would obey or hide: escapes, line ends, changes of direction."""
    if text.isprintable():
        return text
    return "".join(each if _is_harmless(each) else ascii(each)[1:-1] for each in text)


def width(text: str) -> int:
    """Return the number of terminal cells that printable text takes."""
    return len(text) if text.isascii() else sum(map(_cells, text))


@contextmanager
def any_digits() -> Iterator[None]:
    """Let path counts be printed whole. Python's limit stays in force while input is read."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _tell(prefix: str, message: str) -> None:
    """Nobody listening to notes is no reason to stop working."""
    if sys.stderr is None:
        return
    if prefix and _wants_colour(sys.stderr):
        prefix = _styled(prefix, "red")
    line = printable(_PYTHON_SPELLING.sub(r"\1", message))
    try:
        with display.paused():
            print(prefix + line, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: IO[Any]) -> None:
    """Send a broken stream nowhere, or Python would fail again when closing it."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def _wants_colour(stream: IO[str]) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _styled(text: str, style: str | None) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if style and text else text


def _is_harmless(character: str) -> bool:
    spacing = character in _JOINERS or unicodedata.category(character) == "Zs"
    return spacing or character.isprintable()


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
