"""The LF logical framework: a checker for Twelf's `.elf` files."""

__version__ = "0.1.0"
__all__ = [
    "Attempt",
    "Declaration",
    "Diagnostic",
    "Error",
    "Proofs",
    "Report",
    "Signature",
    "Solution",
    "Theorem",
    "check",
    "load",
    "prove",
]

# Every command imports this module, so it imports nothing, not even `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from lfpy.api import (
        Attempt,
        Declaration,
        Diagnostic,
        Error,
        Proofs,
        Report,
        Signature,
        Solution,
        Theorem,
        check,
        load,
        prove,
    )
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'lfpy' has no attribute {name!r}")
        from lfpy import api

        return getattr(api, name)

    def __dir__():
        return [*__all__, "__version__"]
