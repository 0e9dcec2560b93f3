"""A loaded development as it stood at any declaration, to be read and never changed."""
