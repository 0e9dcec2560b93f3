"""From a proof that was found to clauses in Twelf's syntax."""
