"""Looking for an input on which a theorem, or its proof, fails."""
