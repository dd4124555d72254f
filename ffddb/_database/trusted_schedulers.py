"""Which stored scheduler addresses may be used.

A Dask client runs what its scheduler sends, so a database from someone else must not be able to
choose one. A stored address is used only if it is on this machine, or this user once named it.
"""

import os
import re
from contextlib import suppress
from pathlib import Path

from ffddb._errors import ResourceError

_LOCAL = re.compile(r"((tcp|tls)://)?(localhost|127\.0\.0\.1|\[::1\]):\d+|inproc://\S+", re.ASCII)


def remember(address: str) -> None:
    """Add an address to the user's list. If that fails, they have to name it each time."""
    if address.isprintable() and not _is_trusted(address):
        with suppress(OSError, RuntimeError):
            _list_file().parent.mkdir(parents=True, exist_ok=True)
            with _list_file().open("a", encoding="utf-8") as file:
                file.write(address + "\n")


def require_trusted(address: str) -> None:
    if not _is_trusted(address):
        raise ResourceError(
            f"the database names the Dask scheduler {address!r:.200}, which you have not used; "
            "give it with --scheduler if you trust it, or use --no-scheduler"
        )


def _is_trusted(address: str) -> bool:
    if _LOCAL.fullmatch(address):
        return True
    try:
        return address in _list_file().read_text(encoding="utf-8").splitlines()
    except (OSError, RuntimeError, UnicodeError):
        return False


def _list_file() -> Path:
    settings = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(settings, "ffddb", "schedulers")
