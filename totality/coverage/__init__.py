"""Whether patterns match every closed term of their types."""
