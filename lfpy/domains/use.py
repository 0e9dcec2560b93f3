"""`%use`: install a constraint domain."""

from __future__ import annotations

from typing import Final

from lfpy.development.contents import Development
from lfpy.domains import signatures
from lfpy.domains.builtin_constants import Declarer
from lfpy.domains.simplification import simplify
from lfpy.syntax.diagnostics import Edit, Offer, reject
from lfpy.syntax.source import Span

NAMES: Final = (
    "equality/rationals",
    "inequality/rationals",
    "equality/integers",
    "inequality/integers",
    "equality/strings",
    "equality/booleans",
    "word32",
)


def declare_use(development: Development, name: str, span: Span) -> None:
    """A domain that is in use already is left as it is."""
    if name not in NAMES:
        raise _unknown_domain(name, span)
    domains = development.domains
    if name in domains.entries:
        return
    simplifiers, limits = development.scope.simplifiers, development.limits
    if not simplifiers:
        development.journal.append(simplifiers, lambda term: simplify(term, limits))
    declare = Declarer(development, span)
    installed: object = True
    if name == "word32":
        signatures.word32(declare, lambda text: _is_number(development, text))
    elif name == "equality/strings":
        signatures.strings(declare)
    elif name == "equality/booleans":
        signatures.booleans(declare)
    elif name.startswith("equality/"):
        if _numbers(development) is not None:
            raise _both_kinds_of_number(span)
        installed = signatures.Numbers(declare, name.endswith("integers"))
    else:
        declare_use(development, name.removeprefix("in"), span)
        numbers = _numbers(development)
        assert numbers is not None
        if numbers.domain.is_integral:
            signatures.integer_inequalities(declare, numbers)
        else:
            signatures.rational_inequalities(declare, numbers)
    domains.set(name, installed)


def _numbers(development: Development) -> signatures.Numbers | None:
    for installed in development.domains.entries.values():
        if isinstance(installed, signatures.Numbers):
            return installed
    return None


def _is_number(development: Development, text: str) -> bool:
    numbers = _numbers(development)
    return numbers is not None and numbers.value_of(text) is not None


def _unknown_domain(name: str, span: Span) -> Exception:
    from difflib import get_close_matches  # Importing it would slow every `%use`.

    error = reject("type", f"there is no constraint domain `{name}`", span)
    error.diagnostic.notes.append(f"the domains are {', '.join(f'`{each}`' for each in NAMES)}")
    for guess in get_close_matches(name, NAMES, 1):
        error.diagnostic.offers.append(Offer(f"did you mean `{guess}`?", [Edit(span, guess)]))
    return error


def _both_kinds_of_number(span: Span) -> Exception:
    error = reject("type", "rationals and integers cannot be used in one development", span)
    error.diagnostic.notes.append("they have the same literals and operators")
    return error
