"""Joins the shims that mypyc writes, one for each module, so that few need compiling.

Python looks in a module's file for a function named after the last part of its name. So modules
whose last parts differ can be copies of one file.
"""

from __future__ import annotations

import re
import sysconfig

_FOR_PACKAGES = re.compile(r"^PyMODINIT_FUNC PyInit___init__\(.*\n", re.M)


def sharing_a_file(modules: list[str]) -> list[list[str]]:
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return [[module] for module in modules]  # Those shims have more names, which would clash.
    groups: list[dict[str, str]] = []
    for module in modules:
        last = module.rpartition(".")[2]
        if all(last in group for group in groups):
            groups.append({})
        next(group for group in groups if last not in group)[last] = module
    return [list(group.values()) for group in groups]


def joined(shims: list[str]) -> str:
    return "".join(_FOR_PACKAGES.sub("", shim) for shim in shims)
