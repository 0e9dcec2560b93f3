"""Running a check: its stack, its workers, and giving its memory back."""
