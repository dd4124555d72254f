"""Combine the resources that a caller gives with those that the database stores."""

from ffddb._arguments import parse_size, whole_number
from ffddb._database.trusted_schedulers import remember, require_trusted
from ffddb._errors import InputError
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import Settings

_MOST_THREADS = 4096


def overridden(
    options: RunOptions, memory: int | str | None, threads: int | None, scheduler: object
) -> RunOptions:
    """Check a caller's arguments, and return the options with those that are not None."""
    if memory is not None:
        options = options._replace(memory=parse_size(memory))
    if threads is not None:
        options = options._replace(threads=whole_number("threads", threads, 1, _MOST_THREADS))
    if scheduler is not None:
        options = options._replace(scheduler=scheduler if _address(scheduler) else False)
    return options


def with_resources(options: RunOptions, settings: Settings) -> Settings:
    """Return the settings with this run's resources in place of the stored ones."""
    return settings._replace(
        memory=settings.memory if options.memory is None else options.memory,
        threads=options.threads or settings.threads,
        scheduler=settings.scheduler if options.scheduler is None else _address(options.scheduler),
    )


def engine_options(options: RunOptions, settings: Settings) -> RunOptions:
    """Fill in the stored resources for an engine. A stored scheduler has to be a trusted one."""
    merged = with_resources(options, settings)
    if merged.scheduler is not None:
        (remember if options.scheduler else require_trusted)(merged.scheduler)
    scheduler = options.scheduler or merged.scheduler
    return options._replace(memory=merged.memory, threads=merged.threads, scheduler=scheduler)


def _address(scheduler: object) -> str | None:
    if scheduler is False or isinstance(scheduler, str):
        return scheduler or None
    address = getattr(getattr(scheduler, "scheduler", None), "address", None)
    if not isinstance(address, str):
        raise InputError(f"scheduler is an address or a running Dask Client, not {scheduler!r}")
    return address
