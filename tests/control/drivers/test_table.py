"""Naming drivers, wiring axes to them, and adding one from another package."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from boresight.control.drivers import drivers
from boresight.control.drivers.table import ENTRY_POINTS
from boresight.planner.instrument import Connection, Instrument
from support import campaigns, peers
from support.instruments import BUILT_IN, KEYS, of_role, rigged

DOCS = Path(__file__).parents[3] / "docs"
AXIS = '[axes.azimuth]\nlimits = ["0 deg", "90 deg"]\n'
SLIDE = '[axes.x]\nlimits = ["0 m", "1 m"]\n'
CUT = """
[antenna]
aperture = "0.6 m"
frequency = "2 GHz"
[axes.azimuth]
limits = ["-16 deg", "16 deg"]
offset = "40 deg"
{channel}
[[measure]]
method = "pattern"
step = "2 deg"
"""


def test_the_manual_lists_every_driver_and_key():
    page = (DOCS / "instruments.md").read_text(encoding="utf-8")
    keys = Instrument.model_fields.keys() - {"options"}
    assert [name for name in (*BUILT_IN, *keys) if f"`{name}`" not in page] == []
    taken = {key for driver in BUILT_IN.values() for key in (*driver.takes, *driver.needs)}
    assert taken == keys - Connection.model_fields.keys()


@pytest.mark.parametrize(
    ("keys", "axes", "words"),
    [
        ('driver = "grbll"', "", 'positioner.driver: "grbll" is not a driver. Did you mean "grbl"'),
        ('driver = "grbl"\nresource = "COM 3"', "", 'positioner.resource: "COM 3" is not a VISA'),
        ('driver = "grbl"\nrange = "1 V"', "", "positioner.range: grbl has no use for this"),
        ('driver = "grbl"\nparity = "evn"', "", 'Did you mean "even"'),
        ('driver = "diamond-d6050"', "", "positioner.steps_per_degree: diamond-d6050 needs this"),
        ('driver = "diamond-d6050"\nsteps_per_degree.x = 0', "", "cannot be zero"),
        ('driver = "diamond-d6050"\nsetup = ["X0RN+99"]', "", "A move is not allowed"),
        ('driver = "diamond-d6050"\nsetup = ["X0E5\\rX0RN+9"]', "", "one setting"),
        ('driver = "diamond-d6050"\nsteps_per_degree.x = 9', AXIS + 'channel = "y"', 'add "y"'),
        ('driver = "grbl"', AXIS, 'axes.azimuth.channel: grbl has no rotary channel "azimuth"'),
        ('driver = "grbl"', AXIS + 'channel = "X"\n' + SLIDE, "azimuth is on this channel"),
        ('driver = "ets-2090"', AXIS + SLIDE, "azimuth is on this channel"),
        ('driver = "innco"', AXIS + 'channel = "MA1"', "no rotary channel"),
        ('driver = "innco"', AXIS + 'channel = "DT1 DV\\nGO"', "no rotary channel"),
        ('driver = "rotctld"', SLIDE, "axes.x.instrument: rotctld drives no linear axis"),
    ],
)
def test_a_table_that_cannot_work_is_refused_before_connecting(cli, keys, axes, words):
    campaigns.write(f"[instruments.positioner]\n{keys}\n{axes}")
    assert words in cli("doctor campaign.toml", status=2).stderr


def cut_through(positioner, analyzer):
    channel = next(iter(drivers()[positioner].rotary))
    text = CUT.format(channel=f'channel = "{channel}"')
    text += f'[instruments.positioner]\ndriver = "{positioner}"\n{KEYS.get(positioner, "")}\n'
    run = campaigns.rehearse(f'{text}[instruments.analyzer]\ndriver = "{analyzer}"\n')
    truth = run.truth("pattern")["hpbw_deg"]
    assert run.results["pattern"]["hpbw_deg"] == pytest.approx(truth, abs=0.15)
    assert run.results["pattern"]["peak_angle_deg"] == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize(
    ("positioner", "analyzer"),
    list(zip([*of_role("positioner"), "grbl"], of_role("analyzer"), strict=True)),
)
def test_a_cut_through_each_driver_finds_the_hidden_beam(positioner, analyzer):
    cut_through(positioner, analyzer)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay a package out as pip would, from its files' texts and its entry points."""

    def lay_out(files, points):
        for name, text in files.items():
            campaigns.write(text, f"site/{name}")
        listed = "".join(f"{name} = {target}\n" for name, target in points.items())
        campaigns.write(f"[{ENTRY_POINTS}]\n{listed}", "site/added-1.dist-info/entry_points.txt")
        campaigns.write("Name: added\nVersion: 1\n", "site/added-1.dist-info/METADATA")
        monkeypatch.syspath_prepend(tmp_path / "site")
        drivers.cache_clear()

    yield lay_out
    drivers.cache_clear()
    for module in ("easycomm", "virtual_easycomm", "added"):
        sys.modules.pop(module, None)


def the_manuals_package():
    page = (DOCS / "adding-a-driver.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL))
    return files, tomllib.loads(files["pyproject.toml"])["project"]["entry-points"][ENTRY_POINTS]


@pytest.mark.parametrize("with_counterpart", [True, False])
def test_the_manuals_driver_measures_a_cut(install, with_counterpart):
    files, points = the_manuals_package()
    if not with_counterpart:
        files["easycomm.py"] = re.sub("counterpart=.*", "", files["easycomm.py"])
    install(files, points)
    cut_through("easycomm", "keysight-pna")
    assert ("virtual_easycomm" in sys.modules) == with_counterpart


def test_hamlib_speaks_easycomm_as_the_manual_does(install):
    install(*the_manuals_package())
    with rigged("easycomm", channels={"azimuth": "azimuth"}) as made:
        made.go(azimuth=0.5)
        port = f"127.0.0.1:{made.instrument.resource.split('::')[2]}"
        line = [peers.program("rotctl", "libhamlib-utils"), "-m", "202", "-r", port, "p"]
        said = subprocess.run(line, capture_output=True, text=True, timeout=60).stdout
    assert said.split()[-2:] == ["28.60", "0.00"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import absent", "No module named 'absent'"),
        ("DRIVER = 3", "is not a Driver"),
        (
            "from boresight.control.drivers import Driver\n"
            "DRIVER = Driver('switch', 'added:Box')\n"
            "class Box:\n  def __init__(self, link, clock): pass",
            "lacks some of the methods",
        ),
    ],
)
def test_a_broken_package_is_blamed_only_when_it_is_named(cli, install, code, words):
    install({"added.py": code}, {"mine": "added:DRIVER", "grbl": "added:DRIVER"})
    campaigns.write('[instruments.unit]\ndriver = "grbl"')
    cli("doctor campaign.toml --sim")
    campaigns.write('[instruments.unit]\ndriver = "mine"\nresource = "ASRLabsent::INSTR"')
    assert words in cli("doctor campaign.toml", status=2).stderr
