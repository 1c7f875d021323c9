"""How many threads a call may use, and sharing whole jobs among them."""

import functools
import math
import os
import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from .. import _core
from .checks import whole_number

Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """`threads` or the default, within OMP_THREAD_LIMIT."""
    usual, limit = _core.openmp_threads()
    if threads is not None:
        return min(whole_number(threads, "threads", least=1), limit)
    # OpenMP's own default ignores container quotas, and later changes of the environment. So it
    # counts only where it has been lowered, which is how threadpoolctl sets its limit.
    return min(_default_count(), usual if usual < _DEFAULT_AT_START else limit, limit)


def _default_count() -> int:
    """OMP_NUM_THREADS, else the processors that this process may use."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if outermost.isdecimal() and int(outermost) > 0:
        return min(int(outermost), 2**31 - 1)
    if hasattr(os, "sched_getaffinity"):
        processors = len(os.sched_getaffinity(0))
    else:
        processors = os.cpu_count() or 1
    return max(1, math.floor(min(processors, container_quota())))


def map_on_threads(work: Callable[[int], Result], count: int, threads: int) -> Iterator[Result]:
    """`work` on each index below `count`, in order. An exception cancels what has not begun."""
    futures: list[Future[Result]] = [Future() for _ in range(count)]
    jobs = enumerate(futures)

    def serve(kept: type[BaseException], wanted: Future[Result] | None = None) -> None:
        while not (wanted and wanted.done()) and (job := next(jobs, None)):
            index, future = job
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(work(index))
                except kept as error:
                    future.set_exception(error)

    # Unlike a ThreadPoolExecutor, this goes on with fewer threads if the system refuses one.
    helpers = []
    try:
        with suppress(RuntimeError):
            for _ in range(min(count, threads) - 1):
                (helper := threading.Thread(target=serve, args=[BaseException])).start()
                helpers.append(helper)
        for future in futures:
            serve(Exception, future)  # The caller works too, and is interrupted at once.
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
        for helper in helpers:
            helper.join()


@functools.cache
def container_quota(process: Path = Path("/proc/self")) -> float:
    """The tightest CPU quota of this process's control groups and their parents, in processors."""
    quota = math.inf
    for folder in _cpu_control_folders(process):
        version_1 = " ".join(_read(folder / f"cpu.cfs_{n}_us") for n in ("quota", "period"))
        match (_read(folder / "cpu.max") or version_1).split():
            case [allowed, period] if allowed.isdecimal() and period.isdecimal():
                quota = min(quota, int(allowed) / int(period))
    return quota


def _cpu_control_folders(process: Path) -> Iterator[Path]:
    """Found through the mount table, since a hierarchy may be mounted anywhere, and in part."""
    groups = {}
    for line in _read(process / "cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = Path(group)
    for line in _read(process / "mountinfo").split("\n"):
        match line.split(" "):
            case [_, _, _, root, mount_point, *_, "-", kind, _, _] if kind in groups:
                top, own = Path(_unescaped(root)), groups[kind]
                below = own.relative_to(top) if own.is_relative_to(top) else Path()
                yield from (_unescaped(mount_point) / part for part in (below, *below.parents))


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field)


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


_DEFAULT_AT_START = _default_count()
