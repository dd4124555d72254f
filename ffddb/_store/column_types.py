"""The column types that SQLAlchemy lacks."""

import json
from collections.abc import Callable
from typing import Any

from sqlalchemy.types import UserDefinedType

from ffddb._model.labels import label_from_json, label_to_json


class Unconverted(UserDefinedType[Any]):
    """A BLOB column whose values go in and come out as they are.

    SQLite converts nothing in such a column, so the labels 7 and '7' stay distinct. SQLAlchemy's
    own BLOB type would turn every value into bytes.
    """

    cache_ok = True

    def get_col_spec(self, **_: object) -> str:
        return "BLOB"


class LabelType(Unconverted):
    """A column of labels. A tuple is stored as bytes, which equal no text and no integer."""

    cache_ok = True

    def bind_processor(self, dialect: object) -> Callable[[Any], Any]:
        return encode_label

    def result_processor(self, dialect: object, coltype: object) -> Callable[[Any], Any]:
        return decode_label


def encode_label(label: object) -> object:
    return label_to_json(label).encode() if isinstance(label, tuple) else label


def decode_label(stored: object) -> object:
    """Raises `ValueError` or a similar error for bytes that `encode_label` does not write."""
    if not isinstance(stored, bytes):
        return stored
    label = label_from_json(json.loads(stored.decode()))
    if encode_label(label) != stored:
        raise ValueError("a label is malformed")
    return label
