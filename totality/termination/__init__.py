"""Termination and reduction, by the subterm order."""
