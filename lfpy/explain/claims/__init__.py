"""Claims that lack a directive, are not unique, or pass only by the rules of Twelf."""
