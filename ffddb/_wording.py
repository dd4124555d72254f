"""Helpers for the wording of messages."""

from collections.abc import Iterable

_LONGEST = 60
_MOST = 12


def show(value: object) -> str:
    """Quote a user's text so that it stays short, on one line and harmless to a terminal."""
    if isinstance(value, str) and len(value) > _LONGEST:
        value = value[: _LONGEST - 3] + "..."
    return repr(value)


def show_all(values: Iterable[object]) -> str:
    listed = list(values)
    return ", ".join(map(show, listed[:_MOST])) + ", ..." * (len(listed) > _MOST)


def one_line(text: object) -> str:
    """Make a file's name or another library's complaint fit for a message."""
    line = " ".join(str(text).split())
    return line if line.isprintable() else repr(line)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_size(size: float) -> str:
    """Return, say, "1.5 GB". The units are decimal."""
    units = ["bytes", "kB", "MB", "GB", "TB", "PB"]
    while size >= 999.5 and len(units) > 1:
        size /= 1000
        del units[0]
    return f"{size:.3g} {units[0]}"
