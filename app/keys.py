"""Every key that a TOML file may hold: as a JSON Schema for editors, and as tables for people."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from boresight.control.simulator import feature_tables
from boresight.control.simulator.world import Simulation
from boresight.core.document import Section
from boresight.core.result import Result, Table
from boresight.core.schema import definitions
from boresight.planner import Campaign
from boresight.planner.methods import Method, methods

Schema = Mapping[str, Any]

_INCLUDE = {
    "description": "Files whose tables this one starts from.",
    "anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}],
}
_COLUMNS = {"key": "Key", "takes": "Takes", "default": "Default", "meaning": "Meaning"}
_PLAIN = {"string": "text", "integer": "whole number", "boolean": "true or false"}


def json_schema() -> dict[str, Any]:
    """One schema for campaigns and, where there is a `method` at the top, for reductions."""
    rows = methods().values()
    reductions = {row.name: row.reduction_class() for row in rows}
    procedures = {row.name: kind for row in rows if (kind := row.procedure_class())}
    parts = feature_tables()
    refs, defs = definitions(
        [Campaign, Simulation, *parts.values(), *reductions.values(), *procedures.values()]
    )

    def keys(section: type[Section]) -> dict[str, Any]:
        found: dict[str, Any] = defs[refs[section].rpartition("/")[2]]["properties"]
        return found

    def by_method(sections: Mapping[str, type[Section]]) -> dict[str, Any]:
        cases = [
            {"if": {"properties": {"method": {"const": name}}}, "then": {"$ref": refs[section]}}
            for name, section in sections.items()
        ]
        choice = {"method": {"enum": list(sections)}}
        return {"type": "object", "required": ["method"], "properties": choice, "allOf": cases}

    for definition in defs.values():
        definition.pop("required", None)  # an included file may hold the rest
    for section in reductions.values():
        keys(section).update(method={"type": "string"}, include=_INCLUDE)
    keys(Simulation).update({name: {"$ref": refs[part]} for name, part in parts.items()})
    entry = {"$ref": "#/$defs/measure"}
    defs["measure"] = by_method(procedures)
    keys(Campaign).update(
        include=_INCLUDE,
        simulation={"$ref": refs[Simulation]},
        measure={"anyOf": [{"type": "array", "items": entry}, entry]},
    )
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A Boresight file",
        "if": {"required": ["method"]},
        "then": by_method(reductions),
        "else": {"$ref": refs[Campaign]},
        "$defs": defs,
    }


def list_methods() -> Result:
    rows = tuple(
        (row.name, f"{row.command}, run" if row.procedure else row.command, row.summary)
        for row in methods().values()
    )
    table = Table("", {"method": "Method", "commands": "Commands", "gives": "Gives"}, rows)
    note = "`boresight methods NAME` gives a method's keys, or those of a table such as range."
    return Result("Methods", notes=(note,), tables=(table,))


def describe_method(method: Method) -> Result:
    uses: dict[str, type[Section]] = {}
    uses[f"In a file for `boresight {method.command}`"] = method.reduction_class()
    if procedure := method.procedure_class():
        uses["In a [[measure]] entry"] = procedure
    refs, defs = definitions(uses.values())
    tables = tuple(
        Table(title, _COLUMNS, tuple(_rows({"$ref": refs[section]}, defs, "")))
        for title, section in uses.items()
    )
    notes = (" ".join(text.split()) for section in uses.values() if (text := section.__doc__))
    return Result(f"{method.name}: {method.summary}", notes=tuple(notes), tables=tables)


def table_names() -> list[str]:
    """The tables of a campaign that `describe_table` knows."""
    names = [field.alias or name for name, field in Campaign.model_fields.items()]
    return [name for name in names if name not in ("title", "operator", "customer", "measure")]


def describe_table(name: str) -> Result:
    parts = feature_tables() if name == "simulation" else {}
    refs, defs = definitions([Campaign, Simulation, *parts.values()])
    known = _followed({"$ref": refs[Campaign]}, defs)["properties"]
    rows = list(_rows({"$ref": refs[Simulation]} if parts else known[name], defs, ""))
    for part, section in parts.items():
        rows += _rows({"$ref": refs[section]}, defs, f"{part}.")
    return Result(f"[{name}]", tables=(Table("", _COLUMNS, tuple(rows)),))


def _followed(schema: Schema, defs: Schema) -> Schema:
    return defs[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _inner_table(schema: Schema, defs: Schema) -> tuple[Schema, str] | None:
    """The table that a key holds, if any, and what stands between the key and that table's."""
    schema = _followed(schema, defs)
    if "properties" in schema:
        return schema, ""
    if "anyOf" in schema:
        return _inner_table(schema["anyOf"][0], defs)
    for place, joint in (("items", ""), ("additionalProperties", "NAME.")):
        if isinstance(schema.get(place), dict) and (found := _inner_table(schema[place], defs)):
            return found[0], joint + found[1]
    return None


def _rows(schema: Schema, defs: Schema, stem: str) -> Iterator[tuple[str, ...]]:
    table, joint = _inner_table(schema, defs) or ({"properties": {}}, "")
    for name, key in table["properties"].items():
        path, words = f"{stem}{joint}{name}", key.get("description", "")
        default = json.dumps(key["default"], ensure_ascii=False) if "default" in key else ""
        default = "needed" if name in table.get("required", ()) else default
        if name == "accuracy":
            yield path, "table", "", "As in a campaign: see `boresight methods accuracy`."
        elif _inner_table(key, defs):
            about = _followed(key, defs).get("description", "").partition("\n\n")[0]
            yield path, "table", default, words or " ".join(about.split())
            yield from _rows(key, defs, f"{path}.")
        elif path != "method":
            yield path, _takes(key, defs), default, words


def _takes(schema: Schema, defs: Schema) -> str:
    schema = _followed(schema, defs)
    if "enum" in schema or "const" in schema:
        return ", ".join(json.dumps(word) for word in schema.get("enum") or [schema["const"]])
    if "anyOf" in schema:
        return " or ".join(dict.fromkeys(_takes(choice, defs) for choice in schema["anyOf"]))
    if "prefixItems" in schema:
        return f"[{', '.join(_takes(item, defs) for item in schema['prefixItems'])}]"
    if isinstance(schema.get("items"), dict):
        return f"[{_takes(schema['items'], defs)}, …]"
    if isinstance(schema.get("additionalProperties"), dict):
        return f"{{NAME = {_takes(schema['additionalProperties'], defs)}}}"
    kind = schema.get("type", "value")
    return str(
        schema.get("title") or (_PLAIN.get(kind, kind) if isinstance(kind, str) else kind[0])
    )
