"""What a load has produced so far: the development, and a record of each declaration."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from lfpy.development.contents import Development
from lfpy.development.limits import Limits
from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import Job
from lfpy.loader.past_searches import PastSearches
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.facts import Conjecture, Facts
from totality.kernel.statements import Statement

if TYPE_CHECKING:
    from lfpy.loader.modules.components import Body


@final
class Options:
    def __init__(self, unsafe: bool = False, twelf_compat: bool = False) -> None:
        self.unsafe = unsafe
        self.twelf_compat = twelf_compat
        self.extended = False  # A source may ask for it too: see `Development.is_extended`.
        self.auto_freeze = True  # Whether `%terminates` and `%reduces` freeze.
        self.has_twelfs_names = False  # Whether invented names ignore those of the rules.
        self.limits = Limits()
        self.past_searches: PastSearches | None = None  # The cache puts its own here.


@final
class Step:
    """One declaration; or, with the keyword `file`, a fault or warning of a whole file.

    `keyword` is empty for a constant, and that of the inner declaration under `%trustme`.
    """

    def __init__(self, span: Span, position: int) -> None:
        self.span = span
        self.position = position  # Of the journal, before it.
        self.end = position  # And after it.
        self.age = 0  # Of the signature, after it.
        self.keyword = ""
        self.is_trusted = False  # Under `%trustme`.
        self.is_excused = False  # Under `%trustme`, and it would have failed.
        self.is_extended = False  # Only the extended mode lets it be declared.
        self.is_in_body = False  # Whether the body of a signature is open after it.
        self.is_lost = False  # It was refused, so nothing of it is in the signature.
        self.constants: list[Constant] = []  # Those that it declares.
        self.families: list[Constant] = []  # Those that it speaks of, or was to extend.
        # If it is lost: by keyword, the families of it and of what a missing dot ran into it.
        self.losses: list[tuple[str, Constant]] = []
        self.diagnostics: list[Diagnostic] = []  # Without those of its jobs.
        self.jobs: list[Job] = []
        # What a directive of the prover claims, and the lemmas of its proof if it has one.
        self.conjectures: dict[Statement, Conjecture] = {}
        self.uses: list[Statement] | None = None


@final
class State:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.development = Development(options.limits)
        self.development.is_extended = options.extended
        self.facts = Facts(self.development)
        self.steps: list[Step] = []
        self.bodies: list[Body] = []  # Of the signatures that are being read, outermost first.
        self.is_cached = False  # Whether `options.past_searches` are about this development.
        # State of the layers that are loaded only on demand, such as search, by their own class.
        self.extensions: dict[type, object] = {}

    def present_options(self) -> Options:
        """`options`, with the mode that the sources have asked for."""
        if self.options.extended == self.development.is_extended:
            return self.options
        from copy import copy

        options = copy(self.options)
        options.extended = self.development.is_extended
        return options
