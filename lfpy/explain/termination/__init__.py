"""Failures of `%terminates` and `%reduces`."""
