"""Reading sources and carrying out their declarations, which leaves jobs to be run."""
