"""Failures of mode checking."""
