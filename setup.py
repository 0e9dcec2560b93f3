"""Compiles the hot modules with mypyc. Without a C compiler, the same source is interpreted."""

import os
import re
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext

COMPILED = [
    "lfpy/kernel/*.py",
    "lfpy/syntax/*.py",
    "lfpy/unify/*.py",
    "lfpy/development/*.py",
    "lfpy/elaborate/*.py",
    "totality/**/*.py",
    "lfpy/search/**/*.py",
    "lfpy/prover/search/*.py",
    "lfpy/loader/declaring.py",
    "lfpy/cache/digests.py",
    "lfpy/loader/jobs.py",
    "lfpy/cache/passes.py",
    "lfpy/loader/recording.py",
    "lfpy/verdicts/*.py",
    "lfpy/loader/session.py",
    "lfpy/loader/state.py",
    "lfpy/loader/traces.py",
]
# Tables, exceptions and code that runs once gain nothing, and would only slow the build.
NEVER_COMPILED = {"__init__.py", "failures.py", "generate.py", "tables.py", "decoding.py"}
NEVER_COMPILED |= {"layout.py", "line_breaks.py", "gaps.py"}
COLD_MACRO = """#if defined(__GNUC__) && !defined(__clang__)
#define LFPY_COLD __attribute__((optimize("O0", "wrapv")))
#else
#define LFPY_COLD
#endif
"""


def has_compiler() -> bool:
    """Whether an extension module can be built here."""
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(probe)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except Exception:
            return False
    return True


def without_trashcan(function: re.Match[str]) -> str:
    """CPython's trashcan links objects by their collector header, which acyclic classes lack.

    mypyc uses it for them all the same, and so corrupts memory when it frees a deep term.
    """
    if "PyObject_GC_UnTrack" in function[0]:
        return function[0]
    return re.sub(r"^ *CPy_TRASHCAN_\w+\(.*\n", "", function[0], flags=re.M)


def adjusted(code: str) -> str:
    """The C that mypyc has generated, corrected, and with its cold parts marked."""
    code, found = re.subn(r"^\w+_dealloc\(.*\n\{\n(?: .*\n)*", without_trashcan, code, flags=re.M)
    if not found:
        raise SystemExit("this version of mypyc writes C that setup.py does not recognise")
    # Module bodies and the wrappers for interpreted callers are a third of the code.
    cold = r"^(?=(?:char |int |PyObject \*)(?:CPyDef_\w+_top_level__|CPyPy_\w+)\(.*\{$)"
    return COLD_MACRO + re.sub(cold, "LFPY_COLD ", code, flags=re.M)


def extensions() -> list[Extension]:
    # An editable install would leave modules in the source tree, to shadow later edits.
    is_wanted = "bdist_wheel" in sys.argv and os.environ.get("LFPY_COMPILE") != "0"
    if not is_wanted or sys.implementation.name != "cpython" or not has_compiler():
        return []
    from mypyc.build import mypycify

    paths = sorted(
        path.as_posix()
        for pattern in COMPILED
        for path in Path().glob(pattern)
        if path.name not in NEVER_COMPILED
    )
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    modules = mypycify([*flags, *paths], opt_level="1", debug_level="0", group_name="lfpy.native")
    for source in Path("build").rglob("__native*.c"):
        source.write_text(adjusted(source.read_text(encoding="utf-8")), encoding="utf-8")
    return modules


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
