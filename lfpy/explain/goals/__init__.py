"""Open goals: a `_` left in an output, or an undeclared name that starts with `?`."""
