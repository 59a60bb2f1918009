"""The virtual instruments have the real ones' traps, so a careless driver would be caught."""

import math

import numpy as np
import pytest

from boresight.control.simulator.server import Framer
from support.instruments import rigged


def say(rig, text):
    """What comes back for these bytes."""
    lines = Framer(rig.counterpart).feed(text.encode("latin-1"))
    return b"".join(map(rig.counterpart.respond, lines)).decode("latin-1")


def size(rig, query):
    return np.hypot(*map(float, say(rig, query).split(",")[:2]))


def test_a_pna_serves_the_last_sweep_until_the_next_ends_and_averages_across_both():
    with rigged("keysight-pna") as made:
        say(made, "sense1:sweep:mode single;*OPC?\n")
        made.transmit(1.0)
        say(made, "SENS:AVER:COUN 2;STAT ON;:SENS:SWE:MODE SING\n")
        assert size(made, "CALC:DATA? SDATA\n") == pytest.approx(0.15)
        made.clock.sleep(1)
        assert size(made, "CALC:DATA? SDATA\n") == pytest.approx((0.15 + 0.3) / 2)


def test_an_ena_waits_only_after_a_single_trigger():
    with rigged("keysight-ena") as made:
        assert size(made, "TRIG:SOUR BUS\n*TRG\nCALC:DATA:SDAT?\n") == 0
        began = made.clock.now()
        assert say(made, "*OPC?\n") == "1\n" and made.clock.now() == began
        made.clock.sleep(1)
        assert say(made, "TRIG:SING\n*OPC?\n") == "1\n" and made.clock.now() > began + 1


@pytest.mark.parametrize(
    ("driver", "sent", "reply"),
    [
        (
            "keysight-pna",
            "SOUR:POW 99\nSOUR:POW?;:SYST:ERR?\n",
            '+1.300000000000E+01;+0,"No error"\n',
        ),
        ("keysight-pna", "BOGUS?\n\nSYST:ERR?\n", '-113,"Undefined header"\n'),
        ("keysight-pna", "X\n" * 25 + "SYST:ERR?\n" * 20, '-350,"Queue overflow"\n'),
        ("keysight-pna", "*RST\nSENS:CORR?\n", "0\n"),
        ("keysight-ena", "SENS:SWE:POIN 2\nFORM REAL\nSENS:FREQ:DATA?\n", "#216"),
        ("rs-vna", "SENS:SWE:POIN 2\nFORM REAL\nCALC:DATA:STIM?\n", "#18"),
        ("copper-mountain", "FORM REAL\nSENS:FREQ:DATA?\nSYST:ERR?\n", "-221"),
        ("librevna", "SYST:ERR?\n*ESR?\n", "32\n"),
        ("librevna", "VNA:TRAC:DATA? S21\n", "EMPTY\n"),
        ("nanovna", "scan 1000 2000 500 7\r", "sweep points exceeds range 101\r\nch> "),
        ("keysight-power-meter", "READ?\nSYST:ERR?\n", '-213,"Init ignored"\n'),
        ("gs-232", "W-10 000\r", "?>"),
        ("grbl", "G1 X5 F100\n", "error:9\r\n"),
        ("grbl", "$X\r\n", "ok\r\nok\r\n"),
        ("grbl", "$X\nG1 X5\n", "error:22\r\n"),
        ("grbl", "$X\nG0 X5\n\x18?", "ALARM:3\r\n"),
        ("innco", "LD 900 DG NP\n", "E - V\n"),
        ("maturo", "LD 5 DG NP\nGO\nBU\n", "    0\n"),
    ],
)
def test_a_trap_of_the_protocol(driver, sent, reply):
    with rigged(driver) as made:
        assert reply in say(made, sent)


@pytest.mark.parametrize(
    ("driver", "sent", "degrees"),
    [
        ("ets-2090", "SK 10.9\n", 10),  # decimals are ignored until N2
        ("ets-2090", "SK 350\n", -10),
        ("ets-2090", "CP 40\n", 0),
        ("diamond-d6050", "X0RN+3200\r", 10),
        ("grbl", "$X\nG1 A20 F60\n", 20),
    ],
)
def test_where_an_axis_really_goes(driver, sent, degrees):
    with rigged(driver) as made:
        say(made, sent)
        made.clock.sleep(100)
        assert math.degrees(made.truth()) == pytest.approx(degrees)
