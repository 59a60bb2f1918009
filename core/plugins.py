"""Late imports, so that a command loads only what it uses."""

import importlib
import pkgutil
from collections.abc import Iterator
from types import ModuleType
from typing import Any


def load(reference: str) -> Any:
    """The object that "package.module:name" refers to."""
    module, _, name = reference.partition(":")
    return getattr(importlib.import_module(module), name)


def modules_of(package: str) -> Iterator[ModuleType]:
    """Every public module of a package, in the order of their names."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    for name in sorted(module.name for module in found if not module.name.startswith("_")):
        yield importlib.import_module(f"{package}.{name}")
