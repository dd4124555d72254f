"""Read and write the settings, which are stored as one JSON value to a row."""

import json
import re
from typing import get_type_hints

from sqlalchemy import select

from ffddb._model.labels import label_from_json
from ffddb._model.roles import Roles
from ffddb._store import bulk, schema
from ffddb._store.connection import Connection
from ffddb._store.protocol import Settings

GENERATION = select(schema.settings.c.value).where(schema.settings.c.name == "generation")

_TYPES = get_type_hints(Settings).values()
_CUTOFF = re.compile(r"[1-9][0-9]*(/[1-9][0-9]*)?")


def read_settings(connection: Connection) -> Settings:
    rows = connection.execute(select(schema.settings))
    values = {name: json.loads(value) for name, value in rows}
    settings = Settings._make(values[name] for name in Settings._fields)
    counts = settings.sample, settings.threads
    if not all(map(isinstance, settings, _TYPES)) or any(n is not None and n < 1 for n in counts):
        raise ValueError("a value has the wrong type")
    if settings.cutoff is not None and not _CUTOFF.fullmatch(settings.cutoff):
        raise ValueError("the cutoff is not a length")
    sizes = settings.role_sizes.items()
    if not all(role in Roles._fields and type(size) is int and size > 0 for role, size in sizes):
        raise ValueError("the size of a role is invalid")
    if settings.sources and list in map(type, settings.sources):
        return settings._replace(sources=list(map(label_from_json, settings.sources)))
    return settings


def write_settings(connection: Connection, settings: Settings) -> None:
    values = list(map(json.dumps, settings))
    bulk.replace(connection, schema.settings, name=list(Settings._fields), value=values)
