"""Failures of world checking."""
