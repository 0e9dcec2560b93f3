"""Finding proofs. Nothing here is trusted: the checks and the proof kernel judge what it finds."""
