"""Write a file atomically: it is either complete or left as it was."""

import gzip
import io
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ffddb._errors import InputError
from ffddb._formats.files import FilePath
from ffddb._wording import one_line


@contextmanager
def atomic_write(path: FilePath) -> Iterator[IO[str]]:
    """Yield a text stream that replaces the file if the block raises no error."""
    try:
        with _open_for_writing(path) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        name = one_line(os.fsdecode(path))
        raise InputError(f"{name}: cannot be written: {error.strerror or error}") from None


@contextmanager
def _open_for_writing(path: FilePath) -> Iterator[IO[str]]:
    """Open a path for UTF-8 text; "-" is standard output, and .gz compresses."""
    if os.fspath(path) == "-":
        yield sys.stdout
        return
    target = Path(os.path.realpath(path))
    if Path(path).exists() and not Path(path).is_file():
        # A pipe or a device must be written to, not replaced.
        with Path(path).open("w", encoding="utf-8", newline="") as stream:
            yield stream
        return
    temporary = target.with_name(f".ffddb-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as raw:
            if target.exists():
                shutil.copymode(target, temporary)
            packed = os.fspath(path).lower().endswith(".gz")
            sink = gzip.GzipFile("", "wb", 6, raw) if packed else raw
            text = io.TextIOWrapper(sink, encoding="utf-8", newline="")
            yield text
            text.detach()
            if packed:
                sink.close()
            raw.flush()
            os.fsync(raw.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
