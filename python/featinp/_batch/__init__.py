"""Optimising a data set."""
