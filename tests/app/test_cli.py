"""What a user meets at the command line when something is wrong, and the help."""

import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import click
import pytest
from click.shell_completion import ShellComplete

import boresight
from boresight.cli import main
from support.campaigns import HORN, write

COMMANDS = main.list_commands(click.Context(main))
CUT = '[[measure]]\nmethod = "pattern"\nstep = "30 deg"\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HORN.replace('"10 GHz"', '"10 m"'), ["antenna.frequency", "not a unit of frequency"]),
        (HORN.replace('"10 GHz"', "10"), ["antenna.frequency", "no unit", '"12 GHz"']),
        (HORN.replace("length", "lenght"), ["range.lenght", 'Did you mean "length"?']),
        (HORN + CUT + 'start = "0 deg"\nstop = "200 deg"', ["measure[1]", "azimuth", "limits"]),
        (HORN + CUT.replace("pattern", "patern"), ["measure[1].method", '"pattern"?']),
        (HORN + "[range", ["not valid TOML"]),
    ],
)
def test_bad_input_gets_one_line_and_status_2_and_nothing_is_run(cli, text, words):
    write(text)
    done = cli("run campaign.toml --sim --yes --json", status=2)
    (line,) = done.stderr.strip().splitlines()
    assert all(word in line for word in ["campaign.toml", *words])
    assert not done.stdout
    assert not Path("results.sqlite").exists()


@pytest.mark.parametrize("command", ["plan", "schedule", "run", "reduce", "inspect", "report"])
def test_a_missing_file_is_named(cli, command):
    assert "absent.toml: there is no such" in cli(f"{command} absent.toml", status=2).stderr


def test_a_dead_instrument_is_named_with_status_3(cli):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, and not listening
        resource = f"TCPIP::127.0.0.1::{deaf.getsockname()[1]}::SOCKET"
        write(f"""{HORN}
            [instruments.analyzer]
            driver = "keysight-pna"
            resource = "{resource}"
            [[measure]]
            method = "impedance"
        """)
        done = cli("run campaign.toml", status=3)
    assert f"analyzer at {resource}" in done.stderr
    assert "Traceback" not in done.output


def test_a_failed_verdict_gives_status_1(cli):
    write(HORN.replace('"8 m"', '"0.5 m"'))
    assert cli("plan campaign.toml --json", status=1).json["results"]["passed"] is False


def test_init_keeps_a_file_that_exists(cli):
    write("mine", "campaign.toml")
    assert "--force" in cli("init campaign", status=2).stderr
    assert Path("campaign.toml").read_text() == "mine"


def test_a_misspelt_command_is_met_with_the_nearest(cli):
    assert "schedule" in cli("shedule campaign.toml", status=2).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    assert f"Example:\n    boresight {command}" in cli(f"{command} --help").output


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from boresight.cli import main; main(['--help'], standalone_mode=False); "
        "sys.exit(', '.join({'numpy', 'pydantic', 'rich', 'pyvisa'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("typed", "start", "offered"),
    [([], "sche", "schedule"), (["init"], "camp", "campaign"), (["methods"], "imp", "impedance")],
)
def test_the_shell_completes(typed, start, offered):
    items = ShellComplete(main, {}, "boresight", "_BORESIGHT_COMPLETE").get_completions(
        typed, start
    )
    assert offered in [item.value for item in items]


def test_a_file_for_another_command_is_sent_there(cli):
    write(HORN + CUT)
    assert "`boresight run`" in cli("reduce campaign.toml", status=2).stderr


def test_a_report_is_not_written_under_the_name_of_a_pdf(cli):
    boresight.run(write(HORN + CUT), simulate=True)
    assert "print" in cli("report --out report.pdf", status=2).stderr
    assert not Path("report.pdf").exists()


def test_a_run_whose_process_is_gone_is_listed_as_cut_off(cli):
    boresight.run(write(HORN + CUT), simulate=True)
    with closing(sqlite3.connect("results.sqlite")) as db, db:
        db.execute("UPDATE runs SET state = 'running'")
    listed = cli("runs").stdout
    assert "cut off" in listed and "boresight resume" in listed


def test_the_schedule_says_what_the_calibration_must_cover(cli):
    write(HORN + '[[measure]]\nmethod = "impedance"')
    (row,) = cli("schedule campaign.toml --json").json["results"]["tables"]["Measurements"]
    assert row["sweep"] == "8.5 GHz to 11.5 GHz"
