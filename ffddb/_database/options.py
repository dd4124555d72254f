"""Check the options that say how an engine is run."""

from __future__ import annotations

import math
import operator
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ffddb._callbacks import Notify, Progress, ignore
from ffddb._database.trust import remember, require_trusted
from ffddb._errors import InputError
from ffddb._store.protocol import Settings

if TYPE_CHECKING:
    from ffddb._engines.choice import Plan

_SIZE = re.compile(r"(\d{1,20}(?:\.\d*)?|\.\d+) ?(?:([kmgt])(i?))?b?", re.ASCII | re.IGNORECASE)
_MOST_THREADS = 4096


@dataclass(frozen=True)
class Host:
    """What this process brings: its callbacks, and resources that override the stored ones."""

    progress: Progress = ignore
    notify: Notify = ignore
    memory: int | None = None
    threads: int | None = None
    scheduler: object | None = None  # False is no scheduler, whatever is stored.

    def overridden(self, memory: int | str | None, threads: int | None, scheduler: object) -> Host:
        changes: dict[str, Any] = {}
        if memory is not None:
            changes["memory"] = parse_size(memory)
        if threads is not None:
            changes["threads"] = whole_number("threads", threads, 1, _MOST_THREADS)
        if scheduler is not None:
            changes["scheduler"] = scheduler if _address(scheduler) else False
        return replace(self, **changes)

    def stored(self, settings: Settings) -> Settings:
        """Return the settings with this host's resources in them."""
        return settings._replace(
            memory=settings.memory if self.memory is None else self.memory,
            threads=self.threads or settings.threads,
            scheduler=settings.scheduler if self.scheduler is None else _address(self.scheduler),
        )

    def plan(self, settings: Settings) -> Plan:
        from ffddb._engines.choice import Plan

        merged = self.stored(settings)
        if merged.scheduler is not None:
            (remember if self.scheduler else require_trusted)(merged.scheduler)
        scheduler = self.scheduler or merged.scheduler
        return Plan(merged.engine, merged.memory, merged.threads, scheduler)


def parse_size(size: int | str) -> int:
    """Return bytes. "300MB" is decimal and "300MiB" binary."""
    if not isinstance(size, str):
        whole = isinstance(size, float) and math.isfinite(size)
        return whole_number("memory", int(size) if whole else size, 0)
    match = _SIZE.fullmatch(size.strip())
    if not match:
        raise InputError(f"memory is a size such as 300MB or 2GiB, not {size!r}")
    number, prefix, binary = match.groups()
    power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
    return parse_size(round(float(number) * (1024 if binary else 1000) ** power))


def whole_number(name: str, value: Any, least: int, most: int = 2**63 - 1) -> int:
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None or number < least:
        raise InputError(f"{name} is a whole number from {least} up, not {value!r}")
    if number > most:
        raise InputError(f"{name} is at most {most}, not {value!r}")
    return number


def parse_timeout(seconds: object) -> float:
    if not isinstance(seconds, int | float) or not seconds >= 0:
        raise InputError(f"timeout is a number of seconds from 0 up, not {seconds!r}")
    return seconds


def engine_name(name: str) -> str:
    from ffddb._engines.choice import ENGINE_NAMES

    if name not in ENGINE_NAMES:
        raise InputError(f"the engine is one of {', '.join(ENGINE_NAMES)}, not {name!r}")
    return name


def _address(scheduler: object) -> str | None:
    if scheduler is False or isinstance(scheduler, str):
        return scheduler or None
    address = getattr(getattr(scheduler, "scheduler", None), "address", None)
    if not isinstance(address, str):
        raise InputError(f"scheduler is an address or a running Dask Client, not {scheduler!r}")
    return address
