"""Signatures and structures. This is imported at the first directive that needs it."""
