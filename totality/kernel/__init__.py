"""The proof kernel. It alone decides what is a theorem; `docs/proof-kernel.md` says why it may."""
