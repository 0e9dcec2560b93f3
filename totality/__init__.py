"""The checks that make a relation a theorem: modes, worlds, termination and coverage."""
