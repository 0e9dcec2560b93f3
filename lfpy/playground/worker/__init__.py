"""The Python that runs in the browser: the language server's features, without its protocol."""
