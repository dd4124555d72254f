"""A whole graph as plain columns: what readers produce and writers consume."""

import reprlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._weights import Weights

Label = str | int


@dataclass
class EdgeList:
    """A clean graph: distinct labels, no self-loop, no repeated edge, positive finite weights.

    `tails` and `heads` index `labels`. An undirected edge is listed once, either way round.
    The weights are as typed: strengths are not yet turned into lengths.
    """

    labels: list[Label]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    weights: Weights
    directed: bool
    strength: bool = False
    """Whether the weights are strengths."""


def parse_label(value: object) -> Label:
    """Return a vertex's label as a plain string or integer that SQLite can store."""
    if isinstance(value, str):
        text = value if type(value) is str else str.__str__(value)
        if "\0" in text:
            raise InputError(f"the label {reprlib.repr(text)} contains a NUL character")
        if not text.isascii():
            try:
                text.encode()
            except UnicodeEncodeError:
                raise InputError(f"the label {reprlib.repr(text)} is not valid Unicode") from None
        return text
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        if -(2**63) <= int(value) < 2**63:
            return int(value)
        raise InputError("an integer label must fit in 64 bits; give a larger one as a string")
    shown = " ".join(reprlib.repr(value).split())
    raise InputError(f"a label is a string or an integer, not the {type(value).__name__} {shown}")
