"""Canonical LF terms and their type checker. No unknowns, no input or output."""
