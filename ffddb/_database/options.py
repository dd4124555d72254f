"""Check the options that say how an engine is run."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ffddb._arguments import parse_size, whole_number
from ffddb._callbacks import Notify, Progress, ignore
from ffddb._database.trust import remember, require_trusted
from ffddb._errors import InputError
from ffddb._store.protocol import Settings

if TYPE_CHECKING:
    from ffddb._engines.choice import Plan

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


def _address(scheduler: object) -> str | None:
    if scheduler is False or isinstance(scheduler, str):
        return scheduler or None
    address = getattr(getattr(scheduler, "scheduler", None), "address", None)
    if not isinstance(address, str):
        raise InputError(f"scheduler is an address or a running Dask Client, not {scheduler!r}")
    return address
