"""Pictures and web pages of a development."""
