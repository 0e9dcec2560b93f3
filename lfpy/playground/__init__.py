"""A static site that runs lfpy in the browser. `worker/` and `web/` are what runs there."""
