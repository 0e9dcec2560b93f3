"""Which arguments are inputs and outputs, and whether values flow accordingly."""
