"""Load the bytes of a file or of standard input, and decompress them."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path, PurePath
from typing import IO

from ffddb._errors import Error, InputError
from ffddb._formats import limits
from ffddb._wording import one_line, show_all

FilePath = str | os.PathLike[str]

_CHUNK = 2**22
_COMPRESSIONS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "lzma",
    **{b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)},
}


@dataclass
class File:
    name: str
    """The name to show in messages."""
    suffix: str
    content: bytes

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(b"PK\x03\x04")


def name_of(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == "-" else one_line(os.fsdecode(path))


def is_compressed(content: bytes) -> bool:
    return content.startswith(tuple(_COMPRESSIONS))


@contextmanager
def opened(path: FilePath) -> Iterator[IO[bytes]]:
    """Open a path, or "-" for standard input, and raise InputError if it cannot be read."""
    try:
        if os.fspath(path) != "-":
            if "\0" in os.fsdecode(path):
                raise InputError(f"{name_of(path)}: a path cannot contain a NUL character")
            with Path(path).open("rb") as stream:
                yield stream
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        elif hasattr(sys.stdin, "buffer"):
            yield sys.stdin.buffer
        else:
            yield io.BytesIO(sys.stdin.read().encode())
    except FileNotFoundError:
        raise InputError(f"{name_of(path)}: no such file") from None
    except OSError as error:
        raise InputError(f"{name_of(path)}: cannot be read: {error.strerror or error}") from None


@contextmanager
def parsing(name: str, kind: str) -> Iterator[None]:
    """Turn any error that another library raises while it parses a file into an InputError."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        cause = one_line(error.__cause__ or error)[:200]
        raise InputError(f"{name}: not a readable {kind} file: {cause}") from None


def load(path: FilePath) -> File:
    """Read a whole file, and unpack it if it is compressed."""
    name = name_of(path)
    with opened(path) as stream:
        content = _read_all(stream, name)
    inner = PurePath(os.fsdecode(path).lower())
    if inner.suffix in (".gz", ".bz2", ".xz", ".zip"):
        inner = PurePath(inner.stem)
    return unpack(File(name, inner.suffix, content))


def unpack(file: File) -> File:
    for magic, module in _COMPRESSIONS.items():
        if file.content.startswith(magic):
            packed = io.BytesIO(file.content)
            with parsing(file.name, module), import_module(module).open(packed) as stream:
                file = File(file.name, file.suffix, _read_all(stream, file.name, len(file.content)))
            break
    return _unzip(file) if file.is_workbook else file


def _unzip(file: File) -> File:
    """Return the only file in a zip archive. Workbooks and NumPy's .npz are not unpacked."""
    import zipfile

    with parsing(file.name, "zip or xlsx"), zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_expansion(file.name, len(file.content), size)
        names = [n for n in archive.namelist() if n[-1] != "/" and not n.startswith("__MACOSX")]
        if "[Content_Types].xml" in names or (names and all(n.endswith(".npy") for n in names)):
            return file
        if "mimetype" in names:
            cause = "OpenDocument (.ods) is not read; save it as xlsx or CSV"
            raise InputError(f"{file.name}: {cause}")
        if len(names) != 1:
            raise InputError(
                f"{file.name}: an archive must hold one file, not {len(names)} "
                f"({show_all(names)}); unpack the one with the graph"
            )
        with archive.open(names[0]) as stream:
            content = _read_all(stream, file.name, len(file.content))
        return File(file.name, PurePath(names[0]).suffix.lower(), content)


def _read_all(stream: IO[bytes], name: str, packed: int | None = None) -> bytes:
    """Read a stream up to the size limits. `packed` is its compressed size, if it has one."""
    if packed is None and stream.seekable():
        start = stream.tell()
        _check_size(name, stream.seek(0, os.SEEK_END) - start)
        stream.seek(start)
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        if packed is not None:
            limits.check_expansion(name, packed, content.tell())
        _check_size(name, content.tell())
    return content.getvalue()


def _check_size(name: str, size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"{name}: larger than the limit of {limits.MAX_BYTES >> 20:,} MiB")
