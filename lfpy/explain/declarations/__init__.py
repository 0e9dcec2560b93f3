"""Declarations that are ill typed, or that freezing forbids."""
