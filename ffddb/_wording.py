"""Helpers for the wording of messages."""

from collections.abc import Iterable, Mapping
from typing import Any

WARNING = "warning: "
"""The start of a note that reports a guess which could change the scores."""

_MAX_CHARACTERS = 60
_MAX_VALUES = 12


def show(value: object) -> str:
    """Quote a user's text so that it stays short, on one line and harmless to a terminal."""
    if isinstance(value, str) and len(value) > _MAX_CHARACTERS:
        value = value[: _MAX_CHARACTERS - 3] + "..."
    return repr(value)


def show_all(values: Iterable[object]) -> str:
    """Quote the first few values, separated by commas."""
    listed = list(values)
    return ", ".join(map(show, listed[:_MAX_VALUES])) + ", ..." * (len(listed) > _MAX_VALUES)


def one_line(text: object) -> str:
    """Put a file's name, or another library's error message, on one printable line."""
    line = " ".join(str(text).split())
    return line if line.isprintable() else repr(line)


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return a count with its noun, such as "1 edge" or "1,200 edges"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_size(size: float) -> str:
    """Format a number of bytes in decimal units, such as "1.5 GB"."""
    units = ["bytes", "kB", "MB", "GB", "TB", "PB"]
    while size >= 999.5 and len(units) > 1:
        size /= 1000
        del units[0]
    return f"{size:.3g} {units[0]}"


def describe_rules(info: Mapping[str, Any]) -> list[str]:
    """Return a sentence for the cutoff and for each role that `Database.info` reports."""
    sentences = []
    if info["cutoff"] is not None:
        sentences.append(f"Only the pairs at a distance of at most {info['cutoff']:,} count.")
    if info["targets"]:
        sentences.append(f"Only the paths to {counted(info['targets'], 'chosen target')} count.")
    weights = [
        counted(size, f"{end} weight")
        for end in ("source", "target")
        if (size := info[f"{end}_weights"])
    ]
    if weights:
        sentences.append(f"The pairs are weighted, by {' and '.join(weights)}.")
    if info["terminals"]:
        terminals = counted(info["terminals"], "terminal")
        sentences.append(f"The graph has {terminals}, which no path may cross.")
    return sentences


def describe_pairs(cut: float, joined: float, estimate: bool, has_cutoff: bool) -> list[str]:
    """Return a sentence for the pairs that a step cut, and one for those that it joined."""
    events = "lost the last path between them", "gained a first path between them"
    if has_cutoff:
        events = "went beyond the cutoff", "came within the cutoff"
    return [
        f"{'About ' * estimate}{counted(count, 'pair')} of vertices {event}."
        for count, event in zip((cut, joined), events, strict=True)
        if count
    ]


def describe_sample(info: Mapping[str, Any]) -> str:
    if info["source_weights"]:
        population = f"{info['source_weights']:,} weighted sources"
    else:
        population = f"{info['vertices']:,} vertices"
    return f"a sample of {info['sample']:,} of the {population}"
