"""Any text as ASCII that LaTeX prints and never obeys."""

from __future__ import annotations

import unicodedata


def _table(pairs: str) -> dict[str, str]:
    """Each word of `pairs` is a character and then its command."""
    return {word[0]: word[1:] for word in pairs.split()}


_ASCII = {
    **{character: f"\\{character}" for character in "$_#&%{}"},
    **{
        character: f"\\text{command}{{}}"
        for character, command in _table(
            r"\backslash ^asciicircum ~asciitilde <less >greater |bar 'quotesingle `asciigrave"
        ).items()
    },
    '"': r"\texttt{\char34}",
    " ": "\\ ",
}
_LETTERS = _table("ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi §S ¶P †dag ‡ddag £pounds …dots")
_ACCENTS = _table(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv "
    "\u0323d \u0327c"
)
_SYMBOLS = _table(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa "
    "λlambda μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi "
    "ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega "
    "→to ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ↑uparrow "
    "↓downarrow ⇑Uparrow ⇓Downarrow ⟶longrightarrow ⟹Longrightarrow ↪hookrightarrow "
    "⇝rightsquigarrow ↠twoheadrightarrow ⊸multimap ⊢vdash ⊣dashv ⊨vDash ⊩Vdash ⊤top ⊥bot "
    "∀forall ∃exists ¬neg ∧wedge ∨vee ∩cap ∪cup ⊓sqcap ⊔sqcup ∈in ∉notin ∅emptyset ⊂subset "
    "⊃supset ⊆subseteq ⊇supseteq ⊑sqsubseteq ≤leq ≥geq ≠neq ≡equiv ≈approx ≃simeq ≅cong "
    "∼sim ≺prec ≻succ ×times ÷div ±pm ·cdot ∘circ •bullet ⋆star ∗ast ⊕oplus ⊗otimes "
    "∞infty ∂partial ∇nabla ⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor □square ◇lozenge "
    "▷triangleright ◁triangleleft ∥parallel ℓell ♯sharp ♭flat"
)


def escape(text: str) -> str:
    pieces = []
    previous = ""
    for character in unicodedata.normalize("NFC", text):
        if character == previous and character in "-,":
            pieces.append(r"\kern0pt")  # Two of them would be set as one other sign.
        previous = character
        if " " <= character <= "~":
            pieces.append(_ASCII.get(character, character))
        elif unicodedata.category(character)[0] in "CZM":
            pieces.append(_by_number(character))  # A font's own glyph would be invisible.
        else:
            likeness = _likeness(character) or _by_number(character)
            pieces.append(f"\\lfchar{{{ord(character):04X}}}{{{likeness}}}")
    return "".join(pieces)


def width(text: str) -> int:
    """At most how many letters wide it is set."""
    return len(text) if text.isascii() else sum(1 if c.isascii() else 5 for c in text)


def _by_number(character: str) -> str:
    return f"\\lfunknown{{{ord(character):04X}}}"


def _likeness(character: str) -> str:
    """How to draw it with the fonts that every LaTeX has, or else empty."""
    if character.isascii():
        return escape(character)
    if character in _SYMBOLS:
        return f"\\ensuremath{{\\{_SYMBOLS[character]}}}"
    if character in _LETTERS:
        return f"\\{_LETTERS[character]}{{}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    plain = unicodedata.normalize("NFKC", character)
    if not (plain.isascii() and plain.isalnum()):
        return ""
    form = unicodedata.decomposition(character)
    if form.startswith(("<sub>", "<super>")):
        return f"\\text{form[1 : form.index('>')]}script{{{plain}}}"
    if "DOUBLE-STRUCK CAPITAL" in unicodedata.name(character, ""):
        return f"\\ensuremath{{\\mathbb{{{plain}}}}}"
    return ""
