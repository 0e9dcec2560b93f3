"""The LF logical framework: a checker for Twelf's `.elf` files."""

__version__ = "0.1.0"
