"""From surface trees to kernel terms, and into the signature."""
