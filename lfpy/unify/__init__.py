"""Unknowns, pattern unification with postponement, and generalisation."""
