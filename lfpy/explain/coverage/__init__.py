"""Failures of coverage."""
