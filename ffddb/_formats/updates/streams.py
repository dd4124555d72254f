"""Read lines from a pipe, each as soon as it is complete."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from ffddb._errors import InputError
from ffddb._formats import files, limits
from ffddb._formats.text import decoding_error, marked_encoding

_CHUNK = 2**16
_LINE_END = re.compile(r"\r\n?|\n")


def arriving_lines(path: files.FilePath, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Yield each line with its number.

    The encoding cannot be guessed before the text has arrived, so it is UTF-8 unless there is a
    byte-order mark or `encoding` is given.
    """
    name = files.name_of(path)
    with files.opened(path) as stream:
        start = _read_start(stream)
        if files.is_compressed(start):
            raise InputError(
                f"{name}: a stream cannot be compressed; decompress it first, as with zcat"
            )
        encoding = marked_encoding(start, encoding)
        number = 1
        try:
            for line in _split(_decode(stream, start, encoding or "utf-8")):
                if len(line) > limits.MAX_LINE:
                    raise limits.line_too_long(name, number)
                yield number, line.lstrip("\ufeff").rstrip("\x1a")
                number += 1
        except UnicodeError:
            raise decoding_error(f"{name} line {number}", encoding) from None


def _read_some(stream: IO[bytes]) -> bytes:
    chunk: bytes = getattr(stream, "read1", stream.readline)(_CHUNK)
    return chunk


def _read_start(stream: IO[bytes]) -> bytes:
    """Read enough to see a byte-order mark. No operation is shorter than that."""
    start = b""
    while len(start) < 4 and (chunk := _read_some(stream)):
        start += chunk
    return start


def _decode(stream: IO[bytes], chunk: bytes, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    while chunk:
        # Decode line by line, so that the lines before an invalid byte are still yielded.
        for piece in chunk.splitlines(keepends=True):
            cut = 1 if piece.startswith(b"\0") else 0
            yield decoder.decode(piece[:cut])
            yield decoder.decode(piece[cut:])
        chunk = _read_some(stream)
    yield decoder.decode(b"", final=True)


def _split(pieces: Iterator[str]) -> Iterator[str]:
    pending = ""
    after_return = False
    for piece in filter(None, pieces):
        # A carriage return ends its line at once, so skip a line feed that arrives after it.
        *whole, rest = _LINE_END.split(piece.removeprefix("\n") if after_return else piece)
        after_return = piece.endswith("\r")
        for line in whole:
            yield pending + line
            pending = ""
        pending += rest
        if len(pending) > limits.MAX_LINE:
            break
    if pending:
        yield pending
