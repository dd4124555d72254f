"""Read and write the vertices' roles. They are not settings, since every command reads those."""

from sqlalchemy import bindparam, select

from ffddb._model.roles import HEAVIEST, LIGHTEST, Roles
from ffddb._store import bulk, schema
from ffddb._store.connection import Connection

_role = schema.roles.c
_MEMBERS = select(_role.label, _role.weight).where(
    _role.role == bindparam("role"),
    _role.weight.between(LIGHTEST, HEAVIEST),
)


def read_roles(connection: Connection, sizes: dict[str, int]) -> Roles:
    """Raises `ValueError` unless each role has as many valid rows as the settings say."""
    roles = Roles(**{name: dict(bulk.rows(connection, _MEMBERS, role=name)) for name in sizes})
    if roles.sizes() != sizes:
        raise ValueError("some are missing or invalid")
    return roles


def write_roles(connection: Connection, roles: Roles) -> None:
    for name, role in roles.given().items():
        labels, weights = list(role), list(role.values())
        bulk.insert(connection, schema.roles, role=[name] * len(role), label=labels, weight=weights)
