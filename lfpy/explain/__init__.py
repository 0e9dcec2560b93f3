"""Failures put into words, and diagnostics put into text and JSON."""
