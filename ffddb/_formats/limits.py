"""Limits on input. They are far above real files, and stop a damaged one from using all memory."""

from ffddb._errors import InputError

MAX_BYTES = 2**31
MAX_LINE = 2**24
MAX_COLUMNS = 100_000
MAX_NESTING = 100

FREE_EXPANSION = 2**28
"""A file may decompress to this size or to `MAX_RATIO` times its own, whichever is more."""
MAX_RATIO = 100

MAX_UNLISTED_VERTICES = 5_000_000
"""How many more vertices a file may declare than it has characters."""


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    limit = min(MAX_BYTES, max(FREE_EXPANSION, MAX_RATIO * packed))
    if unpacked > limit:
        raise InputError(f"{name}: it decompresses to more than the limit of {limit >> 20:,} MiB")


def check_vertex_count(count: int, file_size: int) -> None:
    if count > (limit := MAX_UNLISTED_VERTICES + file_size):
        raise InputError(
            f"{count:,} vertices is over the limit of {limit:,} for a file of this size"
        )


def check_line_lengths(name: str, text: str) -> None:
    start = 0
    while len(text) - start > MAX_LINE:
        end = text.rfind("\n", start, start + MAX_LINE + 1)
        if end < 0:
            raise line_too_long(name, text.count("\n", 0, start) + 1)
        start = end + 1


def line_too_long(name: str, line: int) -> InputError:
    return InputError(f"{name} line {line}: longer than the limit of {MAX_LINE:,} characters")


def too_deep(place: str) -> InputError:
    return InputError(f"{place}: nested deeper than the limit of {MAX_NESTING} levels")
