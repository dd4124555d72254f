"""Open a file or a pipe whose operations each become a step."""

import stat
from collections.abc import Iterator
from pathlib import Path

from ffddb._callbacks import Notify, Progress, ignore
from ffddb._errors import InputError
from ffddb._formats.updates.operations import read_operations
from ffddb._model.operations import Operation

_TASK = "Applying the stream"


def open_stream(
    path: str, encoding: str | None, progress: Progress, notify: Notify
) -> Iterator[tuple[str, Operation]]:
    """Return each operation after its place. A file that cannot be read is refused at once."""
    is_pipe = _is_pipe(path)
    operations = read_operations(path, encoding=encoding, stream=is_pipe, notify=notify)
    return operations if is_pipe or progress is ignore else _with_progress(operations, progress)


def _is_pipe(path: str) -> bool:
    """Tell whether the lines may still be arriving, so that reading ahead could block."""
    if path == "-":
        return True
    try:
        mode = Path(path).stat().st_mode
    except (OSError, ValueError):  # Reading it as a file will say what is wrong.
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _with_progress(
    operations: Iterator[tuple[str, Operation]], progress: Progress
) -> Iterator[tuple[str, Operation]]:
    """Read ahead to learn the total. The lines before a bad one are still yielded."""
    listed: list[tuple[str, Operation]] = []
    refusal = None
    try:
        listed.extend(operations)
    except InputError as error:
        refusal = error
    for done, operation in enumerate(listed):
        progress(_TASK, done, len(listed))
        yield operation
    progress(_TASK, len(listed), len(listed))
    if refusal:
        raise refusal
