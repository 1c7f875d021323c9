"""The C++ core. Private: use the functions of the package."""

import os

# Under OMP_PROC_BIND, libgomp pins the thread that loads it to one processor. That thread is the
# host's, and the default number of threads and every child process would inherit the pin.
_allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
try:
    from ._extension import *  # noqa: F403
finally:
    if _allowed is not None and os.sched_getaffinity(0) != _allowed:
        os.sched_setaffinity(0, _allowed)
