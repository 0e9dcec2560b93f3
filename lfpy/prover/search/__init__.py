"""The search for a proof, over the goals of the proof kernel."""
