"""The command line.

A command is a module with a `SUMMARY`, ``add_arguments(parser)`` and ``run(arguments)``, which
returns the exit status. It is listed in `commands.COMMANDS`, and raises where the user has
erred.
"""

from .process import main

__all__ = ["main"]
