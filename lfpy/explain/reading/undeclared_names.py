"""Undeclared names."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Final

from lfpy.elaborate.failures import FollowOn, Undeclared
from lfpy.explain.reading import spelling
from lfpy.explain.reading.punctuation import offer_plain, offer_spaces
from lfpy.explain.tools.source_text import later, words
from lfpy.explain.tools.wording import MAX_LISTED, code
from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer, inserted
from lfpy.syntax.scope import Broken, Scope
from lfpy.syntax.source import Span
from totality.facts import Facts

_FUNCTION: Final = "a function is written `[x] M`, or `[x:A] M`"
_PRODUCT: Final = "a dependent function type is written `{x:A} B`"
_COMMENT: Final = "a comment starts with `% `, or stands between `%{` and `}%`"
_ARROW: Final = "the arrows are `->` and `<-`"
# What people bring along from other languages.
_HABITS: Final = {
    **dict.fromkeys(("λ", "\\", "fun", "fn"), _FUNCTION),
    **dict.fromkeys(("Π", "∏", "∀", "forall"), _PRODUCT),
    **dict.fromkeys(("--", "//", "#", "/*"), _COMMENT),
    **dict.fromkeys(("=>", "-->", "<--", "==>"), _ARROW),
    ",": "arguments are separated by spaces, and each premise has its own `<-`",
    ";": "a declaration ends with `.`",
}
_DOMAINS: Final = {
    "word32": ("word32",),
    "integer": ("equality/integers",),
    "rational": ("equality/rationals",),
    "string": ("equality/strings",),
    "++": ("equality/strings",),
    ">=": ("inequality/integers", "inequality/rationals"),
}


def undeclared(found: Diagnostic, failure: Undeclared, facts: Facts, span: Span) -> None:
    scope = facts.development.scope
    places: dict[str, Span] = {}
    for place in failure.names:
        places.setdefault(place.text, place)
    # A look-alike is often why the other names are misread.
    first, *others = sorted(places.values(), key=lambda p: spelling.look_alike(p.text) is None)
    found.span = first
    found.message = f"{code(first.text)} is not declared"
    for place in others[:MAX_LISTED]:
        found.related.append((place, "this is not declared either"))
    domains = _DOMAINS.get(first.text, ())
    domains = ("equality/strings",) if first.text[0] == '"' else domains
    for domain in domains:
        advice = f"it belongs to a constraint domain: write {code(f'%use {domain}.')} before this"
        found.offers.append(Offer(advice, [inserted(span, f"%use {domain}.\n")]))
    if not _misread(found, first, scope, span) and not _misplaced(found, first, span):
        _misspelt(found, first, failure, facts, span)


def refused(found: Diagnostic, failure: FollowOn, facts: Facts, span: Span) -> None:
    """A load keeps quiet about these, but one who asks a question is owed an answer."""
    found.message = "this uses a name whose declaration was refused"
    names = facts.development.scope.names
    for word in words(span):
        if isinstance(names.get(word.text), Broken):
            found.message = f"{code(word.text)} cannot be used, since its declaration was refused"
            found.span = word
            return


def closest(name: str, scope: Scope) -> str | None:
    return spelling.nearest(name, reversed(scope.names.entries))


def _misread(found: Diagnostic, place: Span, scope: Scope, span: Span) -> bool:
    """Explain a name that was never meant to be one name."""
    name = place.text
    alike = spelling.look_alike(name)
    habit = _HABITS.get(name) or (_HABITS.get(name[0]) if name[0] in "λ\\Π∏∀" else None)
    if alike is not None:
        offset, found.message, cure = alike
        found.span = Span(place.source, place.start + offset, place.start + offset + 1)
        found.label = f"{code(name)} is read as a name, which is not declared"
        offer_plain(found, cure, span)
    elif name[0] > "\x7f" and name[0].isupper():
        found.message += ", and it is no variable"
        found.notes.append(
            f"a variable starts with `A` to `Z` or `_`, not with {spelling.described(name[0])}"
        )
        edits = [Edit(word, f"_{name}") for word in words(span) if word.text == name]
        found.offers.append(Offer(f"call it {code('_' + name)}", edits))
        found.help += [habit] if habit else []
    elif habit is not None:
        found.help.append(habit)
    elif ("->" in name or "<-" in name) and _is_run_together(name, scope):
        found.label = "read as one name"
        offer_spaces(found, place, scope, span)
    elif "." in name and name[0] != '"' and not _is_in_structure(name, scope):
        found.label = "read as one name"
        found.help.append("if the `.` ends a declaration, put a space or a line end after it")
    elif name[-1] in ",;":
        found.label = f"the `{name[-1]}` is read as part of the name"
        found.help.append(_HABITS[name[-1]])
    elif name[0] == '"':
        found.fallback = "a string is a literal of the constraint domain of strings"
    elif name.isascii() and name.isdigit():
        found.help.append("a numeral is a name like any other: declare it, or `%use` a domain")
    else:
        return False
    return True


def _is_in_structure(name: str, scope: Scope) -> bool:
    prefix = name[: name.index(".") + 1]
    return any(other.startswith(prefix) for other in scope.names.entries)


def _is_run_together(name: str, scope: Scope) -> bool:
    """Arrows are common inside names, so this one may as well be misspelt."""
    pieces = [piece for piece in re.split("->|<-", name) if piece]
    is_known = all(piece == "type" or piece in scope.names.entries for piece in pieces)
    return is_known or closest(name, scope) is None


def _misplaced(found: Diagnostic, place: Span, span: Span) -> bool:
    """Explain a name that is bound or declared, but not here."""
    name, tokens = place.text, words(span)
    for before, word in pairwise(tokens):
        if word.text == name and before.text in ("{", "["):
            found.message = f"{code(name)} is used outside the scope of its binder"
            found.related.append((word, "bound here, up to the end of the enclosing parentheses"))
            return True
    if tokens[0].text == name and tokens[0].start != place.start:
        found.notes.append("a declaration cannot mention the name that it declares")
        return True
    ahead = later(span, rf"(?:%abbrev\s+|%block\s+)?{re.escape(name)}(?=\s*:|\s+=\s)")
    if ahead is not None:
        found.message = f"{code(name)} is used before it is declared"
        found.related.append((ahead, "it is declared here"))
        found.help.append("a name can be used only after its declaration: move that up")
    return ahead is not None


def _misspelt(
    found: Diagnostic, place: Span, failure: Undeclared, facts: Facts, span: Span
) -> None:
    name, development = place.text, facts.development
    capital = name[0].upper() + name[1:]
    texts = [word.text for word in words(span)]
    bound = [text for before, text in pairwise(texts) if before in ("{", "[")]
    is_term = not span.text.startswith("%") or texts[0] in ("%abbrev", "%query", "%solve")
    could_be_variable = is_term and capital != name and capital.isascii()
    guess = capital if could_be_variable and capital in texts else None
    guess = guess or closest(name, development.scope) or spelling.nearest(name, [*bound, "type"])
    if guess is not None:
        _offer_guesses(found, {name: guess}, failure, development.scope)
    if could_be_variable:
        advice = f"declare it first; or, if it is a variable, write {code(capital)}"
        edits = [Edit(word, capital) for word in failure.names if word.text == name]
        found.offers.append(Offer(advice, edits))
    if guess is None:
        return
    odd = [c for c in name + guess if not c.isascii() and (c in name) != (c in guess)]
    if odd:
        found.notes.append(f"the two names differ in {spelling.described(odd[0])}")
        meaning = development.scope.names.get(guess)
        if isinstance(meaning, Constant) and meaning in development.origins:
            found.related.append((development.origins[meaning].name, "this is declared"))


def _offer_guesses(
    found: Diagnostic, first: dict[str, str], failure: Undeclared, scope: Scope
) -> None:
    """The guess for the `first` name, with those for the others and then without."""
    others = list(dict.fromkeys(word.text for word in failure.names))[: MAX_LISTED + 1]
    every = {name: guess for name in others if (guess := closest(name, scope))} | first
    ((name, guess),) = first.items()
    alike = spelling.look_alike(guess)
    is_stray = alike is not None and spelling.is_invisible(guess[alike[0]])
    for guesses in [every, first] if len(every) > 1 else [first]:
        rest = "".join(
            f", and {code(new)} for {code(old)}" for old, new in guesses.items() if old != name
        )
        advice = f"{alike[2]} there" if alike and is_stray else f"did you mean {code(guess)}{rest}?"
        edits = [Edit(word, guesses[word.text]) for word in failure.names if word.text in guesses]
        found.offers.append(Offer(advice, edits))
