"""TOML documents checked against typed sections, with errors that name the file and the key."""

import os
import re
import tomllib
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from boresight.core import limits
from boresight.core.errors import InputError, located, suggestion
from boresight.core.files import DataFile, Folder
from boresight.core.reading_options import ReadingOptions


class KeyProblem(InputError):
    """Raised by a section to blame one of its keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem, key)
        self.key = key


class Section(BaseModel):
    """A table of a TOML file. It is frozen, and refuses keys that it does not know.

    Built from Python, a quantity may also be a plain number in SI units.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        arbitrary_types_allowed=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, Mapping) and cls.model_config.get("extra") == "forbid":
            known = [field.alias or name for name, field in cls.model_fields.items()]
            table = _in_lower_case(table, known)
            for key in table:
                if key not in known:
                    raise KeyProblem(key, f"this key is not known. {suggestion(key, known)}")
                field, word = cls.model_fields.get(key), table[key]
                if field and isinstance(word, str) and word.lower() in _choices(field.annotation):
                    table[key] = word.lower()
        return table


def _choices(annotation: Any) -> list[Any]:
    """The words of a `Literal`, which may be one side of a union."""
    parts = get_args(annotation)
    return [*parts] if get_origin(annotation) is Literal else [*chain(*map(_choices, parts))]


def _in_lower_case(table: Mapping[str, Any], known: Container[str]) -> dict[str, Any]:
    """With each key that is a `known` one in other letters spelt as that one."""
    folded: dict[str, Any] = {}
    for key, value in table.items():
        name = key.lower() if isinstance(key, str) and key.lower() in known else key
        if name in folded:
            raise KeyProblem(name, "this key is given twice, in different letters. Keep one.")
        folded[name] = value
    return folded


class Written(str):
    """A string that remembers its file, so that a path in it can be taken from there."""

    origin = ""


S = TypeVar("S", bound=Section)

_CHOOSING = ("method", "kind")  # keys that decide what other keys a table has
_PASTED = str.maketrans({"\xa0": " ", "\u202f": " ", "\u3000": " ", "“": '"', "”": '"', "−": "-"})


@dataclass(frozen=True)
class Document:
    """A TOML file merged over the files that it includes. `name` is relative to `folder`."""

    name: str
    folder: Folder
    tables: Mapping[str, Any]
    origins: Mapping[str, str]

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Document":
        return cls.load(Path(path).name, Folder(Path(path).parent))

    @classmethod
    def load(cls, name: str, folder: Folder) -> "Document":
        origins: dict[str, str] = {}
        return cls(name, folder, _load(name, folder, origins, ()), origins)

    @property
    def label(self) -> str:
        """The file's name as messages should give it."""
        return self.folder.label(self.name)

    def check(self, section: type[S], table: Any, at: str = "") -> S:
        """`table`, which stands at the key `at`, as a `section`."""
        try:
            return section.model_validate(table, context=self)
        except ValidationError as error:
            key, problem = explain(error, at)
            raise self.error(key, problem) from None

    def error(self, key: str, problem: str) -> InputError:
        """An error about `key`, in whichever file set it."""
        known = (k for k in self.origins if key == k or key.startswith((f"{k}.", f"{k}[")))
        origin = self.origins.get(max(known, key=len, default=""), self.name)
        return InputError(problem, self.folder.label(origin), key)


def named_file(typed: Any, document: Document | None) -> DataFile:
    """The file that a key names, as "cut.csv" or as { file = "cut.csv", angle_unit = "rad" }."""
    if isinstance(typed, DataFile):
        return typed
    options = dict(typed) if isinstance(typed, Mapping) else {"file": typed}
    name = options.pop("file", None)
    if not isinstance(name, str | os.PathLike):
        raise InputError(
            'expected a file name in quotes, like "antenna.s2p", or one with its options, like '
            '{ file = "cut.csv", angle_unit = "deg" }.'
        )
    if document is None:
        file = DataFile.read(name)
    else:
        file = document.folder.read(str(name), getattr(name, "origin", document.name))
    return replace(file, options=ReadingOptions.parse(options))


