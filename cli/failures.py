"""Turn whatever goes wrong into one line and an exit status."""

import os
import warnings
from collections.abc import Callable

import typer

from ffddb import Error

from .terminal import ClosedPipeError, complain, note, settle_streams

INTERRUPTED = 130


class UsageError(typer.BadParameter):
    """The command line itself is wrong, which is exit status 2."""

    def format_message(self) -> str:
        return self.message


def guarded(action: Callable[[], int | None]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            status = action() or 0
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        if os.environ.get("FFDDB_DEBUG") and not isinstance(error, SystemExit):
            raise
        settle_streams()
        status = _explain(error)
    if status == INTERRUPTED:
        complain("interrupted; the database is at its last whole step")
    return status


def _explain(error: BaseException) -> int:
    match error:
        case ClosedPipeError():  # The reader has all that it wants.
            return 0
        case KeyboardInterrupt():
            return INTERRUPTED
        case SystemExit():  # Typer's own way out, of completion and of help in a closed pipe.
            return 0 if isinstance(error.__context__, BrokenPipeError) else int(error.code or 0)
        case typer.TyperException():
            _explain_usage(error)
            return error.exit_code
        case Error():
            complain(str(error))
        case MemoryError():
            complain("there is not enough memory; a smaller --memory, or --sample, needs less")
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            complain(f"{place}{error.strerror or error}")
        case _:
            complain(
                f"unexpected {type(error).__name__}: {error}; "
                "please report this, with the output under FFDDB_DEBUG=1"
            )
    return 1


def _explain_usage(error: typer.TyperException) -> None:
    message = error.format_message()
    if message.startswith("Usage:"):  # A group with no arguments shows its help.
        typer.echo(message, err=True)
        return
    message = " ".join(message.split()).removesuffix(".").replace("Value error, ", "")
    context = getattr(error, "ctx", None)
    way = f" (see '{context.command_path} --help')" if context else ""
    complain(message[:1].lower() + message[1:] + way)
