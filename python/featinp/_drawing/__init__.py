"""The parts that `featinp.plot` is made of. Importing them needs matplotlib."""

try:
    import matplotlib  # noqa: F401
except ModuleNotFoundError as error:
    if error.name != "matplotlib":
        raise
    raise ModuleNotFoundError(
        "plots need matplotlib; install it with: python -m pip install matplotlib",
        name="matplotlib",
    ) from None
