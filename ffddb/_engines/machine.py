"""The memory and cores available to this process, within any container's limits."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")

# For cgroups v2 and v1: the folder, the files of limit and usage, and the prefix in `memory.stat`.
# Above `memory.high` a process is not killed, but it is slowed down until it is of little use.
_MEMORY_FILES = (
    ("", "memory.max", "memory.current", ""),
    ("", "memory.high", "memory.current", ""),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
# The usage includes the page cache, which the kernel frees on demand. These keys count that cache
# without shared memory and tmpfs, which cannot be freed.
_PAGE_CACHE_KEYS = ("active_file", "inactive_file")

# For cgroups v2 and v1: the folder, and the files that together hold the quota and the period.
_CPU_FILES = (("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]))


class Resources(NamedTuple):
    """The bytes and threads that an engine may use on the machine where it runs."""

    memory: int
    threads: int

    @classmethod
    def of(cls, memory: int | None = None, threads: int | None = None) -> "Resources":
        """Fill in the defaults: half of the available memory, and every core."""
        memory = available_memory() // 2 if memory is None else memory
        return cls(min(memory, 2**62), min(threads or available_cores(), 1024))


def available_memory() -> int:
    import psutil

    room = [int(psutil.virtual_memory().available)]
    for controller, limit_file, usage_file, prefix in _MEMORY_FILES:
        for folder in _cgroup_folders(controller):
            with suppress(OSError, ValueError):  # No such file, or the limit is "max".
                limit = int((folder / limit_file).read_text())
                usage = int((folder / usage_file).read_text())
                cache = sum(_statistic(folder, prefix + key) for key in _PAGE_CACHE_KEYS)
                room.append(limit - max(0, usage - cache))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (address_space := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
            room.append(address_space - process.memory_info().vms)
    return max(0, min(room))


def available_cores() -> int:
    cores = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for controller, names in _CPU_FILES:
        for folder in _cgroup_folders(controller):
            with suppress(OSError, ValueError):  # No such file, or the quota is "max".
                words = [word for name in names for word in (folder / name).read_text().split()]
                quota, period = map(int, words)
                if quota > 0:  # In v1, no quota is -1.
                    cores.append(math.ceil(quota / period))
    return min(count or 1 for count in cores)


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """Yield this process's group and those above it, since any of them may set the limit."""
    with suppress(OSError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                yield from (_CGROUP_ROOT / controller / part for part in (group, *group.parents))


def _statistic(folder: Path, key: str) -> int:
    with suppress(OSError):
        for line in (folder / "memory.stat").read_text().splitlines():
            if line.startswith(f"{key} "):
                return int(line.split()[1])
    return 0
