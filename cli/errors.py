"""Turn any exception into a one-line message and an exit status."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from ffddb import Error, InputError

from .output.terminal import ClosedPipeError, flush_after_error, print_error, print_note

INTERRUPTED = 130


class UsageError(typer.BadParameter):
    """The command line itself is wrong. The exit status is 2."""

    def format_message(self) -> str:
        return self.message


@contextmanager
def as_usage_error() -> Iterator[None]:
    """Report an `InputError` as wrong usage, in a block where the library checks an option."""
    try:
        yield
    except InputError as error:
        raise UsageError(str(error)) from None


def exit_status(action: Callable[[], int | None]) -> int:
    """Run the action, print its warnings and any error, and return the exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print_note(f"warning: {message}")
            status = action() or 0
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        if os.environ.get("FFDDB_DEBUG") and not isinstance(error, SystemExit):
            raise
        flush_after_error()
        status = _report(error)
    if status == INTERRUPTED:
        print_error("interrupted; the database is at its last completed step")
    return status


def _report(error: BaseException) -> int:
    match error:
        case ClosedPipeError():  # A reader such as `head` stopped early, which is no error.
            return 0
        case KeyboardInterrupt():
            return INTERRUPTED
        case SystemExit():  # Typer exits after completion, and when help meets a closed pipe.
            return 0 if isinstance(error.__context__, BrokenPipeError) else int(error.code or 0)
        case typer.TyperException():
            _report_usage(error)
            return error.exit_code
        case Error():
            print_error(str(error))
        case MemoryError():
            print_error("there is not enough memory; try a smaller --memory, or load with --sample")
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            print_error(f"{place}{error.strerror or error}")
        case _:
            print_error(
                f"unexpected {type(error).__name__}: {error}; "
                "please report this, with the traceback that FFDDB_DEBUG=1 prints"
            )
    return 1


def _report_usage(error: typer.TyperException) -> None:
    message = error.format_message()
    if message.startswith("Usage:"):  # A group with no arguments shows its help.
        typer.echo(message, err=True)
        return
    message = " ".join(message.split()).removesuffix(".")
    context = getattr(error, "ctx", None)
    hint = f" (see '{context.command_path} --help')" if context else ""
    print_error(message[:1].lower() + message[1:] + hint)
