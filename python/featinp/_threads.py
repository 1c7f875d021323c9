"""How many threads a call may use."""

import functools
import math
import os
from pathlib import Path

from ._checks import whole_number


def thread_count(threads: int | None) -> int:
    """`threads`, else OMP_NUM_THREADS, else the processors that this process may use."""
    if threads is not None:
        return whole_number(threads, "threads", least=1)
    outermost = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if outermost.isdecimal() and int(outermost) > 0:
        return min(int(outermost), 2**31 - 1)
    if hasattr(os, "sched_getaffinity"):
        processors = len(os.sched_getaffinity(0))
    else:
        processors = os.cpu_count() or 1
    return max(1, math.floor(min(processors, container_quota())))


@functools.cache
def container_quota(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> float:
    """The tightest CPU quota of this process's control groups and their parents, in processors."""
    quota = math.inf
    for line in ["0::/", "0:cpu:/", *_read(membership).splitlines()]:
        _, controllers, group = line.split(":", 2)
        relative = Path(group.lstrip("/"))
        for parent in (relative, *relative.parents):
            folder = root / controllers / parent
            version_1 = " ".join(_read(folder / f"cpu.cfs_{n}_us") for n in ("quota", "period"))
            match (_read(folder / "cpu.max") or version_1).split():
                case [allowed, period] if allowed.isdecimal() and period.isdecimal():
                    quota = min(quota, int(allowed) / int(period))
    return quota


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
