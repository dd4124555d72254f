"""The default memory budget and number of threads, in containers made of plain files."""

import os
from types import SimpleNamespace

import psutil
import pytest

from ffddb._engines import machine

GIB = 2**30
V2, V1 = "0::/pod/job", "5:cpu,cpuacct:/pod/job\n4:memory:/pod/job\n3:cpuset:/other"


@pytest.fixture
def resources_in(tmp_path, monkeypatch):
    """The machine outside the container has 64 GiB available, and 16 cores."""
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=64 * GIB))
    monkeypatch.delattr(psutil, "RLIMIT_AS", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(machine, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "own")

    def resources(membership, folder, files):
        (tmp_path / "own").write_text(membership + "\n")
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (tmp_path / folder / name).write_text(f"{content}\n")
        return machine.Resources.of()

    return resources


def memory_statistics(prefix):
    """Of 4 GiB in use, 3 are page cache that can be freed. `file` also counts shared memory."""
    sizes = {"anon": 0.5, "shmem": 0.5, "file": 3.5, "inactive_file": 0.25, "active_file": 2.75}
    return "\n".join(f"{prefix}{key} {int(size * GIB)}" for key, size in sizes.items())


@pytest.mark.parametrize(
    ("highest", "throttled", "room"),
    [(4 * GIB, "max", 3), ("max", 4 * GIB, 3), (8 * GIB, 5 * GIB, 4), ("max", "max", 64)],
)
@pytest.mark.parametrize("folder", ["pod/job", "pod", "."])
def test_v2_memory_with_a_warm_cache(resources_in, folder, highest, throttled, room):
    files = {"memory.max": highest, "memory.high": throttled, "memory.current": 4 * GIB}
    files["memory.stat"] = memory_statistics("")
    assert resources_in(V2, folder, files).memory == room * GIB // 2


@pytest.mark.parametrize(("limit", "room"), [(4 * GIB, 3), (2**63 - 4096, 64)])
def test_v1_memory_with_a_warm_cache(resources_in, limit, room):
    files = {"memory.limit_in_bytes": limit, "memory.usage_in_bytes": 4 * GIB}
    files["memory.stat"] = "active_file 1\n" + memory_statistics("total_")
    assert resources_in(V1, "memory/pod", files).memory == room * GIB // 2


@pytest.mark.parametrize(("quota", "threads"), [(50_000, 1), (250_000, 3), (10**7, 16), (-1, 16)])
@pytest.mark.parametrize("folder", ["cpu/pod/job", "cpu"])
def test_v1_cpu_quota(resources_in, folder, quota, threads):
    files = {"cpu.cfs_quota_us": quota, "cpu.cfs_period_us": 100_000}
    assert resources_in(V1, folder, files).threads == threads


@pytest.mark.parametrize(("quota", "threads"), [(250_000, 3), ("max", 16)])
def test_v2_cpu_quota(resources_in, quota, threads):
    assert resources_in(V2, "pod", {"cpu.max": f"{quota} 100000"}).threads == threads
