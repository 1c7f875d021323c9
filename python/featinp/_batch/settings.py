"""Checking a batch's options once, and describing them so that a rerun can compare."""

import hashlib
import inspect
import numbers
import os
import pickle
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .._arrays.unknown import checked_nodata
from .._model.archive import describe_operator
from .._model.features import BUILT_IN, Feature, as_feature, as_features
from .._model.operators import EED, Harmonic, Polyharmonic, Tension
from .._model.sparse_image import SparseImage
from .._model.user_operators import as_operator, is_auto
from .._runtime.checks import real_number, whole_number
from .._runtime.progress import Step
from .._selection.optimize import optimize
from .jobs import Record

_NO_EFFECT_ON_RESULT = ("image", "threads", "progress")


class _AcceptedError(Exception):
    """Ends the trial run at its first step."""


def _accept(step: Step) -> None:
    raise _AcceptedError


def check_options(options: Mapping[str, Any]) -> None:
    """Raise what `optimize` would raise for any image, by starting it on a blank one."""
    trial = dict(options)
    if isinstance(start := trial.get("start"), SparseImage):
        shape = start.shape
    else:
        # What depends on the image's size is checked here, and kept from the trial.
        if np.shape(trial.get("spacing", ())) == (3,):  # A file may say that it is a volume.
            trial["volume"] = True
        shape = (4,) * (4 if trial.get("volume") else 3)
        if trial.get("density") is not None and 0 < real_number(trial["density"], "density") <= 1:
            trial["density"] = 1.0
        if trial.get("count") is not None:
            trial["count"] = min(whole_number(trial["count"], "count", least=1), 16)
        checked_nodata(trial.pop("nodata", None))
        if trial.get("operator") is not None and not is_auto(trial["operator"]):
            as_operator(trial.pop("operator"), auto=True)
        if trial.get("features") is not None:
            as_features(trial.pop("features"))
    with suppress(_AcceptedError):
        optimize(np.zeros(shape), **trial, progress=_accept)


def describe_settings(options: Mapping[str, Any]) -> Record:
    """The options and defaults that decide the result, however they were spelled."""
    arguments = inspect.signature(optimize).bind(None, **options)
    arguments.apply_defaults()
    return {
        name: _describe(name, value, bool(options.get("volume")))
        for name, value in arguments.arguments.items()
        if value is not None and value is not False and name not in _NO_EFFECT_ON_RESULT
    }


def _describe(name: str, value: Any, volume: bool) -> object:
    if name == "features":
        return [_describe_feature(feature, volume) for feature in as_features(value, volume)]
    if (
        name == "operator"
        and not is_auto(value)
        and isinstance(operator := as_operator(value), Harmonic | Polyharmonic | Tension | EED)
    ):
        return describe_operator(operator)
    if name == "spacing":
        return [float(step) for step in value]
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return _fingerprint(value)


def _describe_feature(feature: Feature, volume: bool) -> str:
    is_built_in = feature.name in BUILT_IN and as_feature(feature.name, volume) == feature
    return feature.name if is_built_in else _fingerprint(feature)


def _fingerprint(value: object) -> str:
    try:
        state = pickle.dumps(value, protocol=5)
    except Exception:  # A lambda, say. What cannot be compared counts as changed.
        state = os.urandom(16)
    return f"{type(value).__name__}:{hashlib.sha256(state).hexdigest()[:32]}"
