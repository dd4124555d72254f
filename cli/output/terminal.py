"""Write results to standard output and notes to standard error, escaping control characters."""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from ffddb import InputError
from ffddb._wording import WARNING

from .progress import progress_bar

# The library's messages spell an option twice, as in "--replace (replace=True)". The command line
# shows only the flag.
_PYTHON_SPELLING = re.compile(r"(--[a-z-]+(?: [^\s()]+)?) \([a-z_]+=[^()\s]+\)")
_JOINERS = "\u200c\u200d"
_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "cyan": "36"}


class ClosedPipeError(Exception):
    """The program that was reading the output has closed the pipe."""


class Writer(io.TextIOBase):
    """A stream for results. It escapes text for terminals, and turns `OSError` into our errors."""

    def __init__(self, stream: IO[str], name: str) -> None:
        self._stream, self.name = stream, name
        self.on_terminal = stream.isatty()
        # The first write hides the progress bar even in a pipe, which may lead to a pager.
        self._hides_progress = True
        self._colour = _wants_colour(stream)

    def write(self, text: str) -> int:
        """Write data such as CSV. Control characters are escaped only on a terminal."""
        if self.on_terminal:
            text = "\n".join(map(printable, text.split("\n")))
        self.write_raw(text)
        return len(text)

    def write_raw(self, text: str) -> None:
        """Write text that is already safe to show."""
        if self._hides_progress:
            progress_bar.finish()
            self._hides_progress = self.on_terminal
        try:
            self._stream.write(text)
        except OSError as error:
            raise self._translate_error(error) from None

    def print_line(self, line: str = "", style: str | None = None) -> None:
        self.write_raw(self.styled(self.escape(line), style) + "\n")
        self.flush()

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            raise self._translate_error(error) from None

    def __del__(self) -> None:
        """Leave the stream open, unlike the base class, since the caller owns it."""

    def escape(self, text: str) -> str:
        """Escape control characters, and any that the stream's encoding lacks."""
        text = printable(text)
        if text.isascii():
            return text
        encoding = getattr(self._stream, "encoding", None) or "utf-8"
        return text.encode(encoding, "backslashreplace").decode(encoding)

    def styled(self, text: str, style: str | None) -> str:
        return _styled(text, style) if self._colour else text

    def _translate_error(self, error: OSError) -> Exception:
        _discard(self._stream)
        if isinstance(error, BrokenPipeError):
            return ClosedPipeError()
        return write_error(self.name, error)


def standard_output() -> Writer:
    if sys.stdout is None:
        raise InputError("standard output is closed")
    return Writer(sys.stdout, "standard output")


def configure_stdout() -> None:
    """Buffer standard output, and escape characters that it cannot encode instead of failing."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", write_through=False)


def flush_after_error() -> None:
    """Flush any buffered results, or drop them if standard output cannot be written."""
    with suppress(ClosedPipeError, InputError):
        standard_output().flush()


def use_utf8_for_data() -> None:
    """Switch a pipe or a file to UTF-8, so that CSV keeps every label in any locale."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


def write_error(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot be written: {error.strerror or error}")


def print_note(message: str) -> None:
    prefix = WARNING if message.startswith(WARNING) else ""
    _print_to_stderr(prefix, message.removeprefix(prefix), "yellow")


def print_error(message: str) -> None:
    _print_to_stderr("error: ", message, "red")


def printable(text: str) -> str:
    """Escape what a terminal would act on or hide, such as ESC, line ends and direction marks."""
    if text.isprintable():
        return text
    return "".join(each if _is_harmless(each) else ascii(each)[1:-1] for each in text)


def width(text: str) -> int:
    """Return the number of terminal cells that printable text takes."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


@contextmanager
def unlimited_digits() -> Iterator[None]:
    """Lift Python's limit on the digits of an integer, to print a huge path count in full."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _print_to_stderr(prefix: str, message: str, colour: str) -> None:
    """Print one line. If standard error cannot be written, the command still goes on."""
    if sys.stderr is None:
        return
    if prefix and _wants_colour(sys.stderr):
        prefix = _styled(prefix, colour)
    line = printable(_PYTHON_SPELLING.sub(r"\1", message))
    try:
        with progress_bar.paused():
            print(prefix + line, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: IO[Any]) -> None:
    """Redirect a broken stream to the null device, or Python would fail again when closing it."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as null_device:  # noqa: PTH123
        os.dup2(null_device.fileno(), stream.fileno())


def _wants_colour(stream: IO[str]) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _styled(text: str, style: str | None) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if style and text else text


def _is_harmless(character: str) -> bool:
    spacing = character in _JOINERS or unicodedata.category(character) == "Zs"
    return spacing or character.isprintable()


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
