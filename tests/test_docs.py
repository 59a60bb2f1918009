"""The manual is run, not only read: its commands, its examples and its links."""

import re
import runpy
import shlex
import shutil
import textwrap
from pathlib import Path

import click
import pytest

from boresight import starters
from boresight.cli import main
from boresight.planner.methods import methods

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
}


def commands(text):
    """Each line of a console block that starts with "$ boresight", with its exit status."""
    for block in re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        for line in re.findall(r"^\$ boresight (.*)", block.replace("\\\n", " "), re.MULTILINE):
            status = re.search(r"# exit (\d+)", line)
            yield shlex.join(shlex.split(line, comments=True)), int(status[1]) if status else 0


IN_THE_MANUAL = {
    word for text in PAGES.values() for line, _ in commands(text) for word in line.split()
}
EXAMPLES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("examples/**/*.toml"))


@pytest.fixture
def examples():
    shutil.copytree(ROOT / "examples", "examples")


def scripts(text):
    """The blocks of Python that print something, and so stand by themselves."""
    blocks = re.findall(r"^ *```python\n(.*?)^ *```", text, re.MULTILINE | re.DOTALL)
    return [textwrap.dedent(block) for block in blocks if "print(" in block]


@pytest.mark.parametrize(
    "page", [name for name, text in PAGES.items() if any(commands(text)) or scripts(text)]
)
def test_the_commands_of_a_page_work_in_their_order_and_then_its_python(
    page, cli, examples, capsys
):
    for line, status in commands(PAGES[page]):
        cli(line, status)
    for script in scripts(PAGES[page]):
        Path("block.py").write_text(script, encoding="utf-8")
        runpy.run_path("block.py")
        assert re.search(r"\d", capsys.readouterr().out)


def first_command(file):
    """What a file's opening comment says to do with it first."""
    named = re.search(r"^#.*?\bboresight (\w+)", Path(file).read_text("utf-8"), re.MULTILINE)
    assert named, f"{file} does not say what to do with it"
    return named[1]


@pytest.mark.parametrize("example", [name for name in EXAMPLES if name not in IN_THE_MANUAL])
def test_an_example_that_the_manual_does_not_run(example, cli, examples):
    command = first_command(example)
    options = {"run": "--sim --yes", "doctor": "--sim"}.get(command, "")
    assert cli(f"{command} {example} {options} --json", status=(0, 1)).json["results"]


@pytest.mark.parametrize("script", sorted(path.name for path in ROOT.glob("examples/*.py")))
def test_a_python_example(script, examples, capsys):
    runpy.run_path(f"examples/{script}", run_name="__main__")
    assert "±" in capsys.readouterr().out


@pytest.mark.parametrize("kind", starters.kinds())
def test_a_starter_is_understood_as_it_stands(kind, cli):
    """All that it may lack is the user's own data."""
    cli(f"init {kind} --out starter.toml")
    command = first_command("starter.toml").replace("run", "schedule")
    done = cli(f"{command} starter.toml --json", status=(0, 1, 2))
    assert done.exit_code < 2 or "there is no such file" in done.stderr


@pytest.mark.parametrize("command", main.list_commands(click.Context(main)))
def test_every_command_is_documented_with_its_options(command):
    found = main.get_command(click.Context(main), command)
    options = {o for p in found.params for o in p.opts if o.startswith("--")}
    assert re.search(rf"^\| `{command}\b", PAGES["docs/commands.md"], re.MULTILINE)
    assert options <= set(re.findall(r"--[-\w]+", "".join(PAGES.values())))


def test_every_method_is_documented():
    text = "".join(text for name, text in PAGES.items() if name.startswith("docs/methods/"))
    assert [name for name in methods() if not re.search(rf'[`"]{name}[`"]', text)] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for name, text in PAGES.items():
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
            assert ((ROOT / name).parent / target).exists(), f"{name} links to {target}"
    assert [name for name in PAGES if f"]({name})" not in PAGES["README.md"]] == ["README.md"]
