"""All that the declarations so far have established."""
