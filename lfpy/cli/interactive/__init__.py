"""The parts of `lfpy repl`."""
