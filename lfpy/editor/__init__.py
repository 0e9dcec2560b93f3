"""The language server, and in `twelf` the server that speaks Twelf's line protocol."""
