"""Errors in names and punctuation."""
