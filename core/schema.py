"""JSON Schemas of sections, in the terms that a user types."""

import ast
import inspect
import itertools
import math
import textwrap
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from boresight.core.display import show
from boresight.core.fields import Quantity
from boresight.core.uncertainty import Uncertain
from boresight.core.units import Dimension


def definitions(sections: Iterable[type[BaseModel]]) -> tuple[dict[type, str], dict[str, Any]]:
    """The "$ref" of each section, and the "$defs" that they lead to."""
    references, schema = models_json_schema(
        [(section, "validation") for section in dict.fromkeys(sections)], schema_generator=_AsTyped
    )
    return {section: found["$ref"] for (section, _), found in references.items()}, schema["$defs"]


class _AsTyped(GenerateJsonSchema):
    """TOML has no null, quantities are text, and one value may stand for a list of one."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        found = super().generate_inner(schema)
        # Pydantic takes the bounds on a list that one value may stand for as bounds on a text.
        for end in ("min", "max"):
            if "anyOf" in found and f"{end}Length" in found:
                found["anyOf"][0][f"{end}Items"] = found.pop(f"{end}Length")
        return found

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def is_instance_schema(self, schema: core_schema.IsInstanceSchema) -> JsonSchemaValue:
        return {}

    def float_schema(self, schema: core_schema.FloatSchema) -> JsonSchemaValue:
        return {"type": ["number", "string"]}  # its section may read it with a unit

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        inner = super().function_before_schema(schema)
        if inner.get("type") == "array" and isinstance(inner.get("items"), dict):
            return {"anyOf": [inner, inner["items"]]}
        return inner

    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        reader = schema["function"]["function"]
        if not isinstance(reader, Quantity):
            typed = schema.get("json_schema_input_schema")
            return self.generate_inner(typed) if typed else {}
        dimension = reader.dimension
        return {
            "type": ["number", "string"] if "" in dimension.units else "string",
            "title": dimension.name + (" ±" if reader.uncertain else ""),
            "examples": [dimension.example],
        }

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        inner = self.generate_inner(schema["schema"])
        default = _typed(schema.get("default"), _dimension(schema["schema"]))
        return inner if default is None else inner | {"default": default}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        found = super().model_schema(schema)
        section = schema["cls"]
        words = {k: v for base in reversed(section.__mro__) for k, v in _key_docs(base).items()}
        for name, field in section.model_fields.items():
            if name in words and (key := field.alias or name) in found.get("properties", {}):
                found["properties"][key] = found["properties"][key] | {"description": words[name]}
        return found


def _dimension(schema: Any) -> Dimension | None:
    while isinstance(schema, dict):
        reader = schema.get("function", {}).get("function")
        if isinstance(reader, Quantity):
            return reader.dimension
        schema = schema.get("schema") or next(iter(schema.get("items_schema") or ()), None)
    return None


def _typed(default: Any, dimension: Dimension | None) -> Any:
    """A default as it would be written in a file, if it can be."""
    if isinstance(default, tuple):
        items = [_typed(item, dimension) for item in default]
        return items if items and None not in items else None
    value = default.value if isinstance(default, Uncertain) else default
    if not isinstance(value, str | int | float) or value == "" or value in (math.inf, -math.inf):
        return None
    if dimension is None or isinstance(value, str | bool) or "" in dimension.units:
        return value
    name, unit = next(iter(dimension.units.items()))
    number = (value - unit.offset) / unit.scale
    return show(number, name) if name == "Hz" else f"{number:.6g} {name}"


def _key_docs(section: type) -> dict[str, str]:
    """The string under each key of a class. Pydantic can read these, but at every import."""
    if not issubclass(section, BaseModel) or section is BaseModel:
        return {}
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(section))).body
    except (OSError, SyntaxError):  # a class that was made at run time
        return {}
    words = {}
    for pair in itertools.pairwise(getattr(definition, "body", ())):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                words[name] = " ".join(text.split())
    return words
