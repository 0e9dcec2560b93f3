"""A server that speaks Twelf's line protocol, for its Emacs mode and for scripts."""
