"""How many CPUs this process may use. `os.cpu_count` gives the machine's, even in a container."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cpus(root: Path = Path("/")) -> int:
    """Those that it may run on, or its control groups' tightest quota, rounded up, if that is less."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = filter(None, map(_quota, _control_groups(root)))
    return min([allowed, *map(math.ceil, quotas)])


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of its own groups and of all above them. A container may see its own as the top one."""
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):  # Version 2 names none.
            top = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
            group = PurePosixPath(path.lstrip("/"))
            yield from (top / level for level in (group, *group.parents))


def _quota(group: Path) -> float | None:
    """In CPUs. For no limit, version 2 writes `max` and version 1 writes -1."""
    text = (
        _text(group / "cpu.max")
        or f"{_text(group / 'cpu.cfs_quota_us')} {_text(group / 'cpu.cfs_period_us')}"
    )
    match text.split():
        case [quota, period] if quota.isdecimal():
            return int(quota) / int(period)
    return None


def _text(file: Path) -> str:
    try:
        return file.read_text(errors="replace")
    except OSError:
        return ""
