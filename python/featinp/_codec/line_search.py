"""Two searches along one variable."""

import math
from collections.abc import Callable

_LEAST_SLOPE = 0.01
_LONGEST_STEP, _FARTHEST = 3, 40
"""In octaves."""
_MOST_TRIES = 14


def least_slack(
    slack_at: Callable[[float], float], slope: float, enough: float, finest: float
) -> tuple[float, float] | None:
    """Searches by secants from 0 for a slack between 0 and `enough`.

    The slack must tend to rise, by about `slope` an octave, and is not resolved below `finest`.
    Returns the place and the slack of the best try, or None if none has had any.
    """
    octaves, failed, met = 0.0, -math.inf, math.inf
    previous, found = None, []
    for _ in range(_MOST_TRIES):
        slack = slack_at(octaves)
        if slack < 0:
            failed = octaves
        else:
            met = octaves
            found.append((octaves, slack))
        if previous is not None and slack != previous[1] and math.isfinite(slack - previous[1]):
            slope = max((slack - previous[1]) / (octaves - previous[0]), _LEAST_SLOPE)
        elif previous is not None:
            slope /= 2
        previous = octaves, slack
        octaves += min(max((enough / 2 - slack) / slope, -_LONGEST_STEP), _LONGEST_STEP)
        if not failed < octaves < met:
            octaves = (failed + met) / 2
        if 0 <= slack < enough or met - failed < finest or abs(octaves) > _FARTHEST:
            break
    return min(found, key=lambda place_and_slack: place_and_slack[1], default=None)


def descend(cost: Callable[[int], float], start: int, reach: int) -> int:
    """Walks downhill for up to `reach` steps. `cost` should remember its results."""
    for way in (1, -1):
        at = start
        while abs(at - start) < reach and cost(at + way) < cost(at):
            at += way
        if at != start:
            return at
    return start
