"""Divides the one file of C that mypyc writes into units, which compile side by side."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

_FUNCTION = re.compile(
    r"^(?:static [\w *]+\n)?(?:\w[\w *]*?[ *])?(\w+)\(.*\)\s\{\n(?:.*\n)*?\}\n", re.M
)
_HEADERS = '#include "__native_internal_native.h"\n#include "fast_paths.h"\n'
_RUNTIME = re.compile(r"^#include <(\w+)\.c>\n", re.M)
_CLASS = r"self->vtable = (\w+)_vtable;"
_VTABLE = re.compile(r"^static (CPyVTableItem \w+\[\d+\];\n)", re.M)
_UNRECOGNISED = "this version of mypyc writes C that lfpy's build does not recognise"
INLINED_LINES = 110  # A function of the LF kernel up to this long can be inlined in every unit.


def divided(code: str, unit_of: Callable[[str], str]) -> dict[str, str]:
    """By name. `cold` has what runs once or only for interpreted callers: half of the code."""
    units: dict[str, list[str]] = {}
    pending: list[str] = []  # The functions of a module, which come before its body.
    small: list[str] = []
    classes = set(re.findall(_CLASS, code))  # Exceptions are not among them.

    def sort(function: re.Match[str]) -> str:
        text, name = function[0], function[1]
        if name.endswith("___top_level__"):
            path = _only(r'Traceback\("([^"]+)"', text).replace("\\\\", "/")  # As on Windows.
            units.setdefault(unit_of(path), []).extend(pending)
            if path.startswith("lfpy/kernel/"):
                small.extend(filter(_is_small, pending))
            pending.clear()
        elif name.endswith("_dealloc") and name.removesuffix("_dealloc") in classes:
            pending.append(_deallocator(text, name.removesuffix("_dealloc")))
            return _declaration(pending[-1])
        elif re.sub("^CPyDef_(.*)_clear(_on_completion)?$", r"\1", name) in classes:
            pending.append(text)
        elif name.startswith("CPyDef_") and not text.startswith("static"):
            pending.append(_allocator(text) if "tp_alloc(" in text else text)
            return _declaration(text)
        return text

    cold = _VTABLE.sub(r"\1", _FUNCTION.sub(sort, _RUNTIME.sub("", code)))
    if pending or "LFPY_FREE" not in "".join(map("".join, units.values())):
        raise SystemExit(_UNRECOGNISED)
    runtime = _RUNTIME.findall(code)
    headers = "".join(f"#include <{name}.h>\n" for name in runtime if "extra" in name) + _HEADERS
    shared = headers + "".join(f"extern {table}" for table in _VTABLE.findall(code))
    shared += "".join(re.findall(r"^PyObject \*CPyDef_\w+_setup\(.*\);\n", code, re.M))
    files = {name: shared + _inlinable(small, own) + _joined(own) for name, own in units.items()}
    files["runtime"] = "".join(f"#include <{name}.c>\n" for name in runtime)
    files["runtime"] += "#define LFPY_DEFINE\n" + _HEADERS
    files["cold"] = "#define LFPY_COLD\n" + headers + cold
    return files


def _only(pattern: str, text: str) -> str:
    found = re.search(pattern, text)
    if found is None:
        raise SystemExit(_UNRECOGNISED)
    return found[1]


def _deallocator(text: str, name: str) -> str:
    """CPython's trashcan links objects by their collector header, which acyclic classes lack.

    mypyc uses it for them all the same, and so corrupts memory when it frees a deep term.
    """
    if "PyObject_GC_UnTrack" not in text:
        text = re.sub(r"^ *CPy_TRASHCAN_\w+\(.*\n", "", text, flags=re.M)
    text = text.replace("Py_TYPE(self)->tp_free((PyObject *)self)", f"LFPY_FREE({name})")
    return text.removeprefix("static ")


def _allocator(text: str) -> str:
    name = _only(_CLASS, text)
    return text.replace("type->tp_alloc(type, 0)", f"LFPY_ALLOCATE({name})")


def _joined(functions: list[str]) -> str:
    text = "".join(functions)
    pooled = dict.fromkeys(re.findall(r"LFPY_(?:ALLOCATE|FREE)\((\w+)\)", text))
    return "".join(f"LFPY_POOL({name})\n" for name in pooled) + text


def _is_small(function: str) -> bool:
    is_own = "LFPY_" in function or function.startswith("static")
    return not is_own and function.count("\n") <= INLINED_LINES


def _inlinable(small: list[str], own: list[str]) -> str:
    """The unit's own copies of the `small` functions."""
    if small[0] in own:
        return ""
    names = [_only(r"(\w+)\(", function) for function in small]
    lines = [f"#define {name} own_{name}\n" for name in names]
    lines += [f"static inline {_declaration(function)}" for function in small]
    return "".join(lines + [f"static inline {function}" for function in small])


def _declaration(function: str) -> str:
    return function[: function.index("{")].rstrip() + ";\n"


def write_units(source: Path, unit_of: Callable[[str], str]) -> dict[str, Path]:
    paths = {}
    for name, text in divided(source.read_text(encoding="utf-8"), unit_of).items():
        paths[name] = source.with_name(f"unit_{name}.c")
        paths[name].write_text(text, encoding="utf-8")
    return paths
