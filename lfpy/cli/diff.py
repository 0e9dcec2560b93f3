"""`lfpy diff`."""

from __future__ import annotations

import argparse
import sys

from lfpy.analysis.changes import Change, Changes, Version, compare_developments
from lfpy.analysis.claim_changes import Loaded
from lfpy.cli import loading
from lfpy.explain.output.as_json import place
from lfpy.explain.output.as_text import visible
from lfpy.explain.tools.wording import counted, listing
from lfpy.kernel.budget import LimitError

_PLURALS = {
    "family": "families",
    "rule": "rules",
    "definition": "definitions",
    "theorem": "theorems",
    "proof": "proof clauses",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a source file, a .cfg, or a folder with a sources.cfg"
    parser.add_argument("a", metavar="A", help=f"the development to hold to: {what}")
    parser.add_argument("b", metavar="B", help="the development in which A should stand unchanged")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.a == arguments.b == "-":
        arguments.usage_error("only one of A and B can be standard input")
    a, b = _load(arguments, arguments.a), _load(arguments, arguments.b)
    diagnostics = a.report.diagnostics + b.report.diagnostics
    result, problem = Changes(), None
    if any(error.kind == "io" for error in a.report.errors + b.report.errors):
        problem = "a file cannot be read"
    else:
        try:
            result = compare_developments(a, b)
        except LimitError as limit:
            problem = limit.message + (f"; `{limit.flag}` raises this limit" if limit.flag else "")
    objections = _objections(a, b, result)
    ok = problem is None and not objections
    if arguments.json:
        loading.print_json(
            {
                "ok": ok,
                "problem": problem,
                "same": {what: result.same[what] for what in _PLURALS},
                "changes": [_change_json(change) for change in result.changes],
                "affected": result.affected,
                "diagnostics": loading.diagnostics_json(diagnostics),
            }
        )
    else:
        loading.print_diagnostics(diagnostics)
        if problem is None:
            print("\n".join(map(visible, _lines(result, objections))))
        else:
            print(f"lfpy: error: nothing was compared: {problem}", file=sys.stderr)
    return 0 if ok else 1 if problem is None else 2


def _load(arguments: argparse.Namespace, path: str) -> Loaded:
    session, report = loading.load(arguments, [path])
    return Loaded(session.state, report)


def _objections(a: Loaded, b: Loaded, result: Changes) -> list[str]:
    """A may have unfinished proofs, as an exercise does; but all that it declares must be known."""
    breaking = sum(change.is_breaking for change in result.changes)
    objections = [f"{counted(breaking, 'change')} to what A states"] if breaking else []
    if any(s.is_lost or any(d.severity == "error" for d in s.diagnostics) for s in a.state.steps):
        objections.append("part of A was refused, and could not be compared")
    if not b.report.ok:
        objections.append(f"B is rejected with {counted(len(b.report.errors), 'error')}")
    return objections


def _lines(result: Changes, objections: list[str]) -> list[str]:
    lines: list[str] = []
    added: dict[str, list[str]] = {}
    proofs: dict[str, list[Change]] = {}
    new = {c.name for c in result.changes if _is_new(c) and c.what in ("family", "theorem")}
    for change in result.changes:
        if (
            _is_new(change)
            and not change.is_breaking
            and (not change.family or change.family in new)
        ):
            added.setdefault(change.what, []).append(change.name)
        elif change.what == "proof":
            proofs.setdefault(change.family or change.name, []).append(change)
        else:
            lines += [_heading(change), *_versions(change)]
    for name, changes in proofs.items():
        lines.append(f"changed proof: {name}")
        lines += [line for change in changes for line in _versions(change)]
    if result.affected:
        lines.append(f"worded as before, but about something changed: {listing(result.affected)}")
    for what, plural in _PLURALS.items():
        if what in added:
            names = f": {listing(added[what])}" if what not in ("rule", "proof") else ""
            lines.append(f"only in B: {_count(len(added[what]), what, plural)}{names}")
    same = [_count(result.same[what], what, p) for what, p in _PLURALS.items() if result.same[what]]
    lines.append(f"the same: {', '.join(same) or 'nothing'}")
    if objections:
        return [*lines, f"different: {'; '.join(objections)}"]
    return [*lines, "ok: every family, rule and theorem of A stands unchanged in B"]


def _is_new(change: Change) -> bool:
    return change.before is None and change.aspect == "declaration"


def _count(number: int, what: str, plural: str) -> str:
    return f"{number:,} {plural if number != 1 else 'proof clause' if what == 'proof' else what}"


def _heading(change: Change) -> str:
    name = change.name if change.family is None else f"{change.name}, of {change.family}"
    if change.aspect == "declaration":
        return f"only in {'B' if change.before is None else 'A'}: {change.what} {name}"
    if change.aspect in ("type", "definition"):
        return f"changed {'statement' if change.what == 'theorem' else change.what}: {name}"
    return f"{'added' if change.before is None else 'changed'} {change.aspect}: {name}"


def _versions(change: Change) -> list[str]:
    lines = []
    for side, version in (("A", change.before), ("B", change.after)):
        if version is not None:
            at = place(version.span)
            where = f"  ({at['file']}:{at['line']})" if at["file"] else ""
            lines.append(f"  {side}: {version.text}{where}")
        elif change.aspect != "declaration":
            lines.append(f"  {side}: none")
    return lines


def _change_json(change: Change) -> dict[str, object]:
    return {
        "name": change.name,
        "what": change.what,
        "aspect": change.aspect,
        "family": change.family,
        "breaking": change.is_breaking,
        "a": _version_json(change.before),
        "b": _version_json(change.after),
    }


def _version_json(version: Version | None) -> dict[str, object] | None:
    return None if version is None else {"text": version.text, **place(version.span)}
