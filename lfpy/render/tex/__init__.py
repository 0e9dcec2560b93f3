"""A development as LaTeX, for a paper."""
