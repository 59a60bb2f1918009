"""`doctor` and `sim`."""

import json
import subprocess
import sys
import tomllib
from itertools import takewhile
from math import radians
from pathlib import Path

import pytest

from boresight.control.locks import own_bench
from support import campaigns
from support.instruments import BUILT_IN, bench_text, free_port, rigged, sweep


def at_its_address(made):
    driver, table = made.instrument.driver, made.instrument
    keys = f'resource = "{table.resource}"\ntimeout = "30 s"\n'
    return bench_text(
        driver, keys + (f'generator = "{table.generator}"' if table.generator else "")
    )


@pytest.mark.parametrize("driver", BUILT_IN)
def test_doctor_neither_moves_nor_radiates_nor_switches(cli, driver):
    with rigged(driver) as made:
        source = made.counterpart.generator or made.counterpart
        source.output, setup = 0, dict(made.world.setup)
        campaigns.write(at_its_address(made))
        results = cli("doctor campaign.toml --json").json["results"]
        made.clock.sleep(60)
        assert not any(made.world.position().values())
        assert (source.output, made.world.setup) == (0, setup)
    assert results["passed"]
    assert [row["driver"] for row in results["tables"]["Instruments"]] == [driver]


def test_doctor_goes_on_past_a_dead_instrument_and_says_what_is_doubtful(cli):
    dead = f"TCPIP::127.0.0.1::{free_port()}::SOCKET"
    with rigged("gs-232") as made:
        made.go(azimuth=radians(400))
        text = f'[instruments.analyzer]\ndriver = "rs-vna"\nresource = "{dead}"\n'
        text += at_its_address(made).replace('"0 deg", "360 deg"', '"-90 deg", "360 deg"')
        campaigns.write(text + '[axes.roll]\nlimits = ["0 deg", "9 deg"]\ninstrument = "head"')
        done = cli("doctor campaign.toml --json", status=3)
        assert f"analyzer at {dead}" in cli("doctor campaign.toml", status=3).output
    assert f"analyzer at {dead}" in done.stderr
    assert done.json["results"]["tables"]["Axes"][0]["position"] == "400°"
    warnings = " ".join(done.json["warnings"])
    for words in ("[instruments.head]", "stands at 400°", "wider than its controller's travel"):
        assert words in warnings


def test_doctor_shows_the_axes_of_the_only_positioner_whatever_its_name(cli):
    text = f'{campaigns.HORN}[instruments.rotator]\ndriver = "rotctld"\n'
    campaigns.write(text + '[[measure]]\nmethod = "patern"')
    done = cli("doctor campaign.toml --sim --json").json
    assert [row["name"] for row in done["results"]["tables"]["Axes"]] == ["azimuth"]
    assert 'Did you mean "pattern"' in done["warnings"][0]


def test_doctor_warns_of_rf_left_on_and_of_no_calibration(cli):
    with rigged("keysight-ena", simulation="calibrated = false") as made:
        made.device.configure(sweep())
        made.device.acquire()
        campaigns.write(at_its_address(made))
        warnings = " ".join(cli("doctor campaign.toml --json").json["warnings"])
    assert "RF is on" in warnings and "correction is off" in warnings and "Simulated" in warnings


def test_doctor_keeps_off_a_bench_that_is_in_use(cli):
    with rigged("librevna") as made, own_bench({"unit": made.instrument}):
        campaigns.write(at_its_address(made))
        assert "another Boresight" in cli("doctor campaign.toml", status=3).output


def test_an_instruments_name_cannot_lead_its_transcript_out_of_the_folder(cli):
    campaigns.write('[instruments."../up"]\ndriver = "rotctld"')
    cli("doctor campaign.toml --sim --transcripts kept")
    assert [path.parent.name for path in Path().rglob("*.jsonl")] == ["kept"]


@pytest.mark.parametrize("command", ["doctor", "sim"])
def test_a_file_without_instruments_is_refused(cli, command):
    campaigns.write(campaigns.HORN)
    assert "instruments: none is listed" in cli(f"{command} campaign.toml", status=2).stderr


def test_sim_names_a_port_that_is_taken(cli):
    with rigged("rotctld") as made:
        campaigns.write(at_its_address(made))
        assert "cannot listen there" in cli("sim campaign.toml", status=3).stderr


def test_sim_serves_what_is_listed_and_what_is_needed_and_prints_how_to_reach_them(cli):
    resource = f"TCPIP::127.0.0.1::{free_port()}::SOCKET"
    listed = f'[instruments.vna]\ndriver = "rs-scalar"\nresource = "{resource}"\n'
    campaigns.write(f'{campaigns.HORN}{listed}[[measure]]\nmethod = "pattern"\nstep = "30 deg"')
    line = [sys.executable, "-m", "boresight", "sim", "campaign.toml", "--json"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(line, text=True, encoding="utf-8", **pipes) as sim:
        try:
            addresses = json.loads(sim.stdout.readline())["results"]
            said = "".join(takewhile(lambda line: not line.startswith("Serving"), sim.stderr))
            tables = said[: said.index("Press Enter")]
            campaigns.write(campaigns.HORN + tables, "served.toml")
            assert cli("doctor served.toml --json").json["results"]["passed"]
            print(file=sim.stdin, flush=True)
            assert sim.stderr.readline().startswith("Done: Mount")
        finally:
            sim.kill()
    assert addresses["vna"] == resource
    assert list(tomllib.loads(tables)["instruments"]) == ["vna", "positioner"]
