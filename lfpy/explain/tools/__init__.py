"""What the explanations of all checks share."""
