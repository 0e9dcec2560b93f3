"""All of `lfpy prove` but the search: which theorems, where the clauses go, and saving them."""
