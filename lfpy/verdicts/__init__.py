"""From the results of jobs to the errors that are shown, and the status of each theorem."""
