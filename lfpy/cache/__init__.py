"""Remembering the checks that passed, and what each read."""
