"""The main job."""

from ._densify import densify

optimize = densify
