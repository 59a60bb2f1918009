import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from boresight import keys
from boresight.planner.methods import methods
from support.campaigns import HORN

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("examples/**/*.toml"), *ROOT.glob("app/starters/*.toml")])


@pytest.fixture(scope="module")
def schema():
    made = json.loads(json.dumps(keys.json_schema(), allow_nan=False))
    Draft202012Validator.check_schema(made)
    return made


def complaints(schema, text):
    tables = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [f"{e.json_path}: {e.message}" for e in Draft202012Validator(schema).iter_errors(tables)]


def test_every_example_and_starter_fits_the_schema(schema):
    found = {file.name: complaints(schema, file.read_text(encoding="utf-8")) for file in FILES}
    assert {name: faults for name, faults in found.items() if faults} == {}


@pytest.mark.parametrize(
    "text",
    [
        HORN.replace("length", "lenght"),
        HORN.replace('"10 GHz"', "10"),
        HORN + '[[measure]]\nmethod = "pattern"\nstpe = "1 deg"',
        HORN + "[simulation.wall]\ncolour = 1",
        'method = "impedence"',
        'method = "impedance"\nswept = "a.s1p"',
    ],
)
def test_the_schema_catches_a_slip(schema, text):
    assert complaints(schema, text)


@pytest.mark.parametrize("name", [*methods(), *keys.table_names()])
def test_the_keys_of_each_method_and_table_are_listed(cli, name):
    assert all(cli(f"methods {name} --json").json["results"]["tables"].values())


def test_a_default_is_shown_as_it_would_be_typed(cli):
    rows = cli("methods impedance --json").json["results"]["tables"]["In a [[measure]] entry"]
    defaults = {row["key"]: row["default"] for row in rows}
    assert (defaults["if_bandwidth"], defaults["power"]) == ('"1 kHz"', '"-10 dBm"')


def test_the_published_schema_has_every_key(schema):
    def keys_of(document):
        return {name: [*part.get("properties", ())] for name, part in document["$defs"].items()}

    published = json.loads((ROOT / "docs/boresight.schema.json").read_text(encoding="utf-8"))
    cure = "Run: boresight schema --out docs/boresight.schema.json --force"
    assert keys_of(published) == keys_of(schema), cure
