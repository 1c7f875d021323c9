"""The options that all solves share."""

from .. import _core
from .._runtime.checks import one_of, positive_number, whole_number
from .._runtime.threads import thread_count

SOLVERS = ("auto", "minres", "bicgstab", "cgnr")


def solve_options(
    tolerance: float | None = None,
    max_iterations: int | None = None,
    solver: str = "auto",
    threads: int | None = None,
) -> _core.SolveOptions:
    return _core.SolveOptions(
        0.0 if tolerance is None else positive_number(tolerance, "tolerance"),
        0 if max_iterations is None else whole_number(max_iterations, "max_iterations", least=1),
        SOLVERS.index(one_of(solver, "solver", SOLVERS)),
        thread_count(threads),
    )
