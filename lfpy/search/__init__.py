"""Running a signature as a logic program."""
