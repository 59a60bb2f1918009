"""The table of methods. Each module here holds the rows of one subject, as `METHODS`."""

import os
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from boresight.core.document import Document
from boresight.core.errors import InputError, located, suggestion
from boresight.core.plugins import load, modules_of
from boresight.core.result import Result
from boresight.measurements.reduction import Reduction

if TYPE_CHECKING:
    from boresight.planner.procedures.base import Procedure

__all__ = ["Method", "methods", "reduce"]


@dataclass(frozen=True)
class Method:
    """A name for `method =`, with its reduction and procedure as "module:class" in `boresight`."""

    name: str
    summary: str
    reduction: str
    procedure: str | None = None

    def reduction_class(self) -> type[Reduction]:
        found: type[Reduction] = load(f"boresight.{self.reduction}")
        return found

    def procedure_class(self) -> "type[Procedure] | None":
        return load(f"boresight.{self.procedure}") if self.procedure else None

    @property
    def command(self) -> str:
        """The command that applies it to the user's files."""
        return "qualify" if ".qualification" in self.reduction else "reduce"


@cache
def methods() -> dict[str, Method]:
    """Every method, by name."""
    return {row.name: row for module in modules_of(__name__) for row in module.METHODS}


def find(name: Any, document: Document, key: str) -> Method:
    """The method that `key` of `document` names."""
    if name is None:
        raise document.error(key, f"this is needed. {suggestion('', methods())}")
    if not isinstance(name, str) or name not in methods():
        raise document.error(key, f'"{name}" is not a method. {suggestion(str(name), methods())}')
    return methods()[name]


def reduce(path: str | os.PathLike[str]) -> Result:
    """Apply the method that a TOML file names to the files and readings in it."""
    document = Document.read(path)
    inputs = dict(document.tables)
    if "method" not in inputs and inputs.keys() & {"measure", "range", "targets"}:
        raise InputError("this is a campaign. Use `boresight run` or `plan`.", document.label)
    method = find(inputs.pop("method", None), document, "method")
    reduction = document.check(method.reduction_class(), inputs)
    with located(document.label):
        return reduction.reduce() + document.folder.remarks.as_result()
