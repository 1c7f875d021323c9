"""Sampling an image, rebuilding it, and filling its holes."""
