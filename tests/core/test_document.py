from pathlib import Path
from typing import Annotated, Literal

import pytest

from boresight.core import InputError, fields
from boresight.core.document import Document, Section
from boresight.core.files import DataFile
from support.campaigns import write


class Horn(Section):
    name: str = ""
    length: fields.Length
    kind: Literal["conical", "pyramidal"] = "conical"
    finish: Literal["bare", "painted"] | None = "bare"
    table: Annotated[DataFile, fields.from_file(DataFile, lambda file: file)] | None = None


def horn(content):
    Path("a.toml").write_bytes(content.encode() if isinstance(content, str) else content)
    document = Document.read("a.toml")
    return document.check(Horn, document.tables["horn"], "horn")


TEXT = '[horn]\nname = "喇叭"\nlength = "2 m"\n'


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.encode("gb18030"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" ", "\xa0"),
        TEXT.replace(' "', " “").replace('"', "”"),
        TEXT.title().replace("2 M", "2 m"),
        TEXT + 'KIND = "Conical"\nFinish = "BARE"',
        f"```toml\n{TEXT}```\n",
    ],
    ids=range(9),
)
def test_as_people_save_it(content):
    assert horn(content) == Horn(name="喇叭", length=2.0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("length", "lenght"), r'a\.toml, horn\.lenght.*Did you mean "length"'),
        (TEXT.replace('"2 m"', "2"), r"horn\.length: 2 has no unit"),
        (TEXT + 'kind = "conic"', 'Did you mean "conical"'),
        (TEXT + 'Length = "3 m"', "given twice"),
        (TEXT + 'table = "C:\\data"', "not valid TOML.*line 4"),
        (TEXT + "table = " + "[" * 5000, "not valid TOML"),
        (TEXT + 'table = { file = "a.toml", angle_units = "deg" }', 'Did you mean "angle_unit"'),
        (TEXT + 'table = { sheet = "a" }', "expected a file name"),
        ('include = "a.toml"\n' + TEXT, "includes itself"),
    ],
    ids=range(9),
)
def test_faults_name_the_file_and_the_key(text, words):
    with pytest.raises(InputError, match=words):
        horn(text)


def test_an_included_file_keeps_its_own_paths_and_its_own_blame():
    write("here", "lab/t.csv")
    write('[horn]\nlength = "1 m"\ntable = { file = "t.csv", decimal = "comma" }', "lab/b.toml")
    found = horn('include = "lab/b.toml"\n' + TEXT)
    assert (found.length, found.table.text, found.table.options.decimal) == (2, "here", "comma")
    write('[horn]\nkind = "round"', "lab/b.toml")
    with pytest.raises(InputError, match=r"b\.toml, horn\.kind"):
        horn('include = "lab/b.toml"\n' + TEXT)
