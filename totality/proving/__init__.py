"""Strategies for the proof kernel, read off the clauses. A fault here can only lose a proof."""
