"""Optimising a data set."""

from ._inputs import image_files
from ._run import optimize_files

__all__ = ["image_files", "optimize_files"]
