"""What the domains charge for their work, and how large their values may grow."""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import Budget, LimitError

# This package is interpreted, so one operation here takes as long as many steps of the core.
STEPS_PER_OPERATION: Final = 20
STEPS_PER_PART: Final = 8  # Of an expression that is read as a linear form.
MAX_DIGITS: Final = 100_000
MAX_BITS: Final = MAX_DIGITS * 10 // 3
MAX_TERMS: Final = 20_000  # Of a sum, and factors of a product.
MAX_LENGTH: Final = 1_000_000  # Of a string.


def charge(budget: Budget, operations: int = 1) -> None:
    budget.spend(operations * STEPS_PER_OPERATION)


def charge_number(budget: Budget, bits: int) -> None:
    """For a number too long to cost a constant: division takes quadratic time."""
    if bits > MAX_BITS:
        raise too_many_digits()
    charge(budget, (bits >> 10) ** 2)


def too_many_digits() -> LimitError:
    return LimitError(f"a number has more than {MAX_DIGITS:,} digits")