def explain(error: ValidationError, at: str = "") -> tuple[str, str]:
    """The dotted key and the problem of a validation's first error. Entries count from 1."""
    detail = error.errors()[0]
    cause = detail.get("ctx", {}).get("error")
    path = (*detail["loc"], *([cause.key] if isinstance(cause, KeyProblem) else []))
    key = at + "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    problem = cause.problem if isinstance(cause, KeyProblem) else str(cause or _problem(detail))
    return key.lstrip("."), problem


def _problem(detail: ErrorDetails) -> str:
    kind = detail["type"]
    if kind == "missing":
        return "this is needed. Add it."
    if kind in ("model_type", "dict_type"):
        return "expected a table of keys. Put its name in square brackets on a line above them."
    if kind in ("tuple_type", "list_type"):
        return "expected a list: values in [ ], or tables each headed by its name in [[ ]]."
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", detail["ctx"]["expected"])
        if choices:
            return f'"{detail["input"]}" is not known. {suggestion(str(detail["input"]), choices)}'
    message = re.sub(r"^(Input|Tuple|List|Value|String) should", "it should", detail["msg"])
    return f"{detail['input']!r} will not do: {message.replace(' after validation', '')}."


def _load(name: str, folder: Folder, origins: dict[str, str], within: tuple[str, ...]) -> Any:
    file = folder.read(name)
    if name in within:
        raise InputError("it includes itself. Remove one `include` line.", file.name)
    with located(file.name):
        tables = _parse(file)
        tables = _in_lower_case(tables, {key.lower() for key in tables})
    include = tables.pop("include", [])
    names = [include] if isinstance(include, str) else include
    if not isinstance(names, list) or not all(isinstance(other, str) for other in names):
        raise InputError('expected a file name, like "chamber.toml".', file.name, "include")
    merged: dict[str, Any] = {}
    for other in names:
        _merge(merged, _load(folder.resolve(other, name), folder, origins, (*within, name)))
    _merge(merged, _mark(tables, name, origins, ""))
    return merged


def _parse(file: DataFile) -> dict[str, Any]:
    if len(file.content) > limits.DOCUMENT_BYTES:
        raise file.error(
            f"a TOML file may have {limits.DOCUMENT_BYTES // 10**6} MB. Put data in a table, and "
            "name that."
        )
    try:
        try:
            return tomllib.loads(file.text)
        except tomllib.TOMLDecodeError:  # text pasted from a page or a document
            return tomllib.loads(re.sub(r"(?m)^```\w*$", "", file.text.translate(_PASTED)))
    except (ValueError, RecursionError) as error:
        if re.match("Cannot (overwrite|declare|redefine)", str(error)):
            raise file.error(
                f"this is not valid TOML: {error}. A key or a table is set twice. Keep one."
            ) from None
        raise file.error(
            f"this is not valid TOML: {error}. Text and quantities go in straight quotes, "
            """like "12 GHz", and Windows paths in single ones, like 'C:\\data'."""
        ) from None


def _mark(value: Any, name: str, origins: dict[str, str], key: str) -> Any:
    if key:
        origins[key] = name
    if isinstance(value, dict):
        value = _in_lower_case(value, _CHOOSING)
        value |= {k: v.lower() for k in _CHOOSING if isinstance(v := value.get(k), str)}
        return {k: _mark(v, name, origins, f"{key}.{k}".lstrip(".")) for k, v in value.items()}
    if isinstance(value, list):
        return [_mark(item, name, {}, key) for item in value]
    if isinstance(value, str):
        value = Written(value)
        value.origin = name
    return value


def _merge(base: dict[str, Any], over: Mapping[str, Any]) -> None:
    for key, value in over.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            _merge(base[key], value)
        else:
            base[key] = value
