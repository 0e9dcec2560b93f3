"""From bytes to surface trees, and from terms back to text."""
