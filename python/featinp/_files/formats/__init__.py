"""The image formats.

Each has a module that ends in a `Format` record, listed in `registry`. Pillow, imagecodecs and
tifffile are imported where they are used, since that takes longer than many a job.
"""
